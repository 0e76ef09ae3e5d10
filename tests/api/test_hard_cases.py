"""Small inputs that break solvers of this kind, and changes to the data that must not change the answer."""

from itertools import product

import numpy as np
import pytest

from distbb import Strategy
from tests.api.checks import assert_is_cover, make_points, solve

REPEATED = [(1, 2, 3)] * 5 + [(1, 2, 7)] * 3
CIRCLE = np.array([(3, 0, 1), (0, 3, 1), (-3, 0, 1), (0, -3, 1)], float)
CASES = {
    "interior point, max": ([(11, 4), (15, 5), (9, 10), (17, 13), (0, 14), (14, 2)], 2, "max", 32.5**0.5),
    "interior point, sum": ([(16, 10), (7, 6), (11, 17), (12, 11), (5, 10), (9, 17)], 2, "sum", 32.5**0.5),
    "flat obtuse triangle": ([(0, 0), (3, 0.02), (8, 0)], 1, "max", 4),
    "tiny": ([(0, 0), (6e-12, 8e-12)], 1, "max", 5e-12),
    "tinier than a square can be": ([(0, 0), (6e-200, 8e-200), (1e-198, 0)], 2, "max", 5e-200),
    "huge": ([(0, 0), (6e200, 8e200)], 1, "max", 5e200),
    "far from the origin": ([(500000, 4649776), (500000.06, 4649776.08)], 1, "max", 0.05),
    "a negligible coordinate": ([(0, 1e-300), (6, 8), (50, 50)], 2, "sum", 5),
    "scales far apart": ([(0, 0), (6e-9, 8e-9), (2e-8, 0), (1e9, 0), (0, 1e9)], 4, "max", 5e-9),
    "repeated": (REPEATED, 1, "max", 2),
    "few distinct, max": (REPEATED, 3, "max", 0),
    "few distinct, sum": (REPEATED, 3, "sum", 0),
    "far more balls than points": (REPEATED, 10**30, "sum", 0),
    "one circle": (CIRCLE, 1, "max", 3),
    "almost one circle": (CIRCLE + np.outer([1, -0.7, 0.3, -1], [0, 0, 1e-8]), 1, "max", 3),
    "one sphere": (list(product([0, 1], repeat=10)), 1, "max", 2.5**0.5),
    "one line": (list(range(10)), 2, "max", 2),
    "a slanted line": (np.outer(range(10), np.ones(5) / 5**0.5), 2, "max", 2),
    "radius zero": ([0, 1, 2, 100], 2, "sum", 1),
    "ties everywhere": (list(product(range(4), repeat=2)), 4, "max", 0.5**0.5),
    "one point": ([(1, 2)], 1, "max", 0),
}


@pytest.mark.parametrize("method", ["auto", "tree", "cover"])
@pytest.mark.parametrize(("points", "k", "objective", "answer"), CASES.values(), ids=CASES)
def test_known_answer(points, k, objective, answer, method):
    result = solve(points, k, objective=objective, strategy=Strategy(method=method))
    assert_is_cover(points, result)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(answer, rel=2e-8, abs=0)


def test_scales_that_no_float_can_square_get_a_true_cover_and_no_false_proof():
    points = [(0, 0), (6e-250, 8e-250), (1, 1)]
    result = solve(points, 2)
    assert_is_cover(points, result)
    assert result.lower_bound <= 5e-250 <= result.objective < 1e-200


def test_a_centre_that_no_float_can_hold_ends_with_a_true_gap():
    points = 2.0**53 + 2 * make_points("grid", 12, 3, seed=1)
    exact = solve(points - 2.0**53, 2).objective
    result = solve(points, 2)
    assert_is_cover(points, result)
    assert result.lower_bound <= exact <= result.objective


@pytest.mark.parametrize("k", [70, 300])
def test_k_is_not_bounded_by_a_word(k):
    places = 100.0 * np.random.default_rng(k).permutation(list(product(range(7), repeat=3)))[:k]
    points = np.concatenate([places, np.add(places, (0, 0, 2)), np.add(places, (1, 0, 1))])
    result = solve(points, k)
    assert (result.status, len(result.radii)) == ("optimal", k)
    assert result.objective == pytest.approx(1)


def test_a_ball_for_each_of_many_distinct_points_needs_no_search():
    points = np.tile(make_points("normal", 20_000, 3, seed=0), (2, 1))
    result = solve(points, 20_001, fixed_centers=[(9, 9, 9)])
    assert_is_cover(points, result)
    assert (result.objective, len(result.radii), result.stats.nodes) == (0, 20_001, 0)


def _rotated(points, random):
    return points @ np.linalg.qr(random.normal(size=(points.shape[1] + 2,) * 2))[0][: points.shape[1]]


CHANGES = {
    "shuffle": (lambda points, random: random.permutation(points), 1),
    "rotation": (_rotated, 1),
    "shift": (lambda points, random: points + 1e5 * random.normal(size=points.shape[1]), 1),
    "scale up": (lambda points, _: points * 3e150, 3e150),
    "scale down": (lambda points, _: points * 7e-170, 7e-170),
    "duplication": (lambda points, random: np.concatenate([points, random.choice(points, 200)]), 1),
}


@pytest.mark.parametrize("objective", ["max", "sum"])
@pytest.mark.parametrize(("change", "factor"), CHANGES.values(), ids=CHANGES)
def test_invariance(change, factor, objective):
    for seed, (m, n) in enumerate([(150, 2), (80, 4), (40, 12)]):
        points = make_points("groups", m, n, seed)
        changed = change(points, np.random.default_rng(seed))
        before, after = solve(points, 4, objective=objective), solve(changed, 4, objective=objective)
        assert_is_cover(changed, after)
        assert after.status == "optimal"
        assert after.objective == pytest.approx(before.objective * factor, rel=1e-6, abs=0)
