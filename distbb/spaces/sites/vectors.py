"""Many sites in many dimensions, where a k-d tree rules out nothing."""

from functools import cached_property

import numpy as np

from distbb import jit
from distbb.balls.distances import squared_distance
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem
from distbb.sets.sparse import Ids, Matrix, Sets, count_of, restrict, signed, sizes_of, transpose
from distbb.spaces.euclidean.kd_tree import FEW_DIMENSIONS
from distbb.spaces.euclidean.many_centers import nearest_few
from distbb.spaces.euclidean.products import product_work
from distbb.spaces.interface import Wanted
from distbb.spaces.sites.coordinates import CoordinateSites
from distbb.spaces.sites.neighbor_store import NeighborStore, Stored, store_for
from distbb.spaces.sites.neighbors import TILE, Lists, lists_of, pairs_in_tile, within
from distbb.work.steps import OPERATION, SLICE, Steps

_MANY_PAIRS = 4e6  # of a point and a site. With fewer, a list of columns takes milliseconds either way


def are_many_vectors(problem: Problem) -> bool:
    assert problem.sites is not None
    return problem.sites.shape[1] > FEW_DIMENSIONS and len(problem.points) * len(problem.sites) > _MANY_PAIRS


class VectorSites(CoordinateSites):
    """Straight-line distances. It reads the stored neighbours if there are any, with the same answers."""

    @cached_property
    def _store(self) -> NeighborStore:
        return store_for(self.problem.points, self.sites)

    def expect(self, radius: float) -> None:
        self._store.expect(radius)

    def _work_of(self, rows: int) -> float:
        """Of comparing so many vectors with all the sites."""
        return product_work(rows * len(self.sites), self.sites.shape[1])

    def reached(self, ids: Ints, radius: float) -> Steps[Sets]:
        return (yield from self.columns(ids, radius, Wanted())).columns

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix]:
        """Few of them lie in one another, so they are not compared."""
        stored = yield from self._store.reaching(radius, self._work_of(len(ids)))
        lists = stored.by_point if stored else (yield from self._lists_for(ids, radius))
        columns = transpose((yield from within(lists, ids, radius)))
        yield 1e-4 + 6 * len(columns.members) * OPERATION
        columns = columns._replace(starts=np.unique(columns.starts))
        rows = transpose(columns)
        yield 1e-4 + 6 * len(columns.members) * OPERATION
        return Matrix(columns, rows)

    def _lists_for(self, ids: Ints, radius: float) -> Steps[Lists]:
        points, sites, parts = self._store.points, self._store.sites, []
        for start in range(0, len(ids), TILE):
            for first in range(0, len(self.sites), TILE):
                pairs, work = pairs_in_tile(points, ids[start : start + TILE], sites, first, radius)
                parts.append(pairs)
                yield work
        return (yield from lists_of(points, sites, parts))

    def own_centers(self, ids: Ints) -> Steps[Floats]:
        if self._is_own:
            return (yield from super().own_centers(ids))
        found = yield from nearest_few(self.problem.points, ids, self.sites, 1)
        return self.sites[found.labels[:, 0]]

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        if (stored := self._stored) is None or (sites := self._numbers_of(centers)) is None:
            return (yield from super().nearest(ids, centers))
        places, squares = np.zeros(len(self.problem.points), np.uint32), np.zeros(len(self.problem.points))
        squares[ids], done = stored.reach**2, 0
        while done < len(sites):
            done, operations = _find_nearest(stored.by_site, sites, done, places, squares)
            yield 1e-4 + operations * OPERATION
        labels, distances, beyond = places[ids], np.sqrt(squares[ids]), squares[ids] == stored.reach**2
        labels[beyond], distances[beyond] = yield from super().nearest(ids[beyond], centers)
        return labels, distances

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        stored = yield from self._store.reaching(radius, self._work_of(len(centers)))
        if stored and (sites := self._numbers_of(centers)) is not None:
            held = yield from within(stored.by_site, sites, radius)
            yield 1e-4 + 5 * len(held.members) * OPERATION
            return np.bincount(held.members, np.repeat(shares, sizes_of(held)), held.universe)[ids].astype(
                float
            )
        return (yield from super().coverage(ids, centers, shares, radius))

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        best, done = np.full(count_of(clusters), -1), 0
        if stored := self._stored:
            marks, lows = np.zeros(len(self.sites), np.int64), np.zeros(len(self.sites))
            while done < len(best):
                done, operations = _find_best(
                    stored.by_point, stored.reach**2, ids, clusters, done, marks, lows, best
                )
                yield 5e-5 + operations * OPERATION
        centers: Floats = self.sites[best]
        is_wide = (best < 0) & (sizes_of(clusters) > 0)
        if is_wide.any():
            wide = restrict(clusters, is_wide, np.ones(len(ids), np.bool_))
            centers[is_wide] = yield from super().best_centers(ids, wide)
        return centers

    @property
    def _stored(self) -> Stored | None:
        """Without setting up a store, which a space that only measures a cover does not need."""
        return self._store.stored if "_store" in vars(self) else None

    def _numbers_of(self, centers: Floats) -> Ints | None:
        """Which sites they are. None unless all are sites."""
        order, keys = self._sites_by_key
        sites = order[np.minimum(np.searchsorted(keys, _keys(centers)), len(keys) - 1)]
        return sites if np.array_equal(self.sites[sites], centers) else None

    @cached_property
    def _sites_by_key(self) -> tuple[Ints, Ids]:
        order = np.argsort(keys := _keys(self.sites))
        return order, keys[order]


def _keys(vectors: Floats) -> Ids:
    """A hash of each row's bits."""
    words = np.ascontiguousarray(vectors).view(np.uint32)
    return words @ np.random.default_rng(0).integers(2**32, size=words.shape[1], dtype=np.uint32)


@jit.entry
def _find_nearest(lists: Lists, sites: Ints, done: int, labels: Ids, squares: Floats) -> tuple[int, int]:
    operations = 0
    while done < len(sites) and operations < SLICE:
        site = sites[done]
        for place in range(lists.starts[site], lists.starts[site + 1]):
            point = signed(lists.others[place])
            if lists.lows[place] < squares[point]:
                square = squared_distance(lists.points, site, lists.other_points, point)
                operations += lists.points.shape[1] + 20
                if square < squares[point]:
                    labels[point], squares[point] = done, square
        done, operations = done + 1, operations + 2 * (lists.starts[site + 1] - lists.starts[site])
    return done, operations


@jit.entry
def _find_best(
    lists: Lists, reach2: float, ids: Ints, clusters: Sets, done: int, marks: Ints, lows: Floats, best: Ints
) -> tuple[int, int]:
    """The best site for a cluster is in the list of each member, unless it is beyond the lists' reach.

    A site's mark is the last member, counted from 1 through all clusters, up to which every list had it.
    """
    operations = 0
    while done < len(best) and operations < SLICE:
        first, last, start, stop = clusters.starts[done], clusters.starts[done + 1], 0, 0
        for member in range(first, last):
            point = ids[clusters.members[member]]
            start, stop = lists.starts[point], lists.starts[point + 1]
            for place in range(start, stop):
                site = lists.others[place]
                if member == first or marks[site] == member:
                    marks[site], lows[site] = (
                        member + 1,
                        max(lists.lows[place], lows[site] * (member > first)),
                    )
            operations += 2 * (stop - start)
        least = reach2
        while True:
            hopeful, low = -1, least
            for place in range(start, stop):
                if marks[lists.others[place]] == last and lows[lists.others[place]] < low:
                    hopeful, low = signed(lists.others[place]), lows[lists.others[place]]
            if hopeful < 0:
                break
            marks[hopeful], square = 0, 0.0
            for member in range(first, last):
                point = ids[clusters.members[member]]
                square = max(square, squared_distance(lists.points, point, lists.other_points, hopeful))
            if square < least:
                best[done], least = hopeful, square
            operations += (last - first) * lists.points.shape[1] + 2 * (stop - start)
        done += 1
    return done, operations
