"""The first covers that any space gets, tried on the plane, where the answers are known."""

import numpy as np
import pytest

from distbb.api.request import checked_problem
from distbb.demand.choice import demand_of
from tests.api.checks import SHAPES, make_points
from tests.oracles.euclidean import optimum


def assert_holds(points, cover, labels):
    distances = np.linalg.norm(points - cover.centers[labels], axis=1)
    assert (distances <= cover.radii[labels] * (1 + 1e-12)).all()


@pytest.mark.parametrize("objective", ["max", "sum"])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_first_cover_and_bound_bracket_the_optimum(shape, objective):
    points = make_points(shape, 9, 2, seed=1)
    for k, fixed in ((1, None), (3, None), (1, points[:1] / 2), (3, points[:1] / 2), (9, None)):
        demand = demand_of(checked_problem(points, k, objective, fixed))
        cover, bound = demand.first_cover(None, 0, lambda: True)
        assert bound * (1 - 1e-9) <= optimum(points, k, objective, fixed) <= cover.value * (1 + 1e-9)
        assert len(cover.centers) <= k
        measured, labels = demand.measure(cover.centers, cover.radii)
        assert measured.value <= cover.value * (1 + 1e-12)
        assert_holds(points, measured, labels)


@pytest.mark.parametrize("goes_on", [True, False])
def test_the_greedy_cover_and_count_bracket_the_fewest(goes_on):
    points = make_points("groups", 10, 2, seed=2)
    for k in range(1, 6):
        radius = optimum(points, k) * (1 + 1e-9)
        demand = demand_of(checked_problem(points, None, "max", None))
        cover, labels, least = demand.greedy_cover(radius, lambda: goes_on)
        assert 1 <= least <= k <= len(cover.centers)
        assert cover.value <= radius
        assert_holds(points, cover, labels)
