"""The ways of finding nearest centres, and furthest points, that only large problems call for."""

import numpy as np
import pytest

from distbb.api.request import checked_problem
from distbb.geometries.registry import space_of
from distbb.spaces.euclidean import space as euclidean
from distbb.spaces.euclidean.many_centers import nearest_few, shares_within
from distbb.spaces.furthest_first import furthest_first
from distbb.work.steps import finish
from tests.oracles.sites import between
from tests.spaces.vectors import KINDS, vectors


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n", [3, 5, 20])
def test_the_nearest_few_are_those_of_the_whole_table(kind, n):
    points, centers = np.split(vectors(kind, 1400, n), [300])
    ids, centers = np.arange(0, 300, 2), np.unique(centers, axis=0)
    table = between(points[ids], centers)
    labels, squares = finish(nearest_few(points, ids, centers, 3))
    np.testing.assert_allclose(np.sqrt(squares), np.sort(table, axis=1)[:, :3], rtol=1e-12)
    np.testing.assert_allclose(np.take_along_axis(table, labels.astype(int), 1), np.sqrt(squares), rtol=1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_shares_are_summed_over_every_ball_that_holds_a_point(kind):
    points, centers = np.split(vectors(kind, 1400, 3), [300])
    table, shares = between(points, centers), np.random.default_rng(0).random(len(centers))
    radius = np.quantile(table, 0.05) * (1 + 1e-7)
    sums = finish(shares_within(points, np.arange(300), centers, shares, radius))
    np.testing.assert_allclose(sums, (table <= radius) @ shares)


@pytest.mark.parametrize("kind", KINDS)
def test_furthest_first_in_batches_always_picks_a_furthest_point(kind, monkeypatch):
    monkeypatch.setattr(euclidean, "_WORTH_LOADING", 1)
    problem = checked_problem(vectors(kind, 1500, 24), 150, "max", None)
    traversal = furthest_first(space_of(problem), problem.fixed_centers, 150)
    so_far = np.minimum.accumulate(between(problem.points, traversal.centers), axis=1)
    assert len(traversal.centers) == 150 or not so_far[:, -1].any()
    np.testing.assert_allclose(traversal.separations[1:], so_far.max(axis=0)[:-1], rtol=1e-12)
    np.testing.assert_allclose(traversal.distances, so_far[:, -1], rtol=1e-12)


def test_thinning_many_points_keeps_the_worst_and_leaves_none_far_from_the_kept():
    points, badness = vectors("normal", 5000, 3), np.random.default_rng(1).random(5000)
    kept = space_of(checked_problem(points, 400, "max", None)).thinned(np.arange(5000), badness, 0.6)
    assert kept[0] == badness.argmax() and len(kept) < 1200
    assert between(points, points[kept]).min(axis=1).max() <= 0.6
