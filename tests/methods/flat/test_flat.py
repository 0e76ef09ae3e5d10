"""The flat bound: against exhaustion, against exact arithmetic, and within a search."""

from contextlib import suppress
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import distbb
from distbb.api import search
from distbb.demand.choice import demand_of
from distbb.geometries.registry import METRICS
from distbb.methods.euclidean.annealing import annealed
from distbb.methods.flat.bound import spread_of, sum_of_largest
from distbb.model.arrays import frozen
from distbb.model.job import Problem, Settings
from distbb.model.messages import FLAT, Lease, Task
from distbb.model.outliers import Outliers
from distbb.work.steps import finish
from distbb.worker.worker import Worker
from tests.api.checks import SHAPES, make_points
from tests.oracles.euclidean import optimum


def flat_bound(problem):
    cover, _ = demand_of(problem).first_cover(None, 0, lambda: True)
    lease = Lease(id=1, task=Task("tree", FLAT), best=cover, lower_bound=0.0, budget=10.0)
    return Worker(problem, Settings(), cover).run(lease).findings.proven


@pytest.mark.parametrize("objective", ["max", "sum"])
@pytest.mark.parametrize("shape", SHAPES)
def test_it_never_passes_the_optimum(shape, objective):
    for seed in range(9):
        points, k = make_points(shape, 9, (3, 6, 14)[seed % 3], seed), 2 + seed % 2
        fixed = 0.9 * points[: seed // 4]
        problem = Problem(frozen(points), k, objective, frozen(fixed))
        assert flat_bound(problem) <= optimum(points, k, objective, fixed) * (1 + 1e-12)


@pytest.mark.parametrize("offset", [0.0, 1e6, 2.0**50])
@pytest.mark.parametrize("n", [3, 9])
def test_where_it_is_tight_rounding_leaves_it_below(n, offset):
    """Two rings of radius 5 on one axis. The mean is rounded by up to a quarter of a unit."""
    ring = [(5, 0), (-5, 0), (0, 5), (0, -5)]
    points = np.pad([(*spot, height) for spot in ring for height in (0, 101)], ((0, 0), (0, n - 3))) + offset
    weights = np.repeat([0.1, 0.1, 0.15, 0.15], 2)
    radius = spread_of(points, weights, 2).radius
    assert Fraction(radius) <= 5 and radius > (4.9 if offset > 1e6 else 5 - 1e-8)


@pytest.mark.parametrize("metric", METRICS)
def test_it_is_true_in_every_metric(metric, monkeypatch):
    """The points are close together, so squares are smaller still."""
    points = 1 + np.random.default_rng(0).random((14, 2 if metric == "great-circle" else 14)) / 3
    found = []

    def spy(problem, *arguments):
        found.append(flat_bound(problem))
        return outcomes.append(drive(problem, *arguments)) or outcomes[-1]

    outcomes, drive = [], search.drive
    monkeypatch.setattr(search, "drive", spy)
    for objective, sites in product(["max", "sum"], [None, "points"]):
        with suppress(distbb.InputError):
            distbb.solve(points, 2, metric=metric, sites=sites, objective=objective, workers=1)
    assert found and all(
        bound <= ended.state.best.value for bound, ended in zip(found, outcomes, strict=True)
    )


def test_points_in_a_flat_prove_nothing():
    random = np.random.default_rng(0)
    for _ in range(50):
        points = random.integers(-99, 99, (20, 2)) @ random.integers(-99, 99, (2, 8)) + 1e9
        assert spread_of(points, random.dirichlet(np.ones(20)), 3).radius == 0


@pytest.mark.parametrize("error", [0, 1e-6, 0.01, 1])
def test_wrong_eigenvalues_cannot_lower_their_sum(error):
    random = np.random.default_rng(1)
    for count in range(6):
        exact, axes = np.arange(6.0), np.linalg.qr(random.normal(size=(6, 6)))[0]
        matrix = (axes * exact) @ axes.T
        for values, vectors in (
            (exact * (1 - error), axes),
            (exact / (1 + error) ** 2, axes * (1 + error)),
            (exact, axes + error * random.normal(size=(6, 6))),
        ):
            assert sum_of_largest(matrix, values, vectors, count) >= exact[6 - count :].sum()


def test_it_holds_on_sites_and_is_not_used_with_outliers():
    points = frozen(make_points("normal", 60, 20, 0))
    free = flat_bound(Problem(points, 2, "max", points[:0]))
    on_sites = flat_bound(Problem(points, 2, "max", points[:0], sites=frozen(points / 9)))
    assert on_sites == pytest.approx(free, rel=0.01) and free > 4
    outliers = Outliers(np.ones(60), spare=5)
    assert flat_bound(Problem(points, 2, "max", points[:0], outliers=outliers)) == 0


@pytest.mark.parametrize(("objective", "method"), [("max", "tree"), ("max", "cover"), ("sum", "cover")])
def test_it_narrows_a_gap_that_no_tree_can(objective, method):
    points, strategy = make_points("normal", 300, 60, 0), distbb.Strategy(method=method)
    result = distbb.solve(
        points, 4, objective=objective, strategy=strategy, gap=0.1, workers=1, time_limit=60
    )
    assert result.status == "gap_limit" and result.gap <= 0.1


def test_annealing_beats_recentred_furthest_first_and_moves_no_fixed_center():
    points, random = frozen(make_points("normal", 300, 60, 1)), np.random.default_rng(0)
    demand = demand_of(Problem(points, 6, "max", points[:0]))
    cover = demand.measure(finish(annealed(points, points[:0], 6, random)))[0]
    assert demand.centered(cover).value < 0.985 * demand.first_cover(None, 0, lambda: True)[0].value
    assert np.array_equal(finish(annealed(points, points[:2], 6, random))[:2], points[:2])
