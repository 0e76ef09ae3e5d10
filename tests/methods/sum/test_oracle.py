"""Branch and price against exhaustion."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import distbb
from distbb.demand import covers
from distbb.demand.points import PointDemand
from distbb.methods.sum import branching, sample
from tests.api.checks import SHAPES, assert_brackets, assert_proves, make_points, small_points
from tests.methods.sum.solving import solve
from tests.oracles.euclidean import optimum


@pytest.fixture
def unaided(monkeypatch):
    """A poor first cover, so that a wrong pruning loses the optimum."""

    def one_poor_ball(self, known, seed, keep_going):
        fixed = self.problem.fixed_centers
        return self.measure(fixed if len(fixed) else self.problem.points[:1])[0], 0.0

    monkeypatch.setattr(PointDemand, "first_cover", one_poor_ball)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(small_points(), st.integers(2, 7), st.integers(0, 2), st.integers(0, 99))
def test_small_problems(points, k, fixed, seed):
    centers = points.mean(axis=0) + points.std() * np.random.default_rng(seed).normal(
        size=(fixed, points.shape[1])
    )
    assert_proves(points, solve(points, k, fixed_centers=centers), optimum(points, k, "sum", centers))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("point_weight", [0.01, 1e12], ids=["by-radius", "by-point"])
def test_either_kind_of_split_keeps_every_cover(unaided, monkeypatch, shape, point_weight):
    monkeypatch.setattr(branching, "_POINT_WEIGHT", point_weight)
    for seed, (n, k, fixed) in enumerate([(2, 3, 0), (2, 5, 1), (3, 6, 0), (5, 4, 2), (8, 7, 0), (2, 2, 2)]):
        points = make_points(shape, 10, n, seed)
        centers = make_points(shape, 10, n, seed + 50)[:fixed]
        assert_proves(points, solve(points, k, fixed_centers=centers), optimum(points, k, "sum", centers))


@pytest.mark.parametrize("seed", range(4))
def test_every_node_limit_gives_a_true_bound(unaided, seed):
    points = make_points("normal", 11, 3, seed)
    for limit in range(6):
        result = solve(points, 6, node_limit=limit)
        assert_brackets(points, result, optimum(points, 6, "sum"))
        assert result.stats.nodes <= limit


@pytest.mark.parametrize(
    ("points", "k", "value"),
    [
        ([(16, 10), (7, 6), (11, 17), (12, 11), (5, 10), (9, 17)], 2, 5.70087712549569),
        ([(1, 2, 3)] * 5 + [(1, 2, 7)] * 3, 3, 0),
        ([(1, 2, 3)] * 5 + [(1, 2, 7)] * 3 + [(1, 2, 8)] * 30, 2, 0.5),
        ([(0, 0), (1, 0), (2, 0), (100, 0)], 2, 1),
        ([(0, 0), (6e-12, 8e-12), (1e-10, 0)], 2, 5e-12),
        ([(0, 0), (6e200, 8e200), (1e202, 0)], 2, 5e200),
        ([(500000, 4649776), (500000.06, 4649776.08), (500001, 4649777)], 2, 0.05),
        (np.arange(10)[:, None] * np.full(5, 5**-0.5), 4, 3),
        (np.indices((4, 4)).reshape(2, -1).T, 13, 0.5**0.5),
        (np.indices((2,) * 5).reshape(5, -1).T, 17, 1),
    ],
)
def test_ties_repeats_and_scales(points, k, value):
    result = solve(points, k)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(value, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("shape", "m", "n", "k"), [("groups", 150, 2, 6), ("normal", 400, 5, 5), ("grid", 90, 3, 4)]
)
def test_a_growing_sample_agrees_with_the_tree(unaided, monkeypatch, shape, m, n, k):
    monkeypatch.setattr(sample, "_FIRST_SIZE", 12)
    monkeypatch.setattr(covers, "_CHUNK", 300)
    points = make_points(shape, m, n, 1)
    by_tree = solve(points, k, strategy=distbb.Strategy(method="tree"), gap=0)
    result = solve(points, k)
    assert by_tree.status == result.status == "optimal"
    assert_brackets(points, result, min(by_tree.objective, result.objective))
    assert result.objective == pytest.approx(by_tree.objective, rel=1e-6)
