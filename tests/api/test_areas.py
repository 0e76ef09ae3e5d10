"""Covering an area, against optima that are known in closed form or found by trying every choice."""

import math
from dataclasses import replace
from itertools import combinations
from typing import get_args

import geopandas
import numpy as np
import pytest
import shapely

import distbb
from distbb.model.result import Metric
from tests.oracles.areas import SQUARE, TRIANGLE, WORLD, medley, placed, radius_range, star
from tests.oracles.globe import KM

SITES = np.random.default_rng(0).uniform(-1, 1, (9, 2))


def solved(shape, k, **options):
    result = distbb.solve(shape, k, **{"workers": 1, **options})
    assert distbb.verify(shape, result, sites=options.get("sites")).faults == ()
    assert result.covers_area
    return result


def radius_of(shape, centers):
    return distbb.solve(shape, len(centers), fixed_centers=centers).objective


@pytest.mark.parametrize(
    ("shape", "k", "metric", "optimum"),
    [
        (SQUARE, 2, None, 5**0.5 / 4),
        (SQUARE, 3, None, 65**0.5 / 16),
        (SQUARE, 4, None, 2**0.5 / 4),
        (TRIANGLE, 3, None, 3**0.5 / 6),
        (TRIANGLE, 4, None, 2 - 3**0.5),
        ("LINESTRING (0 0, 3 4)", 5, None, 0.5),
        ("GEOMETRYCOLLECTION (LINESTRING (0 0, 4 0), POINT (50 50))", 3, None, 1.0),
        (WORLD, 1, "great-circle", math.pi * KM),
        (WORLD, 2, "great-circle", math.pi / 2 * KM),
        (shapely.box(-180, 80, 180, 90), 1, "great-circle", math.radians(10) * KM),
        ("LINESTRING (170 0, 190 0)", 2, "great-circle", math.radians(5) * KM),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_known_optimum_is_proven_to_the_default_gap(shape, k, metric, optimum):
    result = solved(shape, k, metric=metric)
    assert result.lower_bound <= optimum * (1 + 1e-12) <= result.objective * (1 + 2e-12)
    assert result.gap <= 1e-3
    assert result.status == ("optimal" if result.gap <= 1e-6 else "gap_limit")


def test_one_ball_is_optimal():
    assert solved(medley(0), 1).status == "optimal"


def test_a_gap_finer_than_the_rows_still_ends():
    result = solved("LINESTRING (0 0, 3 4)", 3, gap=0)
    assert result.lower_bound <= 5 / 6 <= result.objective
    assert result.status == "optimal"


@pytest.mark.parametrize(("seed", "fixed"), [(0, 0), (1, 0), (2, 1)])
def test_sites_against_every_choice(seed, fixed):
    shape, centers = star(seed), np.array([(0.1, 0.6)])[:fixed]
    optimum = min(radius_of(shape, np.r_[centers, chosen]) for chosen in combinations(SITES, 3 - fixed))
    result = solved(shape, 3, sites=SITES, fixed_centers=centers)
    assert optimum * 0.999 <= result.lower_bound <= optimum <= result.objective
    found = distbb.fewest(shape, optimum * 1.00001, sites=SITES, fixed_centers=centers, workers=1)
    assert (found.k <= 3, found.status) == (True, "optimal")
    assert distbb.verify(shape, found.result, sites=SITES)


def test_fixed_centres_stay():
    result = solved("LINESTRING (0 0, 10 0)", 3, fixed_centers=[(0, 0)])
    assert result.centers[0].tolist() == [0, 0]
    assert 2 * 0.999 <= result.lower_bound <= 2 <= result.objective


@pytest.mark.parametrize(("radius", "k"), [(0.71, 1), (0.55, 3), (0.48, 4), (2**0.5 / 4, 4), (0.35, 5)])
def test_the_fewest_circles_over_a_square(radius, k):
    found = distbb.fewest(SQUARE, radius, workers=1)
    assert (found.k, found.k_lower_bound, found.status) == (k, k, "optimal")
    assert found.result.objective <= radius * (1 + 1e-8)
    assert distbb.verify(SQUARE, found.result)


@pytest.mark.parametrize("time_limit", [0, 0.5])
def test_a_limit_leaves_a_true_cover(time_limit):
    shape = placed(medley(3), 6, 180, -17)
    options = {"metric": "great-circle", "time_limit": time_limit}
    found = distbb.fewest(shape, "100km", workers=1, **options)
    assert radius_range(shape, found.result.centers, on_globe=True)[0] <= found.result.objective <= 100.000001
    assert 0 < solved(shape, found.k, **options).lower_bound <= found.result.objective


def test_many_circles_of_a_radius_get_a_cover_and_a_bound():
    """Hexagons with no waste at the edge would need 50."""
    seen = []
    found = distbb.fewest(
        SQUARE, 2**0.5 / 16, time_limit=1, workers=1, fixed_centers=[(0, 0)], progress=seen.append
    )
    assert 50 <= found.k_lower_bound < found.k <= seen[0].bracket[1]
    assert distbb.verify(SQUARE, found.result, radius=2**0.5 / 16, fixed_centers=[(0, 0)])


def test_a_frame_is_on_the_globe_through_its_crs():
    frame = geopandas.GeoDataFrame(geometry=[shapely.box(-5e5, -5e5, 5e5, 5e5)], crs=3031)  # the south pole
    result = solved(frame, 1)
    assert (result.metric, result.centers[0, 0]) == ("great-circle", pytest.approx(-90, abs=0.05))
    assert result.objective == pytest.approx(707 / 0.973, rel=0.01)  # the map's scale there
    assert solved(frame, 1, metric="euclidean").objective == pytest.approx(5e5 * 2**0.5)


def test_shapes_that_overlap_are_one_area():
    halves = [shapely.box(0, 0, 0.7, 1), shapely.box(0.3, 0, 1, 1)]
    assert solved(halves, 4).objective == pytest.approx(2**0.5 / 4, rel=1e-3)


def test_shapes_that_are_only_points_are_labelled():
    result = distbb.solve("MULTIPOINT (0 0, 2 0, 9 9)", 2, workers=1)
    assert (result.status, result.objective, len(result.labels)) == ("optimal", 1, 3)


def test_a_start_is_kept_or_bettered():
    first = solved(star(1), 12, node_limit=0)
    assert solved(star(1), 12, start=first, time_limit=0).objective <= first.objective
    assert solved(star(1), 13, start=first.centers, node_limit=0).objective <= first.objective
    assert solved(star(1), 12, start=first, sites=SITES, node_limit=0).sites.min() >= 0
    assert distbb.fewest(star(1), first.objective, start=first, time_limit=0).k <= 12


def test_a_checkpoint_goes_on_with_other_workers(tmp_path):
    options = {"gap": 0.02, "checkpoint": distbb.Checkpoint(tmp_path / "a")}
    first, second = solved(SQUARE, 5, node_limit=1, **options), solved(SQUARE, 5, workers=2, **options)
    assert first.lower_bound <= second.lower_bound <= 0.3261606 <= second.objective * (1 + 1e-7)
    assert second.gap <= 0.02
    with pytest.raises(distbb.InputError, match="for another area"):
        distbb.solve("LINESTRING (0 0, 1 0, 1 1, 0 1, 0 0)", 5, **options)


def test_verify_finds_a_gap_that_no_edge_shows():
    square = shapely.box(-1, -1, 1, 1)
    centers = np.mgrid[-1:2, -1:2].reshape(2, -1).T[np.arange(9) != 4].astype(float)
    result = solved(square, 8, fixed_centers=centers)
    for radius in (0.8, 1 - 1e-7):
        check = distbb.verify(square, replace(result, objective=radius, radii=np.full(8, radius)))
        assert ("not covered" in check.faults[0], check.objective) == (True, pytest.approx(1, rel=1e-8))
    assert "the points make it" in distbb.verify(square, replace(result, objective=1.1)).faults[0]
    assert "an area, not points" in distbb.verify(centers, result).faults[0]
    assert "points, not an area" in distbb.verify(square, distbb.solve(centers, 1)).faults[0]


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: distbb.solve(SQUARE, 2, objective="sum"), "must be max"),
        (lambda: distbb.solve(SQUARE, 2, outliers=1), "no outliers"),
        (lambda: distbb.solve(SQUARE, 2, sites="points"), "table of coordinates"),
        (lambda: distbb.solve(SQUARE, 2, start=[0, 1, 0, 1, 0]), "no points to label"),
        (lambda: distbb.solve(SQUARE, 2, strategy=distbb.Strategy(method="tree")), "not an area"),
        (lambda: distbb.solve(SQUARE, 20_001), "at most 20,000"),
        (lambda: distbb.most(SQUARE, 2, 0.3), "takes no area"),
        (lambda: distbb.fewest(SQUARE, 0), "at most 20,000"),
        (lambda: distbb.fewest(SQUARE, 1e-4), "at most 20,000"),
        (lambda: distbb.fewest("LINESTRING (0 0, 1 0)", 1e-9), "at most 20,000"),
        (lambda: distbb.fewest(SQUARE, 1, sites=[(0, 0)]), "point 1, 1 of the area is beyond"),
        (lambda: distbb.solve("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", 2), "self-intersection at 1 1"),
        (lambda: distbb.solve("POLYGON ((0 0, 2 2", 2), "not well-known text"),
        (lambda: distbb.solve("POLYGON EMPTY", 2), "is empty"),
        (lambda: distbb.solve("LINESTRING (0 0, 1 95)", 2, metric="great-circle"), "latitude 95"),
        (lambda: distbb.solve(geopandas.GeoSeries([star(0)]), 2), "has no CRS"),
    ],
)
def test_what_is_refused(ask, cause):
    with pytest.raises(distbb.InputError, match=rf"\A[^\n]*{cause}[^\n]*\Z"):
        ask()


@pytest.mark.parametrize("metric", sorted(set(get_args(Metric)) - {"euclidean", "great-circle"}))
def test_other_metrics_are_refused(metric):
    with pytest.raises(distbb.InputError, match=f"euclidean or great-circle, not {metric}"):
        distbb.solve(SQUARE, 2, metric=metric)
