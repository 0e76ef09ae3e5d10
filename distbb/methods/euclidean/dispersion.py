"""A bound for `max`: points so far apart that no ball holds two of them.

If the points outnumber the free balls, and none is near a fixed centre, the radius is too small.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.distances import squared_distance
from distbb.methods.euclidean.measure import spread_out
from distbb.methods.euclidean.subset import affordable_subset
from distbb.methods.interface import Host
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem
from distbb.model.messages import Findings, Lease
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.furthest_first import begun
from distbb.work.meter import Meter, pass_operations

_RISE = 1.002  # of the squared separation, from one packing to the next


class Packing(NamedTuple):
    chosen: Ints  # by place: a point, or -1
    conflicts: Ints  # by point: how many chosen points are too near
    rival: Ints  # by point: the sum of their places
    touched_at: Ints  # by point: the step at which it was last chosen or dropped
    to_fixed: Floats  # by point: the squared distance to the nearest fixed centre
    step: Ints


class Dispersion:
    """Tabu search: add a point that conflicts with none, or else swap in one that conflicts with one."""

    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        self._subset = affordable_subset(problem, random)
        self._random = random
        self._packing: Packing | None = None
        self._proven2 = self._target2 = 0.0

    def run(self, lease: Lease, host: Host) -> Findings:
        meter = Meter(lease.budget)
        packing = self._packing = self._packing or self._begin(host, meter)
        points = self._subset.problem.points
        while not meter.spent and host.keep_going():
            target2 = max(self._proven2, 4 * lease.lower_bound**2) * _RISE
            operations, separation2 = _pack(
                packing, points, target2, target2 != self._target2, meter.next_slice
            )
            self._proven2, self._target2 = max(self._proven2, separation2), target2
            meter.add(operations)
        return Findings(work=meter.work, proven=math.sqrt(self._proven2) / 2)

    def _begin(self, host: Host, meter: Meter) -> Packing:
        whole = self._subset.whole
        picked = spread_out(whole, int(self._random.integers(len(whole.points))), host.keep_going)[1]
        meter.add(pass_operations(len(whole.points) * whole.k, whole.points.shape[1]), calls=whole.k)
        if not self._subset.is_whole:
            self._subset.add(picked)
        m = len(self._subset)
        chosen = np.full(whole.k - len(whole.fixed_centers) + 1, -1)
        places = np.flatnonzero(np.isin(self._subset.ids, picked))
        chosen[: len(places)] = places
        to_fixed = begun(EuclideanSpace(self._subset.problem), whole.fixed_centers).distances ** 2
        conflicts, rival = np.zeros((2, m), np.int64)
        return Packing(chosen, conflicts, rival, -self._random.permutation(m), to_fixed, np.ones(1, np.int64))


@jit.entry
def _pack(
    packing: Packing, points: Floats, target2: float, is_new_target: bool, operations: float
) -> tuple[float, float]:
    """Returns the operations used, and the squared separation if every place is filled, or else 0."""
    one_pass, passes = len(points) * (points.shape[1] + 6.0), 0
    if is_new_target:
        _recount(packing, points, target2)
        passes += len(packing.chosen)
    while True:
        vacancy = -1
        for place in range(len(packing.chosen)):
            vacancy = place if packing.chosen[place] < 0 else vacancy
        if vacancy < 0:
            return passes * one_pass, _separation(packing, points)
        point = _next_point(packing, target2)
        if point < 0 or passes * one_pass >= operations:
            return max(passes * one_pass, operations), 0.0
        if packing.conflicts[point]:
            vacancy = packing.rival[point]
            _toggle(packing, points, vacancy, packing.chosen[vacancy], target2)
        _toggle(packing, points, vacancy, point, target2)
        passes += 3


@jit.inner
def _toggle(packing: Packing, points: Floats, place: int, point: int, target2: float) -> None:
    """Puts the point in the empty place, or takes it out of its place."""
    change = 1 if packing.chosen[place] < 0 else -1
    packing.chosen[place] = point if change > 0 else -1
    packing.step[0] += 1
    packing.touched_at[point] = packing.step[0]
    for other in range(len(points)):
        if squared_distance(points, other, points, point) <= target2:
            packing.conflicts[other] += change
            packing.rival[other] += change * place


@jit.inline
def _recount(packing: Packing, points: Floats, target2: float) -> None:
    for point in range(len(points)):
        packing.conflicts[point] = packing.rival[point] = 0
    for place in range(len(packing.chosen)):
        point, packing.chosen[place] = packing.chosen[place], -1
        if point >= 0 and packing.conflicts[point] == 0 and 4 * packing.to_fixed[point] > target2:
            _toggle(packing, points, place, point, target2)


@jit.inline
def _next_point(packing: Packing, target2: float) -> int:
    """One with no conflict, or else the one with a single conflict that has waited longest."""
    oldest, since = -1, packing.step[0] + 1
    for point in range(len(packing.conflicts)):
        if packing.conflicts[point] <= 1 and 4 * packing.to_fixed[point] > target2:
            if packing.conflicts[point] == 0:
                return point
            if packing.touched_at[point] < since and packing.chosen[packing.rival[point]] != point:
                oldest, since = point, packing.touched_at[point]
    return oldest


@jit.inline
def _separation(packing: Packing, points: Floats) -> float:
    """Measured afresh, so that the bound does not rest on the search's own counts."""
    least = math.inf
    for place in range(len(packing.chosen)):
        point = packing.chosen[place]
        least = min(least, 4 * packing.to_fixed[point])
        for other in packing.chosen[:place]:
            least = min(least, squared_distance(points, point, points, other))
    return least
