"""Any number of balls: the counting bound, the search through boxes, and the covers with lone points."""

from itertools import combinations

import numpy as np
import pytest

import distbb
from distbb.demand.choice import demand_of
from distbb.geometries.registry import space_of
from distbb.methods.sum.method import COUNT
from distbb.methods.sum.pairs import bound_by_pairs
from distbb.model.arrays import frozen
from distbb.model.job import Problem, Settings
from distbb.model.messages import IMPROVE, Lease, Task
from distbb.spaces.euclidean.pricing.boxes import BoxPricer
from distbb.spaces.pricing import Request
from distbb.spaces.sites import coordinates
from distbb.work.steps import finish
from distbb.worker.worker import Worker
from tests.api.checks import SHAPES, assert_is_cover, make_points
from tests.oracles import euclidean, sites


def after(task, problem, budget):
    """The bound and the cover that one task reaches from a poor cover."""
    centers = (problem.points if problem.sites is None else problem.sites)[: problem.k]
    centers = np.concatenate([problem.fixed_centers, centers])[: problem.k]
    cover = demand_of(problem).measure(centers)[0]
    lease = Lease(id=1, task=Task("sum", task), best=cover, lower_bound=0.0, budget=budget)
    report = Worker(problem, Settings(methods=("sum",)), cover).run(lease)
    return report.findings.proven, report.best


def small_problems(shape):
    for seed in range(6):
        points, k = frozen(make_points(shape, 10, 2 + seed % 2, seed)), 3 + seed
        fixed = frozen(0.9 * points[: seed % 3])
        yield Problem(points, k, "sum", fixed), euclidean.optimum(points, k, "sum", fixed)
        places = frozen(make_points(shape, 12, points.shape[1], seed + 9)) if seed % 2 else points
        best = sites.optimum(sites.between(points, places), k, "sum", sites.between(points, fixed))
        yield Problem(points, k, "sum", fixed, sites=places), best


@pytest.mark.parametrize("most_pairs", [0, 10**7], ids=["boxes", "table"])
@pytest.mark.parametrize("shape", SHAPES)
def test_counting_never_passes_the_optimum(shape, most_pairs, monkeypatch):
    monkeypatch.setattr(coordinates, "MOST_PAIRS", most_pairs)
    shares = []
    for problem, best in small_problems(shape):
        bound, cover = after(COUNT, problem, 0.02)
        assert bound <= best * (1 + 1e-12) and cover.value >= best * (1 - 1e-9)
        shares.append(bound / best if best else 1.0)
    assert max(shares) > 0.6


@pytest.mark.parametrize("shape", ["normal", "groups"])
def test_local_search_gives_true_covers_and_mostly_the_best(shape):
    found = [(after(IMPROVE, problem, 0.08)[1].value, best) for problem, best in small_problems(shape)]
    assert all(value >= best * (1 - 1e-9) for value, best in found)
    assert np.mean([value <= best * 1.001 for value, best in found]) >= 0.5


@pytest.mark.parametrize("seed", range(8))
def test_boxes_find_a_ball_just_if_one_beats_the_bar(seed):
    random = np.random.default_rng(seed)
    points, prices = random.normal(size=(7, 2 + seed % 2)), random.random(7)
    subsets = (list(some) for size in range(1, 8) for some in combinations(range(7), size))
    balls = [(prices[some].sum(), distbb.enclosing_ball(points[some]).radius) for some in subsets]
    low, high = 0.3 * (seed % 3), 1.2
    best = max(earned - max(radius, low) for earned, radius in balls if radius <= high)
    none, pricer = np.zeros(0, np.int64), BoxPricer(points)
    assert finish(pricer.best(Request(prices, none, low, high, best + 0.01, 1e-3), 1)).ceiling == best + 0.01
    (center,), (radius,), _ = finish(pricer.best(Request(prices, none, low, high, best - 1e-3, 1e-3), 1))
    assert prices[np.linalg.norm(points - center, axis=1) <= radius + 1e-9].sum() - radius > best - 3e-3


@pytest.mark.parametrize("shape", SHAPES)
def test_the_bound_by_pairs_never_passes_the_optimum(shape):
    for k in range(2, 9):
        points = frozen(make_points(shape, 9, 7, k))
        bound = finish(bound_by_pairs(space_of(Problem(points, k, "sum", points[:0])), np.arange(9)))
        assert bound <= euclidean.optimum(points, k, "sum")


def test_the_bound_by_pairs_is_exact_for_a_simplex():
    problem = Problem(frozen(np.eye(12)), 5, "sum", np.empty((0, 12)))
    assert finish(bound_by_pairs(space_of(problem), np.arange(12))) == pytest.approx((7 / 8) ** 0.5)


def one_ball_and_lone_points(points, k):
    nearest = np.argsort(np.linalg.norm(points - np.median(points, axis=0), axis=1))
    return distbb.enclosing_ball(points[nearest[: len(points) - k + 1]]).radius


@pytest.mark.parametrize("kind", ["free", "sites", "matrix", "repeated"])
def test_more_balls_than_a_master_holds(kind):
    points, k = np.random.default_rng(3).standard_t(5, (1600, 2)), 1100
    given, options = points, {"sites": "points"} if kind == "sites" else {}
    if kind == "matrix":
        given, options = sites.between(points, points), {"metric": "precomputed"}
    if kind == "repeated":
        given = np.repeat(points, 3, axis=0)
    result = distbb.solve(given, k, objective="sum", gap=0.1, time_limit=60, workers=1, **options)
    assert distbb.verify(given, result, sites=options.get("sites")).faults == ()
    assert result.gap <= 0.1 and result.objective < 1.03 * one_ball_and_lone_points(points, k)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_first_cover_is_no_worse_than_one_ball_and_lone_points(shape):
    points = make_points(shape, 400, 4, 5)
    first = distbb.solve(points, 60, objective="sum", node_limit=0, workers=1)
    assert first.objective <= one_ball_and_lone_points(points, 60) * (1 + 1e-9)


def test_with_no_time_the_cover_is_still_one_ball_and_lone_points():
    points = np.random.default_rng(4).standard_t(3, (20_000, 3))
    result = distbb.solve(points, 2000, objective="sum", time_limit=1e-3, workers=1)
    assert_is_cover(points, result)
    assert 0 < result.lower_bound < result.objective < 1.1 * one_ball_and_lone_points(points, 2000)
    assert len(result.radii) > 1900
