"""The caps lose no set of points that fits, ties included, and hold none that does not."""

from itertools import combinations

import numpy as np
import pytest

from distbb.model.job import Problem
from distbb.sets.sparse import count_of, list_of
from distbb.spaces.arcs import maximal_sets
from distbb.spaces.sphere.conversion import to_vectors
from distbb.spaces.sphere.coordinates import angles, degrees_of, surface_angles
from distbb.spaces.sphere.space import SphereSpace
from distbb.spaces.sphere.sweep import roll
from distbb.spaces.sphere.wide_caps import search_cells
from distbb.work.steps import finish
from tests.oracles import globe as oracle


@pytest.mark.parametrize("kind", oracle.KINDS)
def test_at_radii_with_points_on_the_rim(kind):
    for seed in range(3):
        points = to_vectors(oracle.places_of(kind, 12, seed))
        points = points[np.argsort(points[:, 0], kind="stable")]
        space = SphereSpace(Problem(points, 1, "max", np.empty((0, 3))))
        exact = points.astype(np.longdouble)
        table = oracle.angle_table(oracle.candidate_centers(exact), exact)
        rims = np.sort(table, axis=1)
        radii = rims[:, 1:][(np.diff(rims) <= 1e-12 * rims[:, 1:]) & (rims[:, 1:] > 0)]
        for radius in np.quantile(radii, [0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95], method="nearest"):
            columns = finish(maximal_sets(roll, points, radius * (1 + 1e-15))).columns
            sets = [set(list_of(columns, each).tolist()) for each in range(count_of(columns))]
            for row in np.unique(table <= radius, axis=0):
                assert any(set(np.flatnonzero(row).tolist()) <= each for each in sets)
            middles = finish(space.best_centers(np.arange(len(points)), columns))
            for each, middle in zip(sets, middles, strict=True):
                assert angles(points[list(each)], middle).max() <= radius * (1 + 1e-10) + 1e-15
            assert not any(a <= b or b <= a for a, b in combinations(sets, 2))


@pytest.mark.parametrize("kind", ["world", "graticule", "equator", "opposite"])
def test_the_search_of_cells_brackets_the_smallest_cap(kind):
    places = oracle.places_of(kind, 10, seed=1)
    points, least = to_vectors(places), oracle.optimum(places, 1) / oracle.KM
    cap = finish(search_cells(np.repeat(points, 3, axis=0)))
    tolerance = 1e-2 if kind == "opposite" else 1e-10  # a flat ridge is left to the covering method
    assert least * (1 - tolerance) <= cap.lower_bound <= least
    assert angles(points, cap.center).max() == pytest.approx(least, rel=tolerance)


def test_one_place_has_one_vector():
    same = to_vectors(np.array([[90, 0], [90, 77.7], [12.3, 180], [12.3, -180], [5, 270], [5, -90.0]]))
    assert same[::2].tobytes() == same[1::2].tobytes()


@pytest.mark.parametrize("kind", oracle.KINDS)
def test_both_measures_agree_with_the_oracle(kind):
    places = oracle.places_of(kind, 20, seed=0)
    points, exact = to_vectors(places), oracle.vectors(places)
    table = oracle.angle_table(exact, exact)
    assert angles(points[:, None], points) == pytest.approx(table, rel=0, abs=1e-15)
    assert surface_angles(places[:, None], places) == pytest.approx(table, rel=1e-13, abs=1e-18)
    assert surface_angles(degrees_of(points), places).max() < 1e-15
