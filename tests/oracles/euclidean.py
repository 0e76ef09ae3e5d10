"""The optimum by exhaustion, for about a dozen points. It shares no code with the solver."""

import math
from functools import lru_cache
from itertools import combinations

import numpy as np


def optimum(points, k, objective="max", fixed_centers=None):
    points = np.asarray(points, float).reshape(len(points), -1)
    fixed = [] if fixed_centers is None else np.asarray(fixed_centers, float).reshape(-1, points.shape[1])
    points = np.unique(points, axis=0)
    costs = [_fixed_radii(points, center) for center in fixed]
    costs += [_radii(tuple(map(tuple, points)))] * min(k - len(fixed), len(points))
    parts, rests = _splits(len(points))
    combine = np.maximum if objective == "max" else np.add
    best = np.full(2 ** len(points), math.inf)
    best[0] = 0.0
    for cost in costs:
        before, best = best, best.copy()
        np.minimum.at(best, parts | rests, combine(cost[parts], before[rests]))
    return float(best[-1])


@lru_cache
def _splits(m):
    """Every pair of disjoint subsets, as bit masks."""
    parts = rests = np.zeros(1, int)
    for point in range(m):
        bit = 1 << point
        parts, rests = (
            np.concatenate([parts, parts | bit, parts]),
            np.concatenate([rests, rests, rests | bit]),
        )
    return parts, rests


@lru_cache
def _radii(rows):
    """For each subset: the largest circumsphere of a simplex in it that holds its own centre."""
    points = np.array(rows)
    m, n = points.shape
    radii = np.zeros(2**m)
    for size in range(2, min(m, n + 1) + 1):
        corners = np.array(list(combinations(range(m), size)))
        radii[(1 << corners).sum(axis=1)] = _circumradii(points[corners])
    return _spread_to_supersets(radii, m)


def _circumradii(simplices):
    """The spread of the corners about the circumcentre. Clipping its weights can only lower that."""
    edges = simplices[:, 1:] - simplices[:, :1]
    half_squares = (edges**2).sum(axis=2, keepdims=True) / 2
    inverse = np.linalg.pinv(edges, rcond=1e-14)
    shares = (inverse.transpose(0, 2, 1) @ (inverse @ half_squares))[:, :, 0]
    weights = np.clip(np.column_stack([1 - shares.sum(axis=1), shares]), 0, None)
    weights /= weights.sum(axis=1, keepdims=True)
    offsets = simplices - simplices[:, :1]
    centers = (weights[:, :, None] * offsets).sum(axis=1, keepdims=True)
    return np.sqrt((weights * ((offsets - centers) ** 2).sum(axis=2)).sum(axis=1))


def _fixed_radii(points, center):
    radii = np.zeros(2 ** len(points))
    radii[1 << np.arange(len(points))] = np.linalg.norm(points - center, axis=1)
    return _spread_to_supersets(radii, len(points))


def _spread_to_supersets(values, m):
    for point in range(m):
        halves = values.reshape(-1, 2, 1 << point)
        np.maximum(halves[:, 1], halves[:, 0], out=halves[:, 1])
    return values
