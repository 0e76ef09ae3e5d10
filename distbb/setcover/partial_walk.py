"""Local search for k columns that leave no more weight uncovered than is spare.

Some rows stay uncovered for good, so a swap is not forced, and penalties fade. A step takes an uncovered
row at random. It makes the best swap that covers it unless that loses weight, and else makes the row heavier.
"""

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.setcover import row_weighting as swaps
from distbb.setcover.losses import Losses
from distbb.setcover.row_weighting import OPEN, OPERATIONS, STEP, Walk
from distbb.sets.sparse import Sets, members_of
from distbb.work.steps import OPERATION, SLICE, Steps

_MEAN_WEIGHT = 1024
_RISES = 4  # that double a row's weight
_MOST_PATIENCE = 12  # steps for each open row between two fadings; each call draws its own


def plain_weights(losses: Losses) -> Ints:
    """Without penalties."""
    weights = np.where(losses.weights < np.inf, losses.weights, losses.spare + 1)
    scaled: Ints = np.ceil(weights * (_MEAN_WEIGHT * len(weights) / weights.sum())).astype(np.int64)
    return scaled


def lost_by(walk: Walk, losses: Losses) -> float:
    return float(losses.weights[walk.open_rows[: walk.tally[OPEN]]].sum())


def walk_within(walk: Walk, columns: Sets, rows: Sets, losses: Losses | None, work: float) -> Steps[bool]:
    """True if it reaches a cover within this much work."""
    if losses is None:
        return (yield from swaps.walk_on(walk, columns, rows, work))
    plain, each = plain_weights(losses), 100 * len(rows.members) + 3000 * len(losses.weights)
    while work > 0 and lost_by(walk, losses) > losses.spare:
        operations = int(min(work / OPERATION + 1, SLICE // 2, each / 4))
        done = 2e-5 + _wander(walk, columns, rows, plain, *losses, operations) * OPERATION
        work -= done
        yield done
    return lost_by(walk, losses) <= losses.spare


@jit.entry
def _wander(
    walk: Walk, columns: Sets, rows: Sets, plain: Ints, weights: Floats, spare: float, operations: int
) -> int:
    tally, patience = walk.tally, 1 + swaps.random_below(walk.tally, _MOST_PATIENCE)
    tally[OPERATIONS], since_fading = 0, 0
    while tally[OPERATIONS] < operations:
        tally[STEP], since_fading = tally[STEP] + 1, since_fading + 1
        tally[OPERATIONS] += 150 + len(walk.chosen)
        row = walk.open_rows[swaps.random_below(tally, tally[OPEN])]
        column, loss = swaps.best_column(walk, columns, members_of(rows, row))
        gain = _open_weight(walk, columns, column) - loss if column >= 0 else -1
        if gain <= 0:
            walk.weights[row] += plain[row] // _RISES + 1
        if gain >= 0:
            swaps.swap_in(walk, columns, swaps.slot_with(walk, columns, column, loss), column)
            lost = 0.0
            for other in walk.open_rows[: tally[OPEN]]:
                lost += weights[other]
            if lost <= spare:
                break
        if since_fading > patience * tally[OPEN]:
            since_fading = 0
            _fade(walk, plain)
    return int(tally[OPERATIONS])


@jit.inline
def _open_weight(walk: Walk, columns: Sets, column: int) -> int:
    weight = 0
    for row in members_of(columns, column):
        weight += walk.weights[row] * (walk.counts[row] == 0)
    return weight


@jit.inner
def _fade(walk: Walk, plain: Ints) -> None:
    for row in range(len(plain)):
        fall = (walk.weights[row] - plain[row] + 7) // 8
        walk.weights[row] -= fall
        if walk.counts[row] == 1:
            walk.losses[walk.owners[row]] -= fall
    walk.tally[OPERATIONS] += 2 * len(plain)
