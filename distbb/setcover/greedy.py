"""The greedy cover: again and again, the column that adds most weight."""

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.setcover.smoothed_prices import load_of, loads_in
from distbb.sets.sparse import Sets, members_of, signed
from distbb.work.steps import OPERATION, SLICE, Steps

_TAKEN, _OPERATIONS = range(2)


def greedy_columns(columns: Sets, weights: Floats, count: int, spare: float = 0.0) -> Steps[Ints]:
    """At most `count`, and no more than leave the `spare` weight uncovered.

    Gains only fall, so a column is looked at again only when its last known gain is the best.
    """
    gains, uncovered = (yield from loads_in(columns, weights)), weights.copy()
    heap, chosen = np.argsort(-gains, kind="stable"), np.empty(min(count, len(gains)), np.int64)
    tally, excess = np.array([0, SLICE]), float(weights.sum() - spare)
    while tally[_OPERATIONS] >= SLICE:
        excess = _take(columns, uncovered, gains, heap, chosen, tally, excess)
        yield 2e-5 + float(tally[_OPERATIONS]) * OPERATION
    return chosen[: tally[_TAKEN]]


@jit.entry
def _take(
    columns: Sets, uncovered: Floats, gains: Floats, heap: Ints, chosen: Ints, tally: Ints, excess: float
) -> float:
    """Returns how much more than is spare stays uncovered."""
    tally[_OPERATIONS] = 0
    while tally[_TAKEN] < len(chosen) and excess > 0 and gains[heap[0]] > 0 and tally[_OPERATIONS] < SLICE:
        column = heap[0]
        rows, gain = members_of(columns, column), load_of(columns, column, uncovered)
        if gain >= gains[column]:
            for row in rows:
                uncovered[row] = 0.0
            chosen[tally[_TAKEN]], excess, gain = column, excess - gain, 0.0
            tally[_TAKEN] += 1
        gains[column] = gain
        _sink_top(heap, gains)
        tally[_OPERATIONS] += 300 + len(rows)
    return excess


@jit.inline
def _sink_top(heap: Ints, gains: Floats) -> None:
    place, column = signed(0), heap[0]
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        child += child + 1 < len(heap) and gains[heap[child + 1]] > gains[heap[child]]
        if gains[heap[child]] <= gains[column]:
            break
        heap[place], place = heap[child], child
    heap[place] = column
