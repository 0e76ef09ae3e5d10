"""The points that the tree looks at, and their squared distances."""

import numpy as np

from distbb.jit.lanes import padded_zeros
from distbb.methods.interface import Host
from distbb.methods.tree.state import Distances
from distbb.model.arrays import Ints, frozen
from distbb.spaces.euclidean.passes import fill_distances
from distbb.spaces.furthest_first import furthest_first
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, SLICE, Steps, distance_work

MOST_POINTS = 4096  # the matrix never takes more than 128 MiB
_POINTS_PER_DIMENSION = 10  # a ball rests on up to n + 1 points, and the tree wants a choice
_MANY_DIMENSIONS = 8  # with fewer, a few leaves bring in all the points that matter


class DistanceTable:
    """Of the sample `ids`, which grows by the points that leaves miss and that leased nodes name."""

    def __init__(self, space: Space, ids: Ints) -> None:
        self._problem, self.ids = space.problem, _without_repeats(ids)
        self._known = 0
        self._between = self._to_fixed = np.empty((0, 0))
        self._evictions = np.random.default_rng(0)

    @property
    def capacity(self) -> int:
        return len(self._between)

    @property
    def is_whole(self) -> bool:
        return len(self.ids) == len(self._problem.points)

    def include(self, ids: Ints, needed: Ints) -> bool:
        """Returns whether any was new. To make room it may drop any points but the `needed`."""
        size, self.ids = len(self.ids), _without_repeats(np.concatenate([self.ids, ids]))
        has_grown = len(self.ids) > size
        if len(self.ids) > MOST_POINTS:
            kept = np.concatenate([needed, ids, self._evictions.permutation(self.ids)])
            self.ids, self._known = _without_repeats(kept)[: MOST_POINTS * 3 // 4], 0
        return has_grown

    def places_of(self, ids: Ints) -> Ints:
        order = np.argsort(self.ids)
        return order[np.searchsorted(self.ids, ids, sorter=order)]

    def distances(self) -> Steps[Distances]:
        problem, size = self._problem, len(self.ids)
        if size > self.capacity:
            self._grow(size if self.is_whole else min(2 * size + 32, MOST_POINTS))
        if self._known < size:
            points, row_work = frozen(problem.points[self.ids]), distance_work(size, problem.points.shape[1])
        while self._known < size:
            start, stop = self._known, min(self._known + int(2 * SLICE * OPERATION / row_work) + 1, size)
            fill_distances(points[:stop], start, self._between)
            for row, center in zip(self._to_fixed, problem.fixed_centers, strict=True):
                row[start:stop] = np.square(points[start:stop] - center).sum(axis=1)
            self._known = stop
            yield (stop - start) * row_work / 2
        return Distances(size, self._between, self._to_fixed)

    def _grow(self, capacity: int) -> None:
        known, fixed = self._known, len(self._problem.fixed_centers)
        between, to_fixed = padded_zeros(capacity, capacity), padded_zeros(fixed, capacity)
        if known:
            between[:known, :known] = self._between[:known, :known]
            to_fixed[:, :known] = self._to_fixed[:, :known]
        self._between, self._to_fixed = between, to_fixed


def first_sample(space: Space, host: Host, wants_all: bool) -> Steps[Ints]:
    """Far-flung points come first, so that they are the ones that open the clusters."""
    problem, (m, n) = space.problem, space.problem.points.shape
    count = min(problem.k, len(problem.fixed_centers) + MOST_POINTS // 2)
    ids = furthest_first(space, problem.fixed_centers, count, keep_going=host.keep_going).witnesses()[0]
    yield distance_work(m * len(ids), n)
    if m <= MOST_POINTS and (wants_all or _all_points_help(m, n)):
        return np.concatenate([ids, np.arange(m)])
    return np.concatenate([ids, (yield from _outermost(space, host))]) if n >= _MANY_DIMENSIONS else ids


def widest_rim(space: Space, host: Host) -> Steps[Ints]:
    """Where a sample has room for one ball's rim only, that of the best cover's widest. Otherwise nothing."""
    if _POINTS_PER_DIMENSION * space.problem.points.shape[1] <= MOST_POINTS // 4:
        return np.empty(0, np.int64)
    return (yield from _outermost(space, host))


def _outermost(space: Space, host: Host) -> Steps[Ints]:
    """The points furthest from the best cover's centres, for the top of the tree to choose from."""
    m, n = space.problem.points.shape
    ids, wanted = np.arange(m), _POINTS_PER_DIMENSION * n
    labels, nearest = yield from space.nearest(ids, host.best.centers)
    if wanted > MOST_POINTS // 4:
        # There is no room for every ball's rim. The widest ball's is the one that a proof needs.
        ids, wanted = np.flatnonzero(labels == labels[nearest.argmax()]), min(n + 1, MOST_POINTS // 2 - 1)
    return ids if len(ids) <= wanted else np.sort(ids[np.argpartition(-nearest[ids], wanted)[:wanted]])


def _all_points_help(m: int, n: int) -> bool:
    """In many dimensions nearly every point is near a rim, and more of them make for smaller trees."""
    return m <= _POINTS_PER_DIMENSION * n and m * m * n <= 1e9


def _without_repeats(ids: Ints) -> Ints:
    return ids[np.sort(np.unique(ids, return_index=True)[1])]
