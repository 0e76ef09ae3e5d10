"""The points that the tree looks at, and their squared distances."""

from dataclasses import replace

import numpy as np

from distbb.jit.lanes import padded_zeros
from distbb.methods.euclidean.measure import spread_out
from distbb.methods.euclidean.subset import Subset, without_repeats
from distbb.methods.interface import Host
from distbb.methods.tree.state import Distances
from distbb.model.arrays import Ints
from distbb.model.job import Problem
from distbb.spaces.euclidean.passes import fill_distances
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.work.meter import SLICE_OPERATIONS, Meter, pass_operations
from distbb.work.steps import finish_within

MOST_POINTS = 4096  # the matrix never takes more than 128 MiB
_POINTS_PER_DIMENSION = 10
_MANY_DIMENSIONS = 8  # with fewer, a few leaves bring in all the points that matter


class DistanceTable:
    """Of a sample, which grows by the points that leaves miss and that leased nodes name."""

    def __init__(self, problem: Problem, host: Host, meter: Meter, whole: bool) -> None:
        m, n = problem.points.shape
        # Far-flung points come first, so that they are the ones that open the clusters.
        spread = replace(problem, k=min(problem.k, len(problem.fixed_centers) + MOST_POINTS // 2))
        ids = spread_out(spread, 0, host.keep_going)[1]
        meter.add(pass_operations(m * len(ids), n), calls=len(ids))
        if m <= MOST_POINTS and (whole or _all_points_help(m, n)):
            ids = np.concatenate([ids, np.arange(m)])
        elif n >= _MANY_DIMENSIONS:
            ids = np.concatenate([ids, _outermost(problem, host, meter)])
        self.subset = Subset(problem, without_repeats(ids))
        self._known = 0
        self._between = self._to_fixed = np.empty((0, 0))
        self._evictions = np.random.default_rng(0)

    @property
    def capacity(self) -> int:
        return len(self._between)

    def include(self, ids: Ints, needed: Ints) -> int:
        """Returns how many were new. To make room it may drop any points but the `needed`."""
        added = self.subset.add(ids)
        if len(self.subset) > MOST_POINTS:
            kept = np.concatenate([needed, ids, self._evictions.permutation(self.subset.ids)])
            self.subset.replace(without_repeats(kept)[: MOST_POINTS * 3 // 4])
            self._known = 0
        return added

    def places_of(self, ids: Ints) -> Ints:
        order = np.argsort(self.subset.ids)
        return order[np.searchsorted(self.subset.ids, ids, sorter=order)]

    def distances(self, host: Host, meter: Meter) -> Distances | None:
        """None if it was called off."""
        problem, size = self.subset.problem, len(self.subset)
        if size > self.capacity:
            self._grow(size if self.subset.is_whole else min(2 * size + 32, MOST_POINTS))
        row_operations = pass_operations(size, problem.points.shape[1])
        while self._known < size:
            stop = min(self._known + int(SLICE_OPERATIONS / row_operations) + 1, size)
            fill_distances(problem.points[:stop], self._known, self._between)
            for row, center in zip(self._to_fixed, problem.fixed_centers, strict=True):
                row[self._known : stop] = np.square(problem.points[self._known : stop] - center).sum(axis=1)
            meter.add((stop - self._known) * row_operations / 2)
            self._known = stop
            if stop < size and not host.keep_going():
                return None
        return Distances(size, self._between, self._to_fixed)

    def _grow(self, capacity: int) -> None:
        known, fixed = self._known, len(self.subset.whole.fixed_centers)
        between, to_fixed = padded_zeros(capacity, capacity), padded_zeros(fixed, capacity)
        if known:
            between[:known, :known], to_fixed[:, :known] = (
                self._between[:known, :known],
                self._to_fixed[:, :known],
            )
        self._between, self._to_fixed = between, to_fixed


def _outermost(problem: Problem, host: Host, meter: Meter) -> Ints:
    """The points furthest from the best cover's centres, for the top of the tree to choose from."""
    (m, n), centers = problem.points.shape, host.best.centers
    if (
        found := finish_within(
            EuclideanSpace(problem).nearest(np.arange(m), centers), np.inf, host.keep_going
        )
    ) is None:
        return np.empty(0, np.int64)
    labels, nearest = found
    meter.add(pass_operations(m * len(centers), n), calls=len(centers) + 4)
    ids, wanted = np.arange(m), _POINTS_PER_DIMENSION * n
    if wanted > MOST_POINTS // 4:
        # There is no room for every ball's rim. The widest ball's is the one that a proof needs.
        ids, wanted = np.flatnonzero(labels == labels[nearest.argmax()]), min(n + 1, MOST_POINTS // 2 - 1)
    return ids if len(ids) <= wanted else np.sort(ids[np.argpartition(-nearest[ids], wanted)[:wanted]])


def _all_points_help(m: int, n: int) -> bool:
    """In many dimensions nearly every point is near a rim, and more of them make for smaller trees."""
    return m <= _POINTS_PER_DIMENSION * n and m * m * n <= 1e9
