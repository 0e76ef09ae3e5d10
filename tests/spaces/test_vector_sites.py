"""Sites in many dimensions give the same answers with stored neighbours as without, and as exhaustion."""

import threading

import numpy as np
import pytest

from distbb.model.arrays import frozen
from distbb.model.job import Problem
from distbb.sets.sparse import clusters_of, count_of, list_of
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.interface import Wanted
from distbb.spaces.sites import neighbor_store
from distbb.spaces.sites.neighbor_store import store_for
from distbb.spaces.sites.vectors import VectorSites
from distbb.work.room import Room
from distbb.work.steps import finish
from tests.oracles.sites import between
from tests.spaces.vectors import KINDS, vectors


def case(kind, is_own):
    rows = frozen(vectors(kind, 2300, 9))
    points, sites = (rows[:1200],) * 2 if is_own else (rows[:1200], rows[1200:])
    problem = Problem(points, 30, "max", np.empty((0, 9)), sites=sites)
    return VectorSites(EuclideanSpace(problem)), between(points, sites)


def store_of(space):
    return store_for(space.problem.points, space.sites)


def listed(space, ids, radius):
    columns = finish(space.columns(ids, radius, Wanted())).columns
    return [list_of(columns, column).tolist() for column in range(count_of(columns))]


def within(table, radius):
    return [np.flatnonzero(column).tolist() for column in (table <= radius * (1 + 1e-14)).T if column.any()]


@pytest.mark.parametrize("is_own", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_rounding_never_changes_a_column(kind, is_own, monkeypatch):
    monkeypatch.setattr(neighbor_store, "_GAIN", 1)
    space, table = case(kind, is_own)
    ids, distances = np.arange(0, 1200, 100), np.sort(table[::100], axis=None)
    radius, reach = distances[[len(distances) // 40, len(distances) // 20]]  # each is some pair's distance
    space.expect(reach)
    assert listed(space, ids, radius) == within(table[ids], radius) and store_of(space).stored is None
    for width in (radius, reach):
        assert listed(space, np.arange(1200), width) == within(table, width)
    assert store_of(space).stored.reach == reach


@pytest.mark.parametrize("is_own", [True, False])
@pytest.mark.parametrize("kind", KINDS)
def test_stored_neighbours_give_the_nearest_and_the_best_sites(kind, is_own):
    space, table = case(kind, is_own)
    ids, sites, radius = np.arange(1200), np.arange(0, 1100, 11), np.quantile(table, 0.1) * (1 + 1e-7)
    listed(space, ids, radius)
    assert store_of(space).stored
    labels, distances = finish(space.nearest(ids, space.sites[sites]))
    np.testing.assert_allclose(distances, table[:, sites].min(axis=1), rtol=1e-12)
    np.testing.assert_allclose(distances, table[ids, sites[labels]], rtol=1e-12)
    shares = np.linspace(0, 1, len(sites))
    coverage = finish(space.coverage(ids, space.sites[sites], shares, radius))
    np.testing.assert_allclose(coverage, (table[:, sites] <= radius) @ shares)
    best = finish(space.best_centers(ids, clusters_of(labels, len(sites))))
    for label in np.unique(labels):
        reached = between(space.problem.points[labels == label], best[label][None]).max()
        assert reached == pytest.approx(table[labels == label].max(axis=0).min(), rel=1e-12, abs=0)


def test_without_memory_for_the_lists_the_columns_are_the_same(monkeypatch):
    monkeypatch.setattr(neighbor_store, "measure_room", lambda: Room(10**6, 10**6))
    space, table = case("normal", is_own=True)
    assert listed(space, np.arange(1200), 3.0) == within(table, 3.0) and store_of(space).stored is None


def test_threads_make_one_store_between_them():
    space, table = case("normal", is_own=False)
    spaces, found = [VectorSites(EuclideanSpace(space.problem)) for _ in range(4)], []
    threads = [
        threading.Thread(target=lambda each=each: found.append(listed(each, np.arange(1200), 3.0)))
        for each in spaces
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == [within(table, 3.0)] * 4
    assert len(store_of(space).stored.by_point.others) == pytest.approx(np.sum(table <= 3.0), rel=1e-3)
