"""Seeded planar instances, and the checks that every answer must pass."""

from functools import cache

import numpy as np

from distbb import Strategy, solve

KINDS = ("uniform", "grid", "lattice", "duplicates", "collinear", "ring", "groups", "scales")
BRANCHING, BRANCHING_K = ("uniform", 400, 1), 40  # a case whose proof takes some dozens of nodes


def instance(kind, m, seed):
    random = np.random.default_rng([seed, m])
    if kind == "grid":
        side = int(np.ceil(np.sqrt(m)))
        return np.column_stack(np.divmod(np.arange(m), side + seed % 2)).astype(float)
    if kind == "lattice":
        return 0.1 * random.integers(int(1.5 * np.sqrt(m)), size=(m, 2))
    if kind == "duplicates":
        return random.random((m * 2 // 3, 2))[random.integers(m * 2 // 3, size=m)]
    if kind == "collinear":
        return random.integers(3 * m, size=(m, 1)) * random.choice([(1, 0), (0, 1), (0.6, 0.8), (1, -1)])
    if kind == "ring":
        angles = 2 * np.pi * random.integers(24, size=m) / 24
        return np.column_stack([np.cos(angles), np.sin(angles)]) * random.choice([1, 2], size=(m, 1))
    if kind == "groups":
        return random.normal(size=(m, 2)) + 15 * random.integers(2, size=(m, 2))
    if kind == "scales":
        return random.random((m, 2)) * 1e-3 + 1e3 * random.integers(2, size=(m, 1))
    return random.random((m, 2))


def by(method, points, k, **options):
    """Solves in this process, and checks that the balls cover the points."""
    strategy = options.pop("strategy", Strategy(method=method))
    result = solve(points, k, workers=1, strategy=strategy, **options)
    distances = np.hypot.reduce(points - result.centers[result.labels], axis=1)
    assert len(result.centers) <= k
    assert distances.max() <= result.objective * (1 + 1e-12)
    assert result.lower_bound <= result.objective
    return result


@cache
def branching_case():
    points = instance(*BRANCHING)
    return points, by("cover", points, BRANCHING_K)


def assert_proves(result, optimum):
    assert result.status == "optimal"
    assert result.lower_bound <= optimum * (1 + 1e-9)
    assert result.objective <= optimum * (1 + 1.01e-6)


SOLIDS = ("normal", "lattice", "repeats", "sphere", "corners", "far", "flat")


def solid(kind, m, n, seed):
    """Points that lie in no plane."""
    random = np.random.default_rng([seed, m, n])
    points = random.normal(size=(m, n))
    if kind == "lattice":
        return 0.1 * random.integers(4, size=(m, n))
    if kind == "repeats":
        return points[random.integers(m * 2 // 3, size=m)]
    if kind == "sphere":
        return points / np.linalg.norm(points, axis=1, keepdims=True)
    if kind == "corners":
        return random.integers(2, size=(m, n)).astype(float)
    if kind == "far":
        return np.round(points * 64) / 64 + 2.0**20
    if kind == "flat":
        return points * 1e-3 ** (np.arange(n) >= 2)
    return points
