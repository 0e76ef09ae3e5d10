"""What the table of what works where does not see of chebyshev, manhattan and cosine."""

import dataclasses
import math

import numpy as np
import pytest

import distbb
from distbb.spaces.sphere.coordinates import unit_vectors
from tests.oracles import metrics

BETWEEN = {"chebyshev": metrics.chebyshev, "manhattan": metrics.manhattan, "cosine": metrics.cosine}
AXES = np.vstack([np.eye(3), -np.eye(3)])


def proven(points, k, metric, **options):
    result = distbb.solve(points, k, metric=metric, workers=1, **options)
    assert (result.status, distbb.verify(points, result, sites=options.get("sites")).faults) == (
        "optimal",
        (),
    )
    return result


@pytest.mark.parametrize(
    ("points", "k", "cube", "diamond"),
    [
        ([(0, 0), (6e-12, 8e-12)], 1, 4e-12, 7e-12),
        ([(0, 0), (6e200, 8e200)], 1, 4e200, 7e200),
        ([(0, 0), (6e-200, 8e-200)], 1, 4e-200, 7e-200),
        ([(500000, 4649776), (500000.06, 4649776.08), (500000.03, 4649776.03)], 1, 0.04, 0.07),
        ([(1, 3)] * 5 + [(1, 7)] * 3, 1, 2, 2),
        ([(1, 3)] * 5 + [(1, 7)] * 3, 3, 0, 0),
        ([(x, y) for x in range(4) for y in range(4)], 4, 0.5, 1),
        ([(x, x) for x in range(10)], 2, 2, 4),
        (range(10), 2, 2, 2),
    ],
)
def test_known_answers(points, k, cube, diamond):
    for metric, radius in (("chebyshev", cube), ("manhattan", diamond)):
        assert proven(points, k, metric).objective == pytest.approx(radius, rel=1e-7, abs=0)


def test_the_corners_of_a_cube_need_a_ball_each_or_one_for_all():
    corners = np.arange(256)[:, None] >> np.arange(8) & 1
    assert [proven(corners, k, "chebyshev").objective for k in (1, 255, 256)] == [0.5, 0.5, 0]


@pytest.mark.parametrize("k", [1, 2])
def test_the_last_points_outside_the_working_set_are_learnt(k, monkeypatch):
    """In a filled square, any large part has nearly the radius of the whole."""
    monkeypatch.setattr("distbb.demand.first_cover.MOST_TO_CENTER", 0)
    points = distbb.generate("uniform", m=100_000, n=2)
    assert proven(points, k, "chebyshev").objective <= np.ptp(points, axis=0).max() / 2


@pytest.mark.parametrize("fixed", [None, [(9, 9)]])
def test_a_filled_region_begins_with_a_grid(fixed):
    points, k = distbb.generate("uniform", m=10_000, n=2), 101
    for metric, rows in (("chebyshev", points), ("manhattan", points @ [[1, 1], [1, -1]] / 2)):
        result = distbb.solve(rows, k, metric=metric, fixed_centers=fixed, node_limit=0, workers=1)
        assert distbb.verify(rows, result) and 0.025 < result.lower_bound < result.objective < 0.0502


def test_the_sweep_the_cliques_and_the_turned_plane_agree():
    points = distbb.generate("uniform", m=150, n=2)
    radius = proven(points, 12, "chebyshev").objective
    assert proven(np.pad(points, ((0, 0), (1, 0))), 12, "chebyshev").objective == pytest.approx(radius)
    assert proven(points @ [[1, 1], [1, -1]] / 2, 12, "manhattan").objective == pytest.approx(radius)


@pytest.mark.parametrize("method", ["tree", "cover"])
def test_cosine_agrees_with_the_globe(method):
    places = distbb.generate("uniform", m=40, n=2) * (180, 360) - (90, 180)
    vectors = unit_vectors(places) * 10.0 ** np.linspace(-200, 200, 40)[:, None]
    for k in (2, 5):
        angle = proven(places, k, "great-circle").objective / 6371.0088
        result = proven(vectors, k, "cosine", strategy=distbb.Strategy(method=method))
        assert result.objective == pytest.approx(1 - math.cos(angle), rel=3e-6)
        assert np.linalg.norm(result.centers, axis=1) == pytest.approx(1, rel=1e-14)


@pytest.mark.parametrize("metric", BETWEEN)
@pytest.mark.parametrize(("objective", "m", "count"), [("max", 150, 400), ("sum", 30, 20_000)])
def test_many_sites_agree_with_their_matrix(metric, objective, m, count):
    """They are enough to split the k-d tree, and for `sum` to price through it."""
    points, sites = (distbb.generate("normal", m=rows, n=3, seed=rows) for rows in (m, count))
    matrix = proven(BETWEEN[metric](points, sites), 5, "precomputed", objective=objective)
    result = proven(points, 5, metric, sites=sites, objective=objective)
    assert result.objective == pytest.approx(matrix.objective, rel=2e-6)
    assert np.array_equal(result.centers, sites[result.sites])


@pytest.mark.parametrize("options", [{}, {"sites": "points"}, {"sites": "points", "objective": "sum"}])
def test_multiples_of_a_vector_are_one_point(options):
    random = np.random.default_rng(0)
    points = np.tile(random.normal(size=(6, 20)), (30, 1)) * random.lognormal(0, 5, (180, 1))
    assert proven(points, 6, "cosine", **options).objective == 0
    assert distbb.fewest(points, 0, metric="cosine", sites=options.get("sites"), workers=1).k == 6


def test_a_small_angle_keeps_its_digits():
    assert proven([(1, 0), (1, 2e-7)], 1, "cosine").objective == pytest.approx(5e-15, rel=1e-6, abs=0)


def test_the_gap_is_one_of_cosine_distances():
    points = distbb.generate("normal", m=300, n=4)
    for gap in (0.3, 0.5, 0.7):
        result = distbb.solve(points, 12, metric="cosine", sites="points", gap=gap, workers=1)
        assert result.status == "gap_limit" and result.gap <= gap


@pytest.mark.parametrize(
    "ask",
    [
        lambda: distbb.solve(AXES, 1, metric="cosine", workers=1),
        lambda: distbb.solve([1, -2], 1, metric="cosine", workers=1),
        lambda: distbb.solve(AXES, 1, metric="cosine", outliers=1, workers=1),
        lambda: distbb.solve(distbb.generate("normal", m=40, n=3), 1, metric="cosine", outliers=2, workers=1),
        lambda: distbb.fewest(AXES, 1.0, metric="cosine", workers=1),
        lambda: distbb.most(AXES, 1, 1.5, metric="cosine", workers=1),
    ],
)
def test_a_free_ball_of_90_degrees_is_refused(ask):
    with pytest.raises(distbb.InputError, match=r"\A[^\n]*90 degrees[^\n]*\Z"):
        ask()


def test_wide_angles_that_are_answered():
    octant = 1 - 3**-0.5
    assert proven(AXES, 1, "cosine", sites="points").objective == pytest.approx(2)
    assert proven(AXES, 2, "cosine", fixed_centers=[(1, 0, 0), (2, 2, 0)]).objective == pytest.approx(
        1 + 0.5**0.5
    )
    assert proven(AXES, 2, "cosine").objective == pytest.approx(octant)
    assert proven(AXES, 2, "cosine", fixed_centers=[(5, 5, 5)]).objective == pytest.approx(octant)
    assert proven(AXES, 1, "cosine", outliers=3).objective == pytest.approx(octant)
    assert distbb.fewest(AXES, 0.99, metric="cosine", workers=1).k == 2
    assert distbb.most(AXES, 1, 0.99, metric="cosine", workers=1).covered == 3


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([(1, 2), (3, 4), (0, -0.0)], {}, "the point in row 2 is a zero vector"),
        ([(1, 2)], {"sites": [(1, 1), (0, 0)]}, r"sites\[1\] is a zero vector"),
        ([(1, 2)], {"fixed_centers": [(0, 0)]}, r"fixed_centers\[0\] is a zero vector"),
        ([(1, 2)], {"start": [(0, 0)]}, r"start\[0\] is a zero vector"),
        ([(1, 2)], {"unit": "km"}, "needs the metric great-circle"),
    ],
)
def test_bad_vectors_are_named(points, options, message):
    with pytest.raises(distbb.InputError, match=message):
        distbb.solve(points, 1, metric="cosine", **options)


def test_free_diamonds_beyond_the_plane_are_refused():
    for ask, arguments in ((distbb.solve, [2]), (distbb.fewest, [1.0]), (distbb.most, [2, 1.0])):
        with pytest.raises(distbb.InputError, match="up to 2 dimensions, not 3; give sites"):
            ask(AXES, *arguments, metric="manhattan")


@pytest.mark.parametrize("metric", BETWEEN)
def test_verify_measures_in_the_results_metric(metric):
    points = distbb.generate("normal", m=30, n=2)
    result = proven(points, 3, metric)
    distances = BETWEEN[metric](points, result.centers)[np.arange(30), result.labels]
    assert distbb.verify(points, result).objective == pytest.approx(distances.max(), rel=1e-12)
    assert not distbb.verify(points, dataclasses.replace(result, metric="euclidean"))
    assert not distbb.verify(points, dataclasses.replace(result, centers=0 * result.centers))


@pytest.mark.parametrize(("metric", "n"), [("chebyshev", 4), ("manhattan", 2), ("cosine", 3)])
def test_a_checkpoint_goes_on_only_in_its_own_metric(metric, n, tmp_path):
    points, checkpoint = distbb.generate("uniform", m=120, n=n), distbb.Checkpoint(tmp_path / "search")
    options = {"workers": 1, "checkpoint": checkpoint}
    assert distbb.solve(points, 12, metric=metric, node_limit=0, **options).status == "node_limit"
    with pytest.raises(distbb.InputError, match=r"checkpoint|was saved"):
        distbb.solve(points, 12, **options)
    resumed = proven(points, 12, metric, checkpoint=checkpoint)
    assert resumed.objective == pytest.approx(proven(points, 12, metric).objective, rel=2e-6)
