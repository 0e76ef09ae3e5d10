"""Answers on the globe, against exhaustion."""

import numpy as np
import pytest

import distbb
from tests.oracles import globe as oracle
from tests.oracles.globe import KINDS, KM, places_of

HALF_WAY_ROUND = np.pi * KM


def solve(places, k, method="auto", **settings):
    strategy = distbb.Strategy(method=method)
    return distbb.solve(places, k, metric="great-circle", workers=1, strategy=strategy, **settings)


def fewest(places, radius, **settings):
    return distbb.fewest(places, radius, metric="great-circle", workers=1, **settings)


def assert_proves(places, result, least):
    table = oracle.angle_table(oracle.vectors(result.centers), oracle.vectors(places)) * KM
    assert (table[result.labels, np.arange(len(places))] <= result.radii[result.labels] + 1e-11).all()
    assert result.lower_bound <= least <= result.objective * (1 + 1e-12) + 1e-14
    assert result.status == "optimal"
    assert distbb.verify(places, result)


@pytest.mark.parametrize("kind", KINDS)
def test_both_methods_find_the_least_radius(kind):
    for seed, k in enumerate([1, 1, 2, 2, 3, 4]):
        places = places_of(kind, 9, seed)
        least = oracle.optimum(places, k)
        for method in ("tree", "cover"):
            assert_proves(places, solve(places, k, method), least)


@pytest.mark.parametrize("kind", KINDS)
def test_fixed_centres(kind):
    for seed, (k, count) in enumerate([(1, 1), (2, 1), (3, 1), (3, 2)]):
        fixed, places = np.split(places_of(kind, 8 + count, seed), [count])
        result = solve(places, k, fixed_centers=fixed)
        assert_proves(places, result, oracle.optimum(places, k, fixed))
        assert result.centers[:count].tolist() == fixed.tolist()


@pytest.mark.parametrize("kind", KINDS)
def test_sites(kind):
    for seed, (k, count) in enumerate([(1, 0), (2, 0), (3, 1)]):
        fixed, sites, places = np.split(places_of(kind, 15 + count, seed), [count, count + 7])
        result = solve(places, k, sites=sites, fixed_centers=fixed)
        assert_proves(places, result, oracle.optimum(places, k, fixed, sites))
        assert result.centers[count:].tolist() == sites[result.sites[count:]].tolist()
    result = solve(places, k, sites=sites, fixed_centers=fixed, objective="sum")
    assert_proves(places, result, oracle.optimum(places, k, fixed, sites, "sum"))


@pytest.mark.parametrize("kind", KINDS)
def test_the_fewest_change_at_the_least_radius(kind):
    places = places_of(kind, 8, seed=3)
    least = [oracle.optimum(places, k) for k in range(1, 9)]
    for radius in (least[0], least[0] * (1 - 1e-6), least[2], least[2] * (1 - 1e-6)):
        found = fewest(places, radius)
        assert (found.k, found.status) == (1 + sum(each > radius * (1 + 1e-9) for each in least), "optimal")
        assert found.result.objective <= radius * (1 + 1e-8)


@pytest.mark.parametrize(
    ("kind", "m", "k"),
    [("world", 3000, 1), ("world", 200, 2), ("world", 70, 12), ("region", 200, 10), ("village", 300, 4)],
)
def test_turning_the_globe_changes_no_value(kind, m, k):
    places = places_of(kind, m, seed=0)
    results = [solve(places, k), solve(oracle.turned(places, 1), k), solve(oracle.turned(places, 2), k)]
    assert {result.status for result in results} == {"optimal"}
    assert max(each.lower_bound for each in results) <= min(each.objective for each in results)


@pytest.mark.parametrize(
    ("places", "k", "degrees"),
    [
        ([(0, 179), (0, -179)], 1, 1),
        ([(89, 0), (89, 120), (89, 240)], 1, 1),
        ([(90, 0), (-90, 0)], 1, 90),
        ([(0, lon) for lon in range(0, 360, 10)], 1, 90),
        ([(0, lon) for lon in range(0, 360, 10)], 2, 85),
        ([(90, 0), (-90, 0), (0, 0), (0, 90), (0, 180), (0, -90)], 1, np.degrees(np.arccos(-(3**-0.5)))),
        ([(90, 0), (90, 45), (10.1, 180), (10.1, -180)], 2, 0),
        ([(12.3, 45.6)] * 3, 1, 0),
        ([(0.1 * row, 0.7 * row) for row in range(70)], 70, 0),
    ],
)
def test_known_answers(places, k, degrees):
    result = solve(places, k)
    assert (result.objective, result.status) == (pytest.approx(np.radians(degrees) * KM, 1e-9, 0), "optimal")


def test_one_cap_around_a_graticule_with_many_equal_gaps():
    places = [(north, east) for north in range(-90, 91, 5) for east in range(-180, 181, 5)]
    cell = oracle.optimum([(0, 0), (0, 5), (5, 0), (5, 5)], 1)
    result = solve(places, 1, node_limit=0)
    assert (result.objective, result.status) == (pytest.approx(HALF_WAY_ROUND - cell), "optimal")


def test_a_fixed_centre_on_the_far_side():
    assert solve([(10, 20)], 1, fixed_centers=(-10, -160)).objective == pytest.approx(
        HALF_WAY_ROUND, rel=1e-14
    )


def test_a_start_is_kept_when_there_is_no_time_to_better_it():
    places = places_of("antimeridian", 200, seed=0)
    best = solve(places, 6)
    for start in (best, best.centers, best.labels):
        assert solve(places, 6, start=start, node_limit=0).objective <= best.objective * (1 + 1e-12)


@pytest.mark.parametrize("method", ["tree", "cover"])
def test_a_search_goes_on_from_its_checkpoint_in_any_unit(method, tmp_path):
    places, checkpoint = places_of("world", 90, seed=2), distbb.Checkpoint(tmp_path / "search")
    first = solve(places, 7, method, node_limit=0 if method == "cover" else 50, checkpoint=checkpoint)
    resumed, straight = solve(places, 7, method, checkpoint=checkpoint, unit="m"), solve(places, 7)
    assert first.status == "node_limit"
    assert first.lower_bound <= straight.objective
    assert resumed.objective == pytest.approx(1000 * straight.objective)
