"""Local search for `max`: balls of a target radius pass the uncovered points around until none is left.

A ball takes an uncovered point and ejects the lightest of its own until it fits. Points that stay
uncovered grow heavier, so the hard ones are served in the end.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.core_set import CoreSet, enclose, make_core_set
from distbb.balls.distances import squared_distance
from distbb.model.arrays import Floats, Ints

_NEIGHBOURS = 3  # the nearest balls, which are tried for an uncovered point; further ones seldom can take it
_MOST_EJECTED = 6  # points in one move; each costs a new enclosing ball
_TENURE = 3  # moves for which a ball that has moved may not jump, so that it does not jump straight back


class Ejection(NamedTuple):
    fixed: int
    centers: Floats
    trial: Floats  # one row: the best new centre of this step
    loads: Floats  # by ball: the weight of the points that it alone covers
    moved_at: Ints  # by ball: the step
    coverers: Ints  # by point: how many balls cover it
    owner: Ints  # by point: the sum of their numbers
    weights: Floats  # by point
    listed: Ints  # scratch, by point
    nearest: Ints  # scratch
    clock: Ints  # the step, and the state of the random numbers
    core: CoreSet


def make_ejection(points: Floats, centers: Floats, fixed: int, seed: int) -> Ejection:
    (m, n), k = points.shape, len(centers)
    return Ejection(
        fixed=fixed,
        centers=centers.copy(),
        trial=np.empty((1, n)),
        loads=np.zeros(k),
        moved_at=np.full(k, -_TENURE - 1),
        coverers=np.zeros(m, np.int64),
        owner=np.zeros(m, np.int64),
        weights=np.ones(m),
        listed=np.empty(m + 1, np.int64),
        nearest=np.empty(_NEIGHBOURS, np.int64),
        clock=np.array([0, seed]),
        core=make_core_set(m, n),
    )


@jit.entry
def eject(search: Ejection, points: Floats, target2: float, is_new_target: bool, operations: float) -> bool:
    """True once balls of the squared radius `target2` cover every point."""
    state = jit.reference(search)
    counter = state.core.ball.operations
    counter[0] = 0.0
    if is_new_target:
        for point in range(len(points)):
            state.coverers[point] = state.owner[point] = 0
        for ball in range(len(state.centers)):
            _count(state, points, ball, target2, +1)
    while True:
        point = _weigh_and_pick(state)
        if point < 0 or counter[0] >= operations:
            return point < 0
        ball = _choose_ball(state, points, point, target2, operations)
        state.clock[0] += 1
        if ball >= 0:
            _count(state, points, ball, target2, -1)
            _copy_row(state.trial[0], state.centers[ball])
            _count(state, points, ball, target2, +1)
            state.moved_at[ball] = state.clock[0]


@jit.inline
def _copy_row(source: Floats, target: Floats) -> None:
    for axis in range(len(source)):
        target[axis] = source[axis]


@jit.inner
def _count(state: Ejection, points: Floats, ball: int, target2: float, change: int) -> None:
    for point in range(len(points)):
        if squared_distance(points, point, state.centers, ball) <= target2:
            state.coverers[point] += change
            state.owner[point] += change * ball
    state.core.ball.operations[0] += len(points) * (points.shape[1] + 36) / 10


@jit.inline
def _weigh_and_pick(state: Ejection) -> int:
    """Brings the weights and loads up to date. Returns a random uncovered point, or -1."""
    for ball in range(len(state.loads)):
        state.loads[ball] = 0.0
    uncovered = 0
    for point in range(len(state.coverers)):
        if state.coverers[point] == 1:
            state.loads[state.owner[point]] += state.weights[point]
        elif state.coverers[point] == 0:
            state.weights[point] += 1
            state.listed[uncovered] = point
            uncovered += 1
    state.core.ball.operations[0] += 2.4 * len(state.coverers) + 100
    state.clock[1] = (state.clock[1] * 48271 + 11) % 2147483647
    return int(state.listed[state.clock[1] % uncovered]) if uncovered else -1


@jit.inline
def _choose_ball(state: Ejection, points: Floats, point: int, target2: float, operations: float) -> int:
    """The ball that can take the point for the least loss of weight. Its new centre is in `trial`."""
    chosen, least = -1, math.inf
    for ball in range(state.fixed, len(state.centers)):
        if state.loads[ball] < least and state.clock[0] - state.moved_at[ball] > _TENURE:
            chosen, least = ball, state.loads[ball]
    _copy_row(points[point], state.trial[0])
    for ball in state.nearest[: _find_nearest(state, points, point)]:
        loss = _loss_of_taking(state, points, ball, point, target2, least, operations)
        if loss < least:
            chosen, least = ball, loss
            _copy_row(state.core.center[0], state.trial[0])
    return chosen


@jit.inline
def _find_nearest(state: Ejection, points: Floats, point: int) -> int:
    found, beyond = 0, -1.0
    while found < _NEIGHBOURS:
        nearest, least = -1, math.inf
        for ball in range(state.fixed, len(state.centers)):
            distance = squared_distance(points, point, state.centers, ball)
            if beyond < distance < least:
                nearest, least = ball, distance
        if nearest < 0:
            break
        state.nearest[found], beyond = nearest, least
        found += 1
    state.core.ball.operations[0] += _NEIGHBOURS * len(state.centers) * (points.shape[1] + 6) / 5
    return found


@jit.inline
def _loss_of_taking(
    state: Ejection, points: Floats, ball: int, point: int, target2: float, most: float, operations: float
) -> float:
    listed, count, loss = state.listed, 1, 0.0
    listed[0] = point
    for other in range(len(points)):
        if state.owner[other] == ball and state.coverers[other] == 1:
            if squared_distance(points, other, points, point) > 4 * target2:
                loss += state.weights[other]
            else:
                listed[count] = other
                count += 1
    state.core.ball.operations[0] += 1.2 * len(points)
    for _ in range(_MOST_EJECTED + 1):
        if loss >= most:
            break
        state.core.held[0] = 0
        if enclose(state.core, points, listed[:count], target2, operations) <= target2:
            return loss
        victim = _lightest_of_support(state, point)
        loss += state.weights[victim]
        count -= 1
        for i in range(count):
            if listed[i] == victim:
                listed[i] = listed[count]
        if victim == point:
            break
    return math.inf


@jit.inline
def _lightest_of_support(state: Ejection, point: int) -> int:
    """Lightest for how hard it pulls on the centre."""
    ball = state.core.ball
    victim, least = point, math.inf
    for i in range(ball.size[0]):
        member = state.core.ids[ball.support[0, i]]
        price = state.weights[member] / (ball.weights[0, i] + 1e-12)
        if member != point and price < least:
            victim, least = member, price
    return victim
