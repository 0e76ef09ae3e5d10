"""The ball around points given by coordinates: solve a small core set, add what lies outside, repeat."""

from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.active_set import grow_exactly
from distbb.balls.batch import Balls, make_balls, shrink_to_member
from distbb.balls.distances import squared_distance
from distbb.jit.lanes import padded_zeros
from distbb.model.arrays import Floats, Ints

MOST_CORE_POINTS = 2048


class CoreSet(NamedTuple):
    """One ball, in slot 0, whose members are the rows `ids[:held[0]]` of the points."""

    ball: Balls
    ids: Ints
    held: Ints
    distances: Floats
    center: Floats  # of shape (1, n)


def make_core_set(m: int, n: int) -> CoreSet:
    room = min(m + 1, 2 * n + 16, MOST_CORE_POINTS)
    return CoreSet(
        ball=make_balls(1, min(n + 1, room), room),
        ids=np.empty(room, np.int64),
        held=np.zeros(1, np.int64),
        distances=padded_zeros(room, room),
        center=np.empty((1, n)),
    )


@jit.inner
def enclose(core: CoreSet, points: Floats, members: Ints, cutoff2: float, operations: float) -> float:
    """Grows the core set's ball around the rows `members`; set `held[0]` to 0 to start afresh.

    Returns the real squared distance from `center` to the furthest of them. The ball is the smallest,
    unless its dual value `r2` reached the cutoff or the `operations` ran out.
    """
    ball = core.ball
    last_operation = ball.operations[0] + operations
    if core.held[0] == 0:
        _add(core, points, members[0])
        shrink_to_member(ball, 0, 0)
    batch = min(1 + points.shape[1] // 4, 16)
    while True:
        _place_center(core, points)
        if core.held[0] + batch > len(core.ids):
            _forget_interior(core)
        known = core.held[0]
        may_grow = ball.r2[0] < cutoff2 and ball.operations[0] < last_operation
        reach = _add_outliers(core, points, members, batch if may_grow else 0)
        if core.held[0] == known:
            return reach
        grow_exactly(ball, 0, core.distances, core.held[0], cutoff2)


@jit.inline
def _place_center(core: CoreSet, points: Floats) -> None:
    """Sums offsets from one support point, which loses nothing far from the origin."""
    ball, center = core.ball, core.center[0]
    origin = points[core.ids[ball.support[0, 0]]]
    for axis in range(len(center)):
        center[axis] = 0.0
    for i in range(1, ball.size[0]):
        point, weight = points[core.ids[ball.support[0, i]]], ball.weights[0, i]
        for axis in range(len(center)):
            center[axis] += weight * (point[axis] - origin[axis])
    for axis in range(len(center)):
        center[axis] += origin[axis]


@jit.inline
def _add_outliers(core: CoreSet, points: Floats, members: Ints, most: int) -> float:
    """Adds the furthest point outside the ball from each of `most` stretches of the members."""
    # Measured against the core set's real distances, so a rounded centre cannot call one of them outside.
    inside = core.ball.reach[0]
    for i in range(core.held[0]):
        inside = max(inside, squared_distance(points, core.ids[i], core.center, 0))
    reach, stretch = 0.0, len(members) // max(most, 1) + 1
    for start in range(0, len(members), stretch):
        furthest, longest = 0, 0.0
        for member in members[start : start + stretch]:
            distance = squared_distance(points, member, core.center, 0)
            if distance > longest:
                furthest, longest = member, distance
        reach = max(reach, longest)
        if longest > inside and most and core.held[0] < len(core.ids):
            _add(core, points, furthest)
    core.ball.operations[0] += (len(members) + (most + 1) * core.held[0]) * (points.shape[1] / 5 + 2) + 100
    return reach


@jit.inline
def _add(core: CoreSet, points: Floats, point: int) -> None:
    last = core.held[0]
    core.ids[last] = point
    for i in range(last + 1):
        distance = squared_distance(points, point, points, core.ids[i])
        core.distances[last, i] = core.distances[i, last] = distance
    core.held[0] = last + 1


@jit.inline
def _forget_interior(core: CoreSet) -> None:
    """Keeps the support alone. The ball is unchanged and only ever grows, so this cannot cycle."""
    support, size = core.ball.support[0], core.ball.size[0]
    for i in range(size):
        if support[i] < size:
            continue
        free = 0
        while _holds(support, size, free):
            free += 1
        core.ids[free] = core.ids[support[i]]
        for other in range(core.held[0]):
            core.distances[free, other] = core.distances[other, free] = core.distances[support[i], other]
        core.distances[free, free] = 0.0
        support[i] = free
    core.held[0] = size


@jit.inline
def _holds(support: Ints, size: int, member: int) -> bool:
    found = False
    for i in range(size):
        found |= support[i] == member
    return found
