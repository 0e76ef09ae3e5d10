import os
import signal

import numpy as np
import pytest

import distbb
from distbb.api.bracket import Bracket
from tests.api.checks import SHAPES, assert_is_cover, make_points
from tests.oracles.euclidean import optimum

HOPELESS = make_points("normal", 400, 30, seed=0)


def fewest(points, radius, **settings):
    found = distbb.fewest(points, radius, workers=1, **settings)
    assert_is_cover(points, found.result)
    assert found.result.objective <= radius * (1 + 1e-8)
    assert found.k_lower_bound <= found.k == found.result.k
    return found


@pytest.mark.parametrize("n", [1, 2, 4])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_least_k_changes_just_at_each_optimum(shape, n):
    points = make_points(shape, 9, n, seed=n)
    for fixed in (None, points[:1] * 0.9):
        optima = [optimum(points, k, "max", fixed) for k in range(1, 11)]
        for radius in [value * factor for value in optima[:4] for factor in (1 + 1e-7, 1 - 1e-6)] + [0]:
            found = fewest(points, radius, fixed_centers=fixed)
            least = next(k for k, value in enumerate(optima, 1) if value <= radius)
            assert (found.status, found.k, found.k_lower_bound) == ("optimal", least, least)


def test_a_point_on_the_rim_is_covered():
    grid = np.indices((4, 4)).reshape(2, -1).T
    assert [fewest(grid, radius).k for radius in (0.5, 0.5**0.5, 1e300)] == [8, 4, 1]


@pytest.mark.parametrize("limit", [0, 1])
def test_a_limit_gives_a_cover_and_a_range(limit):
    found = fewest(HOPELESS, 5.3, time_limit=limit)
    assert found.status == "time_limit"
    assert 1 <= found.k_lower_bound < found.k


def test_ctrl_c_keeps_the_range():
    with pytest.raises(distbb.Interrupted) as caught:
        fewest(HOPELESS, 5.3, progress=lambda _: os.kill(os.getpid(), signal.SIGINT))
    assert caught.value.fewest.status == "interrupted"
    assert caught.value.result.objective <= 5.3


def test_the_easy_steps_on_both_sides_come_before_the_hard_ones():
    bracket = Bracket(1, 100)
    while (step := bracket.next_step(bracket.enough - 1))[1] < 1:
        count = step[0]
        bracket.note(count, reached=count if count > 20 else 100, is_refuted=count < 10)
    assert (bracket.least, bracket.enough, step[0]) == (10, 21, 20)


def test_a_long_refutation_is_followed_by_a_small_step_with_most_of_the_time():
    assert Bracket(237, 241).next_step(240) == (239, 0.25)
    assert Bracket(237, 241, is_steep=True).next_step(240) == (237, 0.75)
    assert Bracket(240, 241, is_steep=True).next_step(240) == (240, 1.0)


@pytest.mark.parametrize("radius", [-1, float("nan"), "5"])
def test_a_bad_radius_is_refused(radius):
    with pytest.raises(distbb.InputError, match="radius"):
        distbb.fewest(HOPELESS, radius)


@pytest.mark.parametrize(("rows", "columns"), [(4, 2), (20, 20)])
@pytest.mark.parametrize("origin", [0.0, 4649776.0])
def test_no_limit_refutes_a_count_that_just_fits(rows, columns, origin):
    grid, pairs = origin + np.indices((rows, columns)).reshape(2, -1).T / 10, rows * columns // 2
    for limit in [0, *np.geomspace(2e-4, 0.05, 12)]:
        found = distbb.fewest(grid, 0.05, time_limit=limit, workers=1)
        assert found.k_lower_bound <= pairs <= found.k
    found = distbb.fewest(grid, 0.05, workers=1)
    assert (found.status, found.k) == ("optimal", pairs)
    assert found.result.objective == pytest.approx(0.05, abs=2e-9)


def test_a_centre_that_cannot_be_stored_exactly_still_counts():
    random = np.random.default_rng(0)
    for _ in range(30):
        pair = np.round([500000, 4649776] + random.random((2, 2)) / 10, 2)
        found = distbb.fewest(pair, np.linalg.norm(pair[0] - pair[1]) / 2, workers=1)
        assert (found.status, found.k, found.k_lower_bound) == ("optimal", 1, 1)


def test_coarsely_stored_points_do_not_stretch_the_radius_far():
    assert distbb.fewest(1e15 + np.arange(4.0), 0.45, workers=1).k == 4
