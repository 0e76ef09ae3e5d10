"""The optimum on the sphere by exhaustion, in extended precision. It shares no code with the solver."""

from itertools import combinations

import numpy as np

from tests.oracles.euclidean import _splits

KM = 6371.0088
KINDS = ("world", "region", "village", "antimeridian", "pole", "graticule", "equator", "opposite")
_DEGREE = np.arctan(np.longdouble(1)) / 45


def places_of(kind, m, seed):
    random = np.random.default_rng(seed)
    normal, around = random.normal(size=(m, 2)), random.uniform(-180, 180, m)
    if kind == "world":
        return np.column_stack([np.degrees(np.arcsin(random.uniform(-1, 1, m))), around])
    if kind == "region":
        return (40, -100) + 9 * normal
    if kind == "village":
        return (51.5133, -0.1366) + 3e-4 * normal
    if kind == "antimeridian":
        return (np.array([-17, 180]) + 2 * normal + 180) % 360 - 180
    if kind == "pole":
        return np.column_stack([np.maximum(-89 + 2 * normal[:, 0], -90), around])
    if kind == "graticule":
        return 45.0 * np.column_stack([random.integers(-2, 3, m), random.integers(-4, 5, m)])
    if kind == "equator":
        return np.column_stack([np.zeros(m), around])
    sides = np.arange(m)[:, None] % 2
    return np.where(sides, (40, -4), (-40, 176)) + 10.0 ** random.integers(-5, 1) * normal


def vectors(places):
    latitude, longitude = (np.asarray(places, np.longdouble).reshape(-1, 2) * _DEGREE).T
    across = np.cos(latitude)
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)])


def angle_table(centers, points):
    """A row for each centre."""
    sines = np.linalg.norm(np.cross(centers[:, None], points), axis=2)
    return np.arctan2(sines, centers @ points.T).astype(float)


def turned(places, seed):
    rotation, _ = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))
    x, y, z = (vectors(places) @ rotation).T
    return (np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]) / _DEGREE).astype(float)


def candidate_centers(points):
    """Every smallest cap has one of these centres."""
    found = list(points)
    for a, b in combinations(points, 2):
        found += [a + b, *np.cross(a - b, np.eye(3))]
    for a, b, c in combinations(points, 3):
        u, v = b - a, c - a
        normal = np.cross(u, v)
        if normal @ normal > 0:
            middle = a + np.cross((u @ u) * v - (v @ v) * u, normal) / (2 * normal @ normal)
            found += [normal, -normal, middle]
    found = np.array([each for each in found if each @ each > 1e-60])
    return found / np.linalg.norm(found, axis=1, keepdims=True)


def optimum(places, k, fixed_centers=(), sites=None, objective="max"):
    """In km."""
    points, fixed = vectors(places), vectors(fixed_centers)
    centers = candidate_centers(points) if sites is None else vectors(sites)
    costs = list(_radii(fixed, points)) + [_radii(centers, points).min(axis=0)] * (k - len(fixed))
    parts, rests = _splits(len(points))
    combine = np.maximum if objective == "max" else np.add
    best = np.where(np.arange(2 ** len(points)), np.inf, 0.0)
    for cost in costs:
        before, best = best, best.copy()
        np.minimum.at(best, parts | rests, combine(cost[parts], before[rests]))
    return float(best[-1]) * KM


def _radii(centers, points):
    """For each centre and each subset, as a bit mask, the angle to its furthest member."""
    radii = np.zeros((len(centers), 1))
    for column in angle_table(centers, points).T:
        radii = np.hstack([radii, np.maximum(radii, column[:, None])])
    return radii
