"""Row-weighting local search for k columns that cover every row.

Each step swaps one column. Rows that stay uncovered grow heavier until covering them pays.
"""

from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.model.arrays import Ints
from distbb.sets.sparse import Sets, count_of, members_of, signed
from distbb.work.steps import OPERATION, SLICE, Steps

_OPEN, _CHOSEN, _STEP, _RANDOM, _OPERATIONS, _NEWEST = range(6)


class Walk(NamedTuple):
    weights: Ints
    counts: Ints  # of the chosen columns that hold each row
    owners: Ints  # the sum of their slots, which names the slot when there is only one
    open_rows: Ints
    places: Ints  # of each open row in `open_rows`
    chosen: Ints  # the column in each slot, or -1
    losses: Ints  # the weight that each slot alone covers
    gains: Ints  # the open weight that each column holds
    moved: Ints  # the step at which each column last came or went
    tally: Ints


def start_walk(columns: Sets, rows: Sets, weights: Ints, wanted: Sets, seed: int) -> Walk:
    """Each slot starts with the column that holds most of its set in `wanted`. There must be a slot."""
    m, k, size = columns.universe, count_of(wanted), count_of(columns)
    walk = Walk(
        weights=weights,
        counts=np.zeros(m, np.int64),
        owners=np.zeros(m, np.int64),
        open_rows=np.arange(m),
        places=np.arange(m),
        chosen=np.full(k, -1),
        losses=np.zeros(k, np.int64),
        gains=np.add.reduceat(weights[columns.members], columns.starts[:-1]),
        moved=np.zeros(size, np.int64),
        tally=np.array([m, 0, 3, seed, 0, -1]),
    )
    _fill_slots(walk, columns, rows, wanted, np.zeros(size, np.int64))
    return walk


def is_cover(walk: Walk) -> bool:
    return bool(walk.tally[_OPEN] == 0)


def columns_in(walk: Walk) -> Ints:
    return np.unique(walk.chosen[walk.chosen >= 0])


def walk_on(walk: Walk, columns: Sets, rows: Sets, work: float) -> Steps[bool]:
    """True if it reaches a cover within this much work."""
    while work > 0 and not is_cover(walk):
        done = _wander(walk, columns, rows, int(min(work / OPERATION + 1, SLICE // 2))) * OPERATION
        work -= done
        yield done
    return is_cover(walk)


@jit.entry
def _fill_slots(walk: Walk, columns: Sets, rows: Sets, wanted: Sets, overlap: Ints) -> None:
    for slot in range(len(walk.chosen)):
        best = -1
        for row in members_of(wanted, slot):
            for column in members_of(rows, signed(row)):
                overlap[column] += walk.weights[row]
                if best < 0 or overlap[column] > overlap[best]:
                    best = column
        for row in members_of(wanted, slot):
            for column in members_of(rows, signed(row)):
                overlap[column] = 0
        if best >= 0:
            _add(walk, columns, rows, slot, best)


@jit.entry
def _wander(walk: Walk, columns: Sets, rows: Sets, operations: int) -> int:
    """Swaps columns until all rows are covered or the operations are spent. Returns those done."""
    tally = walk.tally
    tally[_OPERATIONS] = 0
    while tally[_OPEN] and tally[_OPERATIONS] < operations:
        tally[_STEP] += 1
        slot = _cheapest_slot(walk)
        if walk.chosen[slot] >= 0:
            _remove(walk, columns, rows, slot)
        tally[_RANDOM] = tally[_RANDOM] * 6364136223846793005 + 1442695040888963407
        row = walk.open_rows[((tally[_RANDOM] >> 33) & 0x7FFFFFFF) % tally[_OPEN]]
        _add(walk, columns, rows, slot, _best_column(walk, rows, row))
        tally[_NEWEST] = slot
        for row in walk.open_rows[: tally[_OPEN]]:
            walk.weights[row] += 1
            _shift_gains(walk, rows, row, signed(1))
        tally[_OPERATIONS] += 200 + 2 * len(walk.chosen)
    return int(tally[_OPERATIONS])


@jit.inline
def _cheapest_slot(walk: Walk) -> int:
    """An empty slot, or the one with the least loss but for the newest; of equals, the oldest."""
    best, least = 0, 1 << 62
    for slot in range(len(walk.chosen)):
        if walk.losses[slot] <= least:
            if walk.chosen[slot] < 0:
                return slot
            if slot != walk.tally[_NEWEST] and (
                walk.losses[slot] < least or walk.moved[walk.chosen[slot]] < walk.moved[walk.chosen[best]]
            ):
                best, least = slot, walk.losses[slot]
    return best


@jit.inline
def _best_column(walk: Walk, rows: Sets, row: int) -> int:
    """The column with the most gain that has not just left; of equals, the one that left first."""
    holders = members_of(rows, row)
    best, most = signed(holders[0]), -1
    for column in holders:
        gain = walk.gains[column]
        if gain < most or walk.moved[column] >= walk.tally[_STEP] - 2:
            continue
        if gain > most or walk.moved[column] < walk.moved[best]:
            best, most = signed(column), gain
    walk.tally[_OPERATIONS] += len(holders)
    return int(best)


@jit.inner
def _add(walk: Walk, columns: Sets, rows: Sets, slot: int, column: int) -> None:
    walk.chosen[slot], walk.moved[column] = column, walk.tally[_STEP]
    for row in members_of(columns, column):
        if walk.counts[row] == 0:
            walk.tally[_OPEN] -= 1
            last = walk.open_rows[walk.tally[_OPEN]]
            walk.open_rows[walk.places[row]], walk.places[last] = last, walk.places[row]
            walk.losses[slot] += walk.weights[row]
            _shift_gains(walk, rows, signed(row), -walk.weights[row])
        elif walk.counts[row] == 1:
            walk.losses[walk.owners[row]] -= walk.weights[row]
        walk.counts[row] += 1
        walk.owners[row] += slot


@jit.inner
def _remove(walk: Walk, columns: Sets, rows: Sets, slot: int) -> None:
    column = walk.chosen[slot]
    walk.losses[slot], walk.moved[column] = 0, walk.tally[_STEP]
    for row in members_of(columns, column):
        walk.counts[row] -= 1
        walk.owners[row] -= slot
        if walk.counts[row] == 0:
            walk.open_rows[walk.tally[_OPEN]], walk.places[row] = row, walk.tally[_OPEN]
            walk.tally[_OPEN] += 1
            _shift_gains(walk, rows, signed(row), walk.weights[row])
        elif walk.counts[row] == 1:
            walk.losses[walk.owners[row]] += walk.weights[row]


@jit.inline
def _shift_gains(walk: Walk, rows: Sets, row: int, change: int) -> None:
    holders = members_of(rows, row)
    for column in holders:
        walk.gains[column] += change
    walk.tally[_OPERATIONS] += 15 + len(holders) // 2
