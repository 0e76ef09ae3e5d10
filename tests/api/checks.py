"""What holds for every result, and small inputs of the kinds that break solvers."""

import numpy as np
import pytest
from hypothesis import strategies as st

import distbb
from distbb.demand.choice import demand_of

SHAPES = ("normal", "grid", "groups", "sphere", "flat", "scales")


def solve(points, k, **settings):
    """In this process, and by the tree unless a strategy is given."""
    settings.setdefault("strategy", distbb.Strategy(method="tree"))
    return distbb.solve(points, k, workers=1, **settings)


def measure(problem, centers):
    return demand_of(problem).measure(centers)[0]


def assert_is_cover(points, result):
    points = np.asarray(points, float).reshape(len(points), -1)
    distances = np.hypot.reduce(points - result.centers[result.labels], axis=1, initial=0.0)
    assert (distances <= result.radii[result.labels] * (1 + 1e-12)).all()
    value = result.radii.sum() if result.minimized == "sum" else result.radii.max()
    assert result.objective == pytest.approx(value, rel=1e-12, abs=0)
    assert len(result.centers) <= result.k
    assert result.stats.cluster_sizes == np.bincount(result.labels, minlength=len(result.radii)).tolist()
    assert all(result.stats.cluster_sizes[result.fixed :])
    assert 0 <= result.lower_bound <= result.objective <= result.stats.initial_upper_bound
    assert (result.status == "optimal") == (result.gap <= 1e-6)


def assert_brackets(points, result, optimum):
    assert_is_cover(points, result)
    assert result.lower_bound <= optimum * (1 + 1e-10)
    assert result.objective >= optimum * (1 - 1e-10)


def assert_proves(points, result, optimum):
    assert_brackets(points, result, optimum)
    assert result.status == "optimal"


def make_points(shape, m, n, seed):
    random = np.random.default_rng(seed)
    normal = random.normal(size=(m, n))
    if shape == "grid":
        return random.integers(0, 4, size=(m, n)).astype(float)
    if shape == "groups":
        return 0.3 * normal + random.normal(size=(3, n))[random.integers(3, size=m)]
    if shape == "sphere":
        return normal / np.linalg.norm(normal, axis=1, keepdims=True)
    if shape == "flat":
        return normal[:, :2] @ random.normal(size=(min(n, 2), n)) + 1e-9 * random.normal(size=(m, n))
    if shape == "scales":
        sizes = 10.0 ** random.integers(-7, 4, size=3)[random.integers(3, size=m), None]
        return sizes * (normal + 5)
    return normal


def small_points(most=10):
    return st.builds(
        make_points, st.sampled_from(SHAPES), st.integers(1, most), st.integers(1, 6), st.integers(0, 2**32)
    )
