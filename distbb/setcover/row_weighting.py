"""Row-weighting local search for k columns that cover every row.

Each step takes an uncovered row at random, and makes the best of all swaps that cover it. Rows that stay
uncovered grow heavier until covering them pays. It follows the vertex-weighting tabu search of Zhang, Lü,
Su, Li, Fang and Ma (IJCAI 2020).
"""

from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.model.arrays import Ints
from distbb.sets.sparse import Ids, Sets, count_of, members_of, signed
from distbb.work.steps import OPERATION, SLICE, Steps

OPEN, STEP, _RANDOM, OPERATIONS, _NEWEST = range(5)
_MOST_CANDIDATES = 400  # columns in one step
_HEAVY = 1 << 46  # more than the weight of any column
_NEVER = 1 << 60


class Walk(NamedTuple):
    """Two further slots, whose loss is `_NEVER`, own the uncovered rows and those that are covered twice."""

    weights: Ints
    counts: Ints  # of the chosen columns that hold each row
    slot_sums: Ints  # of those columns, which names the slot when there is only one
    owners: Ids  # the slot that alone covers each row
    open_rows: Ints
    places: Ints  # of each open row in `open_rows`
    chosen: Ints  # the column in each slot, or -1
    losses: Ints  # the weight that each slot alone covers
    shared: Ints  # how much of that the column on trial holds too
    moved: Ints  # the step at which each column last came or went
    tally: Ints


def start_walk(columns: Sets, rows: Sets, weights: Ints, wanted: Sets, seed: int) -> Walk:
    """Each slot starts with the column that holds most of its set in `wanted`. There must be a slot."""
    m, k, size = columns.universe, count_of(wanted), count_of(columns)
    walk = Walk(
        weights=weights,
        counts=np.zeros(m, np.int64),
        slot_sums=np.zeros(m, np.int64),
        owners=np.full(m, k, np.uint32),
        open_rows=np.arange(m),
        places=np.arange(m),
        chosen=np.full(k, -1),
        losses=np.repeat([0, _NEVER], [k, 2]),
        shared=np.zeros(k + 2, np.int64),
        moved=np.zeros(size, np.int64),
        tally=np.array([m, 3, seed, 0, 0]),
    )
    _fill_slots(walk, columns, rows, wanted, np.zeros(size, np.int64))
    return walk


def is_cover(walk: Walk) -> bool:
    return bool(walk.tally[OPEN] == 0)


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
def retire_cheapest(walk: Walk, columns: Sets) -> int:
    """Takes away the slot that alone covers least, and those that are empty. Returns how many are left."""
    cheapest, left = signed(0), 0
    for slot in range(len(walk.chosen)):
        walk.losses[slot] = _NEVER if walk.chosen[slot] < 0 else walk.losses[slot]
        cheapest = slot if walk.losses[slot] < walk.losses[cheapest] else cheapest
        left += walk.chosen[slot] >= 0
    _remove(walk, columns, cheapest)
    walk.chosen[cheapest], walk.losses[cheapest] = -1, _NEVER
    return left - 1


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
            _add(walk, columns, slot, best)


@jit.entry
def _wander(walk: Walk, columns: Sets, rows: Sets, operations: int) -> int:
    """Swaps columns until all rows are covered or the operations are spent. Returns those done."""
    tally = walk.tally
    tally[OPERATIONS] = 0
    while tally[OPEN] and tally[OPERATIONS] < operations:
        tally[STEP] += 1
        candidates = members_of(rows, walk.open_rows[random_below(tally, tally[OPEN])])
        walk.losses[tally[_NEWEST]] += _HEAVY  # so that it stays
        column, loss = best_column(walk, columns, candidates)
        slot = slot_with(walk, columns, column, loss) if column >= 0 else -1
        walk.losses[tally[_NEWEST]] -= _HEAVY
        if slot >= 0:
            swap_in(walk, columns, slot, column)
            tally[_NEWEST] = slot
        for row in walk.open_rows[: tally[OPEN]]:
            walk.weights[row] += 1
        tally[OPERATIONS] += 250 + len(walk.chosen) // 2 + tally[OPEN]
    return int(tally[OPERATIONS])


@jit.inline
def random_below(tally: Ints, limit: int) -> int:
    tally[_RANDOM] = tally[_RANDOM] * 6364136223846793005 + 1442695040888963407
    return int(((tally[_RANDOM] >> 33) & 0x7FFFFFFF) % limit)


@jit.inline
def best_column(walk: Walk, columns: Sets, candidates: Ids) -> tuple[int, int]:
    """The one whose best swap leaves least weight uncovered, and the loss of the slot that it would take.

    Of equals, the one that left first. It is -1 if all have just left.
    """
    uncovered, cheapest = len(walk.chosen), _NEVER
    for slot in range(len(walk.losses)):
        cheapest, walk.shared[slot] = min(cheapest, walk.losses[slot]), 0
    stride = len(candidates) // _MOST_CANDIDATES + 1
    best, best_loss, best_change, zero = -1, 0, _NEVER, 0
    for place in range(random_below(walk.tally, stride) if stride > 1 else 0, len(candidates), stride):
        column = signed(candidates[place])
        if walk.moved[column] == walk.tally[STEP] - 1:
            continue
        zero += _HEAVY  # what earlier columns left in `shared` is below this, so it needs no clearing
        members, least = members_of(columns, column), cheapest - zero
        for row in members:
            owner = walk.owners[row]
            walk.shared[owner] = shared = max(walk.shared[owner], zero) + walk.weights[row]
            least = min(least, walk.losses[owner] - shared)
        change = least + 2 * zero - walk.shared[uncovered]
        if change < best_change or (change == best_change and walk.moved[column] < walk.moved[best]):
            best, best_loss, best_change = column, least + zero, change
        walk.tally[OPERATIONS] += 10 + 2 * len(members)
    return best, best_loss


@jit.inline
def slot_with(walk: Walk, columns: Sets, column: int, loss: int) -> int:
    """One that would lose no more than this, were the column added: empty, or else the oldest."""
    members, best, oldest = members_of(columns, column), -1, _NEVER
    for row in members:
        walk.losses[walk.owners[row]] -= walk.weights[row]
    for slot in range(len(walk.chosen)):
        if walk.losses[slot] <= loss:
            since = walk.moved[walk.chosen[slot]] if walk.chosen[slot] >= 0 else -1
            if since < oldest:
                best, oldest = slot, since
    for row in members:
        walk.losses[walk.owners[row]] += walk.weights[row]
    walk.tally[OPERATIONS] += 10 * len(members)
    return best


@jit.inline
def swap_in(walk: Walk, columns: Sets, slot: int, column: int) -> None:
    if walk.chosen[slot] >= 0:
        _remove(walk, columns, slot)
    _add(walk, columns, slot, column)


@jit.inner
def _add(walk: Walk, columns: Sets, slot: int, column: int) -> None:
    walk.chosen[slot], walk.moved[column] = column, walk.tally[STEP]
    for row in members_of(columns, column):
        if walk.counts[row] == 0:
            walk.tally[OPEN] -= 1
            last = walk.open_rows[walk.tally[OPEN]]
            walk.open_rows[walk.places[row]], walk.places[last] = last, walk.places[row]
            walk.losses[slot] += walk.weights[row]
            walk.owners[row] = slot
        elif walk.counts[row] == 1:
            walk.losses[walk.owners[row]] -= walk.weights[row]
            walk.owners[row] = len(walk.chosen) + 1
        walk.counts[row] += 1
        walk.slot_sums[row] += slot


@jit.inner
def _remove(walk: Walk, columns: Sets, slot: int) -> None:
    column = walk.chosen[slot]
    walk.losses[slot], walk.moved[column] = 0, walk.tally[STEP]
    for row in members_of(columns, column):
        walk.counts[row] -= 1
        walk.slot_sums[row] -= slot
        if walk.counts[row] == 0:
            walk.open_rows[walk.tally[OPEN]], walk.places[row] = row, walk.tally[OPEN]
            walk.tally[OPEN] += 1
            walk.owners[row] = len(walk.chosen)
        elif walk.counts[row] == 1:
            walk.owners[row] = walk.slot_sums[row]
            walk.losses[walk.slot_sums[row]] += walk.weights[row]
