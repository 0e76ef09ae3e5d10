"""The search against exhaustion."""

from itertools import product
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from distbb import Strategy
from distbb.coordination import schedule
from distbb.demand.points import PointDemand
from distbb.methods.tree import distance_table as sample
from distbb.methods.tree import method as tree_method
from distbb.model.options import BallMethod, Branching, Traversal
from tests.api.checks import SHAPES, assert_brackets, assert_proves, make_points, measure, small_points, solve
from tests.oracles.euclidean import optimum

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=250)
objectives = st.sampled_from(["max", "sum"])


@pytest.fixture
def poor_start(monkeypatch):
    """A good start hides a rule that cuts too much, so the tree has to find the optimum itself."""

    def one_ball(demand, *_):
        problem = demand.problem
        centers = problem.fixed_centers if len(problem.fixed_centers) else problem.points[:1]
        return measure(problem, centers), 0.0

    monkeypatch.setattr(PointDemand, "first_cover", one_ball)


def test_the_oracle_knows_simple_answers():
    square = [(0, 0), (2, 0), (0, 2), (2, 2)]
    assert [optimum(square, k) for k in (1, 2, 3, 4)] == pytest.approx([2**0.5, 1, 1, 0])
    assert optimum(square, 2, "sum") == pytest.approx(2**0.5)
    assert optimum([(0, 0), (3, 0.02), (8, 0)], 1) == pytest.approx(4)
    assert optimum(square, 1, fixed_centers=[(0, 0)]) == pytest.approx(8**0.5)


@seeded
@given(small_points(), st.integers(1, 5), objectives)
def test_the_optimum_is_proven(points, k, objective):
    assert_proves(points, solve(points, k, objective=objective), optimum(points, k, objective))


@seeded
@given(small_points(9), st.integers(1, 3), st.integers(0, 2), objectives, st.booleans())
def test_fixed_centres_keep_their_place(points, fixed, free, objective, on_points):
    random = np.random.default_rng(len(points))
    centers = points[random.integers(len(points), size=fixed)]
    centers = centers if on_points else centers + random.normal(size=centers.shape) * points.std()
    result = solve(points, fixed + free, objective=objective, fixed_centers=centers, strategy=Strategy())
    assert_proves(points, result, optimum(points, fixed + free, objective, centers))
    assert result.fixed == fixed
    assert np.array_equal(result.centers[:fixed], centers)


@pytest.mark.parametrize("whole", [True, False], ids=["all points", "sample"])
@pytest.mark.parametrize("objective", ["max", "sum"])
@pytest.mark.parametrize("shape", SHAPES)
def test_no_rule_cuts_the_optimum(poor_start, monkeypatch, shape, objective, whole):
    monkeypatch.setattr(sample, "_all_points_help", lambda m, n: whole)
    for seed in range(12):
        points, k = make_points(shape, 11, 2 + seed % 5, seed), 2 + seed % 3
        fixed = points[:1] * 0.9 if seed % 4 == 0 else None
        result = solve(points, k, objective=objective, fixed_centers=fixed)
        assert_proves(points, result, optimum(points, k, objective, fixed))


@pytest.mark.parametrize("branching", get_args(Branching))
@pytest.mark.parametrize("ball", get_args(BallMethod))
def test_any_ball_goes_with_any_branching_traversal_and_objective(poor_start, ball, branching):
    for seed, (traversal, objective) in enumerate(product(get_args(Traversal), ["max", "sum"])):
        points, k = make_points(SHAPES[seed // 2], 10, 3 + seed % 3, seed), 1 + seed % 4
        strategy = Strategy(method="tree", ball=ball, branching=branching, traversal=traversal)
        result = solve(points, k, objective=objective, strategy=strategy)
        assert_brackets(points, result, optimum(points, k, objective))
        assert result.status in ("optimal", "gap_limit")
        assert result.gap <= (1e-6 if ball == "active-set" else 1.01 * strategy.epsilon)


@pytest.mark.parametrize("traversal", ["dive", "best"])
@pytest.mark.parametrize("objective", ["max", "sum"])
def test_the_bound_is_true_at_every_node_count(poor_start, objective, traversal):
    points, strategy = make_points("normal", 11, 5, seed=3), Strategy(method="tree", traversal=traversal)
    best, bounds = optimum(points, 3, objective), []
    for limit in range(solve(points, 3, objective=objective, strategy=strategy).stats.nodes + 1):
        result = solve(points, 3, objective=objective, strategy=strategy, node_limit=limit)
        assert_brackets(points, result, best)
        assert result.stats.nodes <= limit
        assert result.status in ("node_limit", "optimal")
        bounds.append(result.lower_bound)
    assert bounds[0] < bounds[-1] == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("objective", ["max", "sum"])
def test_the_helping_tasks_keep_the_bound_true(poor_start, monkeypatch, objective):
    monkeypatch.setattr(schedule, "_HEAD_START", 0.0)
    monkeypatch.setattr(tree_method, "_PROVING", tree_method._NARROWING)
    for seed in range(18):
        points = make_points(SHAPES[seed % 6], 11, 4, seed)
        fixed = points[:1] * 0.9 if seed % 4 == 0 else None
        result = solve(points, 3, objective=objective, fixed_centers=fixed)
        best = optimum(points, 3, objective, fixed)
        assert_proves(points, result, best)
        assert all(step.lower_bound <= best * (1 + 1e-10) for step in result.history)


@pytest.mark.parametrize("gap", [0.3, 0.05])
@pytest.mark.parametrize("objective", ["max", "sum"])
def test_a_loose_gap_is_met_and_not_called_optimal(poor_start, objective, gap):
    statuses = set()
    for seed in range(10):
        points = make_points("normal", 11, 4, seed)
        result = solve(points, 3, objective=objective, gap=gap)
        assert_brackets(points, result, optimum(points, 3, objective))
        assert result.gap <= gap
        statuses.add(result.status)
    assert "gap_limit" in statuses


@seeded
@given(st.lists(st.integers(-20, 20), min_size=1, max_size=10), st.integers(1, 5), objectives)
def test_one_dimension_needs_no_search(values, k, objective):
    result = solve(values, k, objective=objective, strategy=Strategy())
    assert_proves(values, result, optimum(values, k, objective))
    assert (result.stats.method, result.stats.nodes) == ("direct", 0)
