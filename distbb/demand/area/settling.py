"""Moves all the centres at once, against the corners that are furthest.

The largest distance has kinks, at which moving one centre at a time stalls. In its place stands

    r + sum((distance - r)^2 over the corners beyond r) / (2 give),

least over r. That is smooth, and rises to the largest distance as `give` falls to 0. L-BFGS lowers it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.demand.area.corners import COUNT, FLOOR, OPERATIONS, Corners
from distbb.demand.area.measure import Measure, find_corners
from distbb.demand.area.outline import Outline
from distbb.demand.area.vectors import dot, minus, moved, put, row, times, unit
from distbb.model.arrays import Floats, Ints
from distbb.work.steps import OPERATION, SLICE, Steps

_MEMORY = 8  # steps that L-BFGS keeps
_LONGEST_STEP = 0.4  # of any coordinate, as a share of the radius
_MOST_HALVINGS = 12  # of one step
_PATIENCE = 8  # steps, over which the gain is judged
_ENOUGH = 2e-3  # the gain at which it stops, as a share of the softness
_DETAIL = 0.1  # of the outline that counts, as a share of the softness

_VALUE, _SQUARES, _CHECKED = range(3)  # in `_State.numbers`
_STEPS, _STORED = range(2)  # in `_State.counts`


class _State(NamedTuple):
    """A position has a row for each centre, and then one that begins with r, times the root of k."""

    position: Floats
    slope: Floats
    trial: Floats
    trial_slope: Floats
    direction: Floats
    moves: Floats
    turns: Floats  # the change of slope over each move
    curvatures: Floats
    shares: Floats
    strains: Floats
    numbers: Floats
    counts: Ints
    fixed: int
    give: float
    enough: float


@dataclass(frozen=True, eq=False)
class Settled:
    """`forecast` is about the radius that they would come to with no softness.

    `level` is r, and a centre's strain is the sum of its corners' distances beyond that.
    """

    centers: Floats
    level: float
    forecast: float
    strains: Floats


def settle(
    measure: Measure, centers: Floats, fixed: int, radius: float, softness: float, most_steps: int
) -> Steps[Settled]:
    """`radius` is a guess. The corners that count reach about the share `softness` below the furthest."""
    k, outline = len(centers), measure.outline
    corners, shape = measure.room(k), (k + 1, 3)
    (position, slope, trial, trial_slope, direction), past = (
        np.zeros((5, *shape)),
        np.zeros((2, _MEMORY, *shape)),
    )
    state = _State(
        position,
        slope,
        trial,
        trial_slope,
        direction,
        past[0],
        past[1],
        np.zeros(_MEMORY),
        np.zeros(_MEMORY),
        np.zeros(k),
        np.zeros(3),
        np.zeros(2, np.int64),
        fixed,
        softness * radius * k,
        _ENOUGH * softness * radius,
    )
    state.trial[:k], state.trial[k, 0] = centers, radius * (1 - softness) * math.sqrt(k)
    detail, is_done = max(_DETAIL * softness * radius, outline.blur), False
    while not is_done:
        corners.levels[:], corners.tallies[OPERATIONS] = (0.0, 0.0, detail, detail, 0.0), 0
        is_done = _descend(outline, corners, state, _LONGEST_STEP * radius, most_steps)
        yield 8e-5 + corners.tallies[OPERATIONS] * OPERATION
    forecast = (state.numbers[_VALUE] + state.numbers[_SQUARES] / 2) / state.give
    return Settled(state.position[:k], state.position[k, 0] / math.sqrt(k), forecast, state.strains)


@jit.entry
def _descend(outline: Outline, corners: Corners, state: _State, longest: float, most_steps: int) -> bool:
    """False if it has only used up its slice."""
    outline_, corners_, state_ = jit.reference(outline), jit.reference(corners), jit.reference(state)
    numbers, counts = state.numbers, state.counts
    if not counts[_STEPS]:
        _accept(corners_, state_, _evaluate(outline_, corners_, state_))
        numbers[_CHECKED], counts[_STORED] = numbers[_VALUE], 0
    while corners.tallies[OPERATIONS] < SLICE:
        if not _step(outline_, corners_, state_, longest):
            if not counts[_STORED]:
                return True
            counts[_STORED] = 0
        elif counts[_STEPS] % _PATIENCE == 0:
            if numbers[_CHECKED] - numbers[_VALUE] < state.enough * state.give:
                return True
            numbers[_CHECKED] = numbers[_VALUE]
        if counts[_STEPS] >= most_steps:
            return True
    return False


@jit.inner
def _step(outline: Outline, corners: Corners, state: _State, longest: float) -> bool:
    """False if no step along the direction gains."""
    _choose_direction(state)
    corners.tallies[OPERATIONS] += 15 * _MEMORY * len(state.position)
    direction, largest = state.direction, 0.0
    for center in range(len(direction) - 1):
        largest = max(largest, dot(row(direction, center), row(direction, center)))
    descent, length = _product(direction, state.slope), min(1.0, longest / math.sqrt(largest))
    for _ in range(_MOST_HALVINGS if descent < 0 else 0):
        for center in range(len(direction)):
            put(state.trial, center, moved(row(state.position, center), row(direction, center), length))
        value = _evaluate(outline, corners, state)
        if value < state.numbers[_VALUE] + 1e-4 * length * descent:
            _accept(corners, state, value)
            return True
        length *= 0.4
    return False


@jit.inner
def _evaluate(outline: Outline, corners: Corners, state: _State) -> float:
    """The smooth value of the trial, times the give. It leaves the slope in `trial_slope`."""
    trial, slope, k = state.trial, state.trial_slope, len(state.strains)
    for center in range(k):
        put(slope, center, (0.0, 0.0, 0.0))
        if outline.is_on_globe and center >= state.fixed:
            put(trial, center, unit(row(trial, center)))
    level = trial[k, 0] / math.sqrt(k)
    corners.levels[FLOOR] = max(level, 0.0)
    find_corners(outline, corners, trial)
    value, total = state.give * level, 0.0
    for corner in range(corners.tallies[COUNT]):
        away = corners.distances[corner]
        value, total = value + (away - level) ** 2 / 2, total + away - level
        for place in range(3):
            center = corners.order[corners.owners[corner, place]]
            pull = (away - level) / away * corners.weights[corner, place]
            put(
                slope,
                center,
                moved(row(slope, center), minus(row(trial, center), row(corners.points, corner)), pull),
            )
    for center in range(k):
        if center < state.fixed:
            put(slope, center, (0.0, 0.0, 0.0))
        elif outline.is_on_globe:
            up = row(trial, center)
            put(slope, center, moved(row(slope, center), up, -dot(row(slope, center), up)))
    slope[k, 0] = (state.give - total) / math.sqrt(k)
    corners.tallies[OPERATIONS] += 30 * (k + corners.tallies[COUNT])
    return float(value)


@jit.inner
def _accept(corners: Corners, state: _State, value: float) -> None:
    slot, k = state.counts[_STORED] % _MEMORY, len(state.strains)
    curvature = 0.0
    for center in range(k + 1):
        move = minus(row(state.trial, center), row(state.position, center))
        turn = minus(row(state.trial_slope, center), row(state.slope, center))
        put(state.moves[slot], center, move)
        put(state.turns[slot], center, turn)
        put(state.position, center, row(state.trial, center))
        put(state.slope, center, row(state.trial_slope, center))
        curvature += dot(move, turn)
    state.curvatures[slot] = curvature
    state.counts[_STORED] = state.counts[_STORED] + 1 if curvature > 0 else 0
    state.counts[_STEPS] += 1
    level = state.position[k, 0] / math.sqrt(k)
    state.numbers[_VALUE], state.numbers[_SQUARES] = value, 2 * (value - state.give * level)
    for center in range(k):
        state.strains[center] = 0.0
    for corner in range(corners.tallies[COUNT]):
        for place in range(3):
            share = min(max(corners.weights[corner, place], 0.0), 1.0)
            state.strains[corners.order[corners.owners[corner, place]]] += share * (
                corners.distances[corner] - level
            )


@jit.inner
def _choose_direction(state: _State) -> None:
    """The two loops of L-BFGS."""
    direction, stored = state.direction, state.counts[_STORED]
    for center in range(len(direction)):
        put(direction, center, times(row(state.slope, center), -1.0))
    oldest, scale = max(stored - _MEMORY, 0), 0.3
    for past in range(stored - 1, oldest - 1, -1):
        slot = past % _MEMORY
        state.shares[slot] = _product(state.moves[slot], direction) / state.curvatures[slot]
        _add(direction, state.turns[slot], -state.shares[slot])
        if past == stored - 1:
            scale = state.curvatures[slot] / _product(state.turns[slot], state.turns[slot])
    _add(direction, direction, scale - 1)
    for past in range(oldest, stored):
        slot = past % _MEMORY
        back = _product(state.turns[slot], direction) / state.curvatures[slot]
        _add(direction, state.moves[slot], state.shares[slot] - back)


@jit.reduction
def _product(a: Floats, b: Floats) -> float:
    total = 0.0
    for number in range(len(a)):
        total += a[number, 0] * b[number, 0] + a[number, 1] * b[number, 1] + a[number, 2] * b[number, 2]
    return total


@jit.inner
def _add(to: Floats, table: Floats, factor: float) -> None:
    for number in range(len(to)):
        put(to, number, moved(row(to, number), row(table, number), factor))
