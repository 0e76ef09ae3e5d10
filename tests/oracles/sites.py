"""The optimum on sites by exhaustion, and small problems to try it on. It shares no code with the solver."""

import math
from itertools import combinations

import numpy as np

import distbb
from tests.oracles.euclidean import _splits

KINDS = ("uniform", "ties", "skewed", "holes")


def optimum(matrix, k, objective="max", fixed=None):
    """`fixed` has a column of distances for each fixed centre."""
    fixed = np.empty((len(matrix), 0)) if fixed is None else fixed
    free = min(k - fixed.shape[1], matrix.shape[1])
    if objective == "max":
        choices = combinations(range(matrix.shape[1]), free)
        return min(np.hstack([fixed, matrix[:, list(sites)]]).min(axis=1).max() for sites in choices)
    parts, rests = _splits(len(matrix))
    best = np.r_[0.0, np.full(2 ** len(matrix) - 1, math.inf)]
    for cost in [*_radii(fixed).T] + [_radii(matrix).min(axis=1)] * free:
        before, best = best, best.copy()
        np.minimum.at(best, parts | rests, cost[parts] + before[rests])
    return float(best[-1])


def _radii(matrix):
    """For each subset of the points, and each site."""
    radii = np.zeros((1, matrix.shape[1]))
    for row in matrix:
        radii = np.vstack([radii, np.maximum(radii, row)])
    return radii


def between(points, sites):
    return np.hypot.reduce(points[:, None] - sites[None], axis=2, initial=0.0)


def make_matrix(kind, m, s, seed):
    """Far from symmetric, and from the triangle inequality."""
    random = np.random.default_rng(seed)
    matrix = random.random((m, s))
    if kind == "ties":
        return np.floor(5 * matrix)
    if kind == "skewed":
        return 10.0 ** (24 * matrix - 12)
    if kind == "holes":
        is_hole = random.random((m, s)) < 0.6
        is_hole[np.arange(m), random.integers(s, size=m)] = False
        matrix[is_hole] = math.inf
    return matrix


def solve_matrix(matrix, k, **settings):
    return distbb.solve(matrix, k, metric="precomputed", workers=1, **settings)


def assert_brackets(points, result, value, sites=None):
    assert distbb.verify(points, result, sites=sites).faults == ()
    assert len(set(result.sites[result.fixed :])) == len(result.radii) - result.fixed
    assert result.lower_bound <= value * (1 + 1e-12)
    assert result.objective >= value * (1 - 1e-12)


def assert_proves(points, result, value, sites=None):
    assert_brackets(points, result, value, sites)
    assert result.status == "optimal"
