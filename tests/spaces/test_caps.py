"""Wide caps, and the two ways of measuring on the globe."""

import numpy as np
import pytest

from distbb.spaces.sphere.conversion import to_vectors
from distbb.spaces.sphere.coordinates import angles, degrees_of, surface_angles
from distbb.spaces.sphere.wide_caps import search_cells
from distbb.work.steps import finish
from tests.oracles import globe as oracle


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
