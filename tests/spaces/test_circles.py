"""The circles lose no set of points that fits, ties included, and hold none that does not."""

from itertools import combinations

import numpy as np
import pytest

from distbb.sets.sparse import count_of, list_of
from distbb.spaces.arcs import maximal_sets
from distbb.spaces.plane.geometry import smallest_circles
from distbb.spaces.plane.sweep import roll
from distbb.work.steps import finish
from tests.methods.cover.cases import KINDS, instance


def circles_through_few(points):
    """The smallest circle around each pair, and the circle through each triple."""
    for a, b in combinations(points, 2):
        yield (a + b) / 2, np.linalg.norm(a - b) / 2
    for a, b, c in combinations(points, 3):
        edges = np.array([b - a, c - a])
        if abs(np.linalg.det(edges)) > 1e-3 * (edges**2).sum():
            offset = np.linalg.solve(edges, (edges**2).sum(axis=1) / 2)
            yield a + offset, np.linalg.norm(offset)


def sets_at(points, radius):
    circles = finish(maximal_sets(roll, points, radius))
    return [
        set(list_of(circles.columns, c).tolist()) for c in range(count_of(circles.columns))
    ], smallest_circles(points, circles.columns)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "scales"])
def test_at_radii_with_points_on_the_rim(kind):
    for seed in range(3):
        points = instance(kind, 14, seed).astype(float)
        points = points[np.argsort(points[:, 0], kind="stable")]
        centers, radii = map(np.array, zip(*circles_through_few(points), strict=True))
        held = np.linalg.norm(points - centers[:, None], axis=2) <= radii[:, None] * (1 + 1e-15)
        for radius in np.quantile(radii[radii > 0], [0, 0.05, 0.2, 0.4, 0.6], method="nearest"):
            sets, middles = sets_at(points, radius)
            for row in np.unique(held[radii <= radius], axis=0):
                assert any(set(np.flatnonzero(row).tolist()) <= each for each in sets)
            for each, middle in zip(sets, middles, strict=True):
                assert np.linalg.norm(points[list(each)] - middle, axis=1).max() <= radius * (1 + 1e-9)
            assert not any(a <= b or b <= a for a, b in combinations(sets, 2))


@pytest.mark.parametrize(("radius", "most"), [(0.5, 2), (0.5**0.5, 4), (1, 5), (2.5**0.5, 12), (5, 81)])
def test_the_fullest_circle_on_a_grid_counts_its_rim(radius, most):
    points = np.column_stack(np.divmod(np.arange(144), 12)).astype(float)
    assert max(map(len, sets_at(points, radius)[0])) >= most
    if radius < 2:
        assert max(map(len, sets_at(points, radius * (1 - 1e-9))[0])) < most
