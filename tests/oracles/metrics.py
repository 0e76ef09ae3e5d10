"""The Chebyshev, Manhattan and cosine distances, and each subset's best free ball. No code is the solver's.

A table has a row for each point. Radii are listed by subset, as a bit mask.
"""

from itertools import combinations

import numpy as np

from tests.oracles.euclidean import _spread_to_supersets


def chebyshev(points, centers):
    return np.abs(points[:, None] - centers).max(axis=2)


def manhattan(points, centers):
    return np.abs(points[:, None] - centers).sum(axis=2)


def cosine(points, centers):
    squares = ((_directions(points)[:, None] - _directions(centers)) ** 2).sum(axis=2)
    return np.where(squares > 1e-35, squares / 2, 0.0).astype(float)


def cube_radii(points):
    return _half_diameters(chebyshev(points, points))


def diamond_radii(points):
    assert points.shape[1] <= 2
    return _half_diameters(manhattan(points, points))


def cap_radii(points):
    """1 less the distance from the origin to the hull of the directions, so at most 1.

    That distance is the least over the hull's simplices, of those whose nearest point lies within them.
    """
    vectors = _directions(points).astype(float)
    (m, n), radii = vectors.shape, np.zeros(2 ** len(points))
    for size in range(2, min(m, n + 1) + 1):
        corners = np.array(list(combinations(range(m), size)))
        edges = vectors[corners[:, 1:]] - vectors[corners[:, :1]]
        inverse = np.linalg.pinv(edges, rcond=1e-13)
        shares = (inverse.transpose(0, 2, 1) @ (inverse @ (edges**2).sum(axis=2, keepdims=True)))[:, :, 0] / 2
        weights = np.clip(np.column_stack([1 - shares.sum(axis=1), shares]), 0, None)
        weights /= weights.sum(axis=1, keepdims=True)
        nearest = (weights[:, :, None] * vectors[corners]).sum(axis=1)
        spread = (weights * ((vectors[corners] - nearest[:, None]) ** 2).sum(axis=2)).sum(axis=1)
        radii[(1 << corners).sum(axis=1)] = spread / (1 + np.linalg.norm(nearest, axis=1))
    return _spread_to_supersets(radii, m)


def _directions(rows):
    rows = np.asarray(rows, np.longdouble)
    return rows / np.sqrt((rows**2).sum(axis=1, keepdims=True))


def _half_diameters(table):
    """In these two spaces, balls that meet two by two have a point in common."""
    radii, bits = np.zeros(2 ** len(table)), 1 << np.arange(len(table))
    radii[bits[:, None] | bits] = table / 2
    return _spread_to_supersets(radii, len(table))
