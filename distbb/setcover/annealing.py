"""Simulated annealing for the k columns that hold most weight.

A move takes one column out and draws another, each with odds that grow exponentially with the weight that it
would add. The candidates hold one row: mostly one of the column that left, and else one that is uncovered.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.setcover.row_weighting import OPERATIONS, random_below
from distbb.setcover.smoothed_prices import load_of
from distbb.sets.sparse import Matrix, Sets, members_of, signed
from distbb.work.steps import OPERATION, SLICE, Steps

_STAGES = 50  # of temperature
_MOST_CANDIDATES = 48  # in one move
_NEAR_MOVES = 4  # for each move to an uncovered row
_DRAWS = 20  # of rows, to find an uncovered one
_HOPELESS = 12.0  # temperatures under the best candidate, where no luck helps


class _State(NamedTuple):
    weights: Floats
    uncovered: Floats  # each row's weight, or 0 if it is covered
    counts: Ints  # of the chosen columns that hold each row
    chosen: Ints
    losses: Floats  # what each alone held when it last moved
    best: Ints
    held: Floats  # by the chosen columns, and by the best
    tally: Ints


def annealed(
    matrix: Matrix, weights: Floats, start: Ints, heat: tuple[float, float], work: float, seed: int
) -> Steps[Ints]:
    """The best columns that it meets while it cools from the first `heat` to the second, in weight."""
    columns = matrix.columns
    held = [columns.members[columns.starts[column] : columns.starts[column + 1]] for column in start]
    counts = np.bincount(np.concatenate(held), minlength=len(weights))
    uncovered = np.where(counts, 0.0, weights)
    tally = np.array([0, 0, seed, 0])
    state = _State(
        weights.copy(),
        uncovered,
        counts,
        start.copy(),
        np.zeros(len(start)),
        start.copy(),
        np.zeros(2),
        tally,
    )
    stages = max(_STAGES, math.ceil(2 * work / (SLICE * OPERATION)))
    for temperature in np.geomspace(*heat, stages).tolist():
        yield 1e-5 + _move(state, *matrix, temperature, int(work / stages / OPERATION) + 1) * OPERATION
    return np.unique(state.best)


@jit.entry
def _move(state: _State, columns: Sets, rows: Sets, temperature: float, operations: int) -> int:
    tally, held = state.tally, state.held
    tally[OPERATIONS] = 0
    while tally[OPERATIONS] < operations:
        slot = random_below(tally, len(state.chosen))
        is_far = not random_below(tally, signed(_NEAR_MOVES + 1))
        for _ in range(_DRAWS if is_far else 0):
            other = random_below(tally, len(state.chosen))
            slot = other if state.losses[other] < state.losses[slot] else slot
        members = members_of(columns, state.chosen[slot])
        row = signed(members[random_below(tally, len(members))])
        for _ in range(_DRAWS if is_far else 0):
            other = random_below(tally, len(state.counts))
            row = other if state.uncovered[other] > state.uncovered[row] else row
        for member in members:
            state.counts[member] -= 1
            state.uncovered[member] = state.weights[member] * (state.counts[member] == 0)
        loss = load_of(columns, state.chosen[slot], state.uncovered)
        column, gain = _drawn(state, columns, rows, row, state.chosen[slot], loss, temperature)
        for member in members_of(columns, column):
            state.counts[member] += 1
            state.uncovered[member] = 0.0
        state.chosen[slot], state.losses[slot] = column, gain
        held[0] += gain - loss
        if held[0] > held[1]:
            held[1] = held[0]
            for slot in range(len(state.chosen)):
                state.best[slot] = state.chosen[slot]
            tally[OPERATIONS] += len(state.chosen) // 4
        tally[OPERATIONS] += 150 + 4 * len(members) + 10 * _DRAWS * is_far
    return int(tally[OPERATIONS])


@jit.inline
def _drawn(
    state: _State, columns: Sets, rows: Sets, row: int, present: int, loss: float, temperature: float
) -> tuple[int, float]:
    """The greatest of the gains plus Gumbel noise is a draw from Boltzmann's distribution."""
    tally, candidates = state.tally, members_of(rows, row)
    best, best_gain, best_score = present, loss, loss + temperature * _noise(tally)
    stride = len(candidates) // _MOST_CANDIDATES + 1
    for place in range(random_below(tally, stride), len(candidates), stride):
        column = signed(candidates[place])
        gain = load_of(columns, column, state.uncovered)
        tally[OPERATIONS] += 15 + (columns.starts[column + 1] - columns.starts[column]) // 2
        if column != present and gain + _HOPELESS * temperature > best_score:
            score = gain + temperature * _noise(tally)
            if score > best_score:
                best, best_gain, best_score = column, gain, score
    return best, best_gain


@jit.inline
def _noise(tally: Ints) -> float:
    return -math.log(-math.log((random_below(tally, signed(1 << 30)) + 0.5) / (1 << 30)))
