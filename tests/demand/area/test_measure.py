"""The radius of a cover, the rows, and the bounds that need no search."""

import math

import numpy as np
import pytest
import shapely

import distbb
from distbb.api.request import checked_problem, searchable
from distbb.demand.area import size_bounds
from distbb.demand.choice import demand_of
from distbb.geometries.areas.given import as_area
from distbb.geometries.registry import units_of
from distbb.sets.by_row import ByRow
from distbb.sets.sparse import count_of, list_of
from distbb.spaces.interface import Wanted
from distbb.work.steps import finish
from tests.oracles.areas import SQUARE, TRIANGLE, WORLD, dense_points, medley, placed, radius_range, star

ON_GLOBE = {
    "village": placed(medley(1), 0.002, 11, 48),
    "country": placed(medley(2), 9, -100, 40),
    "antimeridian": placed(medley(3), 6, 180, -17),
    "pole": shapely.box(-180, 70, 180, 90),
    "band": shapely.box(-180, -20, 180, 30),
    "continent": placed(star(4), 80, 0, 0),
    "world": WORLD,
}


def measured(shape, centers, metric=None):
    """It is verified too, which measures in another way."""
    result = distbb.solve(shape, len(centers), fixed_centers=centers, metric=metric, workers=1)
    assert distbb.verify(shape, result).faults == ()
    return result.objective


def demand_for(shape, metric=None):
    return demand_of(searchable(units_of(checked_problem(shape, 3, "max", None, metric))))


@pytest.mark.parametrize("seed", range(12))
def test_the_radius_in_the_plane_is_that_of_dense_points(seed):
    shape, random = medley(seed) if seed % 2 else star(seed), np.random.default_rng(seed)
    centers = random.uniform(-1.4, 1.4, (1 + seed**2 // 2, 2))
    low, high = radius_range(shape, centers)
    assert low <= measured(shape, centers) <= high


@pytest.mark.parametrize("k", [1, 2, 3, 7, 40])
@pytest.mark.parametrize("name", ON_GLOBE)
def test_the_radius_on_the_globe_is_that_of_dense_points(name, k):
    shape, random = ON_GLOBE[name], np.random.default_rng(k)
    centers = random.uniform(shape.bounds[:2], shape.bounds[2:], (k, 2))[:, ::-1]
    low, high = radius_range(shape, centers, on_globe=True)
    assert low <= measured(shape, centers, "great-circle") <= high


@pytest.mark.parametrize("across", [2, 3, 7])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-90, 0), (1e90, 0), (1000, 5e6)])
def test_four_centres_on_one_circle(across, scale, shift):
    centers = (np.mgrid[:across, :across].reshape(2, -1).T + 0.5) / across * scale + shift
    radius = measured(placed(shapely.from_wkt(SQUARE), scale, shift, shift), centers)
    assert 0 <= radius / (scale * math.sqrt(0.5) / across) - 1 < 1e-9


def test_the_middle_counts_unless_it_is_a_hole():
    disc, angles = shapely.Point(0, 0).buffer(1), np.arange(12) * np.pi / 6
    centers = np.c_[np.cos(angles), np.sin(angles)]
    assert measured(disc, np.r_[centers, centers[:2]]) == pytest.approx(1, rel=1e-9)
    assert measured(disc.difference(shapely.Point(0, 0).buffer(0.5)), centers) < 0.55


def test_an_edge_on_the_globe_is_straight_in_degrees():
    parallel = shapely.LineString([(-80, 60), (80, 60)])
    assert measured(parallel, [(60, -80), (60, 80)], "great-circle") == pytest.approx(
        radius_range(shapely.Point(0, 60).buffer(1e-9), np.array([(60, 80)]), on_globe=True)[0], rel=1e-7
    )


@pytest.mark.parametrize("metric", ["euclidean", "great-circle"])
def test_every_row_is_a_point_of_the_area(metric):
    shape, random = placed(medley(5), 20, 10, 30), np.random.default_rng(0)
    demand = demand_for(shape, metric)
    ids = np.r_[random.integers(demand.size, size=3000), demand.space.rows.spread(500), 0, demand.size - 1]
    coordinates = demand.space.rows.coordinates(ids)[:, :: 1 if metric == "euclidean" else -1]
    assert shapely.distance(shape, shapely.points(coordinates)).max() < 1e-12


@pytest.mark.parametrize("seed", range(4))
def test_the_worst_row_is_nearly_as_far_as_the_worst_point(seed):
    demand = demand_for(shapely.segmentize(medley(seed), 0.05))
    centers = np.random.default_rng(seed).uniform(-1.3, 1.3, (10 * 3**seed, 2))
    radius = demand.measure(centers)[0].value
    _, distances = finish(demand.space.nearest(finish(demand.missed_by(centers, radius / 2)), centers))
    assert radius - 1e-4 < distances.max() <= radius


@pytest.mark.parametrize("metric", ["euclidean", "great-circle"])
def test_the_columns_of_rows_in_any_order_hold_what_a_ball_holds(metric):
    space, random = demand_for(placed(star(0), 20, 0, 0), metric).space, np.random.default_rng(0)
    ids, radius = random.permutation(space.rows.spread(60)), 8.0 if metric == "euclidean" else 0.14
    columns = finish(space.columns(ids, radius, Wanted())).columns
    sets = [set(list_of(columns, column).tolist()) for column in range(count_of(columns))]
    for center in space.points(space.rows.spread(100)):
        held = np.flatnonzero(finish(space.nearest(ids, center[None].copy()))[1] <= radius)
        assert any(set(held.tolist()) <= each for each in sets)


@pytest.mark.parametrize(
    ("shape", "k", "radius"),
    [(SQUARE, 1, 0.5**0.5), (SQUARE, 4, 0.125**0.5), (SQUARE, 7, 1 / (1 + 7**0.5)), (TRIANGLE, 1, 3**-0.5)]
    + [(TRIANGLE, n * (n + 1) // 2, 3**-0.5 / n) for n in (2, 3, 8, 50)],
)
def test_size_alone_refutes_no_known_cover(shape, k, radius):
    assert 0.75 * radius < size_bounds.least_radius(as_area(shape, None), k, 1.0) <= radius


def test_dense_points_lie_in_their_shape():
    points, _ = dense_points(shape := medley(0))
    assert shapely.distance(shape, shapely.points(points)).max() < 1e-12


def test_numbers_by_row_behave_as_an_array_does():
    random, array, by_row = np.random.default_rng(0), np.ones(50, np.int64), ByRow(1)
    for _ in range(30):
        ids, values = random.permutation(50)[:9], random.integers(3, size=9)
        array[ids], by_row[ids << 25] = values, values
        assert by_row[np.arange(50) << 25].tolist() == array.tolist()
        assert (by_row.ids >> 25).tolist() == np.flatnonzero(array != 1).tolist()
