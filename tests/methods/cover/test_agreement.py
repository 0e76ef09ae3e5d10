"""The covering method gives the optimum of the oracle and of the tree."""

import numpy as np
import pytest

from distbb import Strategy, fewest
from distbb.methods.cover import listed_columns, local_searches
from tests.methods.cover.cases import KINDS, assert_proves, by, instance
from tests.oracles.euclidean import optimum


def fixed_centers(points, seed):
    """None, or a few near the points or on them."""
    random = np.random.default_rng(seed)
    chosen = points[random.integers(len(points), size=seed % 3)]
    return chosen + (seed % 2) * 0.3 * (points[0] - chosen) if len(chosen) else None


@pytest.mark.parametrize("kind", KINDS)
def test_with_the_oracle(kind):
    for seed in range(12):
        points, k = instance(kind, 9, seed), 2 + seed % 4
        fixed = fixed_centers(points, seed)
        assert_proves(by("cover", points, k, fixed_centers=fixed), optimum(points, k, "max", fixed))


@pytest.mark.parametrize("kind", KINDS)
def test_with_the_tree(kind):
    for seed in range(30):
        points, k = instance(kind, 20 + seed, seed), 2 + seed % 7
        fixed = fixed_centers(points, seed)
        tree = by("tree", points, k, fixed_centers=fixed)
        assert_proves(by("cover", points, k, fixed_centers=fixed, seed=seed), tree.objective)


@pytest.mark.parametrize("kind", KINDS)
def test_with_the_tree_when_local_search_finds_nothing(kind, monkeypatch):
    monkeypatch.setattr(listed_columns, "_WALK_PER_ENTRY", 0)
    for seed in range(4):
        points, k = instance(kind, 40, seed), 5 + seed
        assert_proves(by("cover", points, k), by("tree", points, k).objective)


@pytest.mark.parametrize("traversal", ["best", "depth", "breadth", "random", "hybrid"])
def test_under_every_traversal(traversal, monkeypatch):
    points = instance("uniform", 120, 0)
    best = by("cover", points, 15).objective
    monkeypatch.setattr(listed_columns, "_WALK_PER_ENTRY", 0)
    assert_proves(by("cover", points, 15, strategy=Strategy(method="cover", traversal=traversal)), best)


@pytest.mark.parametrize("kind", ["uniform", "grid", "groups"])
@pytest.mark.parametrize(
    ("n", "scale", "shift"), [(2, 1e-9, 0), (2, 1e200, 0), (2, 7, 1e6), (3, 3, 50), (40, 0.1, 1)]
)
def test_rotated_scaled_shifted_and_embedded(kind, n, scale, shift):
    points = instance(kind, 64, 2)
    axes = np.linalg.qr(np.random.default_rng(n).normal(size=(n, 2)))[0].T
    moved = by("cover", points @ axes * scale + shift, 12)
    assert moved.status == "optimal" and moved.stats.method == "cover"
    assert moved.objective == pytest.approx(scale * by("cover", points, 12).objective, rel=1e-6)


@pytest.mark.parametrize("direction", [(1, 1, 1), (1, 2, 3, 4, 5), (0, 0, 1)])
def test_a_line_in_a_larger_space(direction):
    points = np.arange(60)[:, None] * (np.array(direction) / np.linalg.norm(direction)) + 0.1
    assert_proves(by("cover", points, 12), 2)


def test_fixed_centres_may_lie_off_the_plane():
    for seed in range(6):
        points = np.insert(instance("uniform", 10, seed), 1, 2.0, axis=1)
        fixed = points[:2] + np.array([0.05, 0.03 * seed, 0])
        assert_proves(by("cover", points, 4, fixed_centers=fixed), optimum(points, 4, "max", fixed))


def test_centres_too_coarse_for_the_radius_leave_a_true_gap():
    points = instance("lattice", 30, 0) * 10
    result = by("cover", np.round(points) + 2.0**52, 6)
    assert result.status in ("optimal", "gap_limit")
    assert 0 < result.lower_bound <= by("tree", np.round(points), 6).objective


@pytest.mark.parametrize(("radius", "k"), [(0.5**0.5, 9), (0.707, 18), (0.5, 18), (0.499, 36), (2**0.5, 4)])
def test_fewest_on_a_grid_counts_the_rim(radius, k):
    found = fewest(instance("grid", 36, 0), radius, workers=1, strategy=Strategy(method="cover"))
    assert (found.k, found.k_lower_bound, found.status) == (k, k, "optimal")


def test_fewest_on_either_side_of_an_optimum():
    points = instance("uniform", 150, 3)
    radius = by("cover", points, 20).objective
    for factor, k in ((1, 20), (1 - 1e-5, 21)):
        found = fewest(points, radius * factor, workers=1, strategy=Strategy(method="cover"))
        assert (found.k, found.status) == (k, "optimal")


def test_more_points_than_the_pool_holds():
    random = np.random.default_rng(0)
    points = random.normal(size=(100_000, 2))
    assert_proves(by("cover", points, 6), by("tree", points, 6).objective)


def test_sliding_and_a_thinned_sample_keep_the_optimum(monkeypatch):
    points = instance("uniform", 600, 0)
    best = by("tree", points, 6).objective
    monkeypatch.setattr(local_searches, "_SWAPS_ALONE", 0)
    monkeypatch.setattr(listed_columns, "_CROWDED", 0.1)
    assert_proves(by("cover", points, 6), best)
