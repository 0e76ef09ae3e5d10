"""The pairs of a point and a site that lie within some reach, from matrix products.

A list holds lower bounds on the squared distances. The pairs in doubt at a radius are measured exactly, so
what is read from a list depends neither on its reach nor on the processor's way of multiplying.
"""

from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.distances import squared_distance
from distbb.balls.norms import widened
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids, Sets, signed
from distbb.spaces.euclidean.products import Rounded, Singles, doubts, product_work, products
from distbb.work.steps import OPERATION, SLICE, Steps

TILE = 1024  # points and sites in one matrix product, which then stays in the cache


class Side(NamedTuple):
    """The points, or the sites."""

    points: Floats
    rounded: Rounded


class Pairs(NamedTuple):
    these: Ids
    those: Ids
    lows: Singles

    def reversed(self) -> "Pairs":
        return Pairs(self.those, self.these, self.lows)


class Lists(NamedTuple):
    """Row `i` of `points` has the rows `others[starts[i]:starts[i + 1]]` of `other_points`, in any order."""

    points: Floats
    other_points: Floats
    doubts: Floats
    other_doubts: Floats
    starts: Ints
    others: Ids
    lows: Singles


def pairs_in_tile(these: Side, ids: Ints, those: Side, first: int, reach: float) -> tuple[Pairs, float]:
    """Between these rows and a tile of the others from `first` on. Also returns the work."""
    n, rows, tile = (
        these.points.shape[1],
        these.rounded.part(ids),
        those.rounded.part(slice(first, first + TILE)),
    )
    table = products(rows, tile)
    rooms = np.empty((2, table.size), np.uint32)
    pairs = Pairs(rooms[0], rooms[1], np.empty(table.size, np.float32))
    count = _gather(table, rows.lows, tile.lows, ids, first, widened(reach, n + 2), pairs)
    work = product_work(table.size, n) + 10 * count * OPERATION
    return Pairs(pairs.these[:count].copy(), pairs.those[:count].copy(), pairs.lows[:count].copy()), work


def lists_of(these: Side, those: Side, parts: list[Pairs]) -> Steps[Lists]:
    ends = np.zeros(len(these.points) + 1, np.int64)
    for pairs in parts:
        _count(pairs, ends)
    np.cumsum(ends, out=ends)
    others, lows = np.empty(ends[-1], np.uint32), np.empty(ends[-1], np.float32)
    lists = Lists(
        these.points, those.points, doubts(these.rounded), doubts(those.rounded), ends, others, lows
    )
    for pairs in parts:
        _enter(pairs, lists)
        yield 1e-5 + 8 * len(pairs.lows) * OPERATION
    return lists


def within(lists: Lists, ids: Ints, length: float) -> Steps[Sets]:
    """For each of these rows, the others within the length, in any order. Rounding never takes from them."""
    room, done = int((lists.starts[ids + 1] - lists.starts[ids]).sum()), 0
    sets = Sets(np.zeros(len(ids) + 1, np.int64), np.empty(room + 1, np.uint32), len(lists.other_points))
    while done < len(ids):
        done, operations = _filter(lists, ids, done, widened(length, lists.points.shape[1]), sets)
        yield 2e-5 + operations * OPERATION
    return sets._replace(members=sets.members[: sets.starts[-1]])


@jit.entry
def _gather(
    table: Singles, lows: Floats, other_lows: Floats, ids: Ints, first: int, reach2: float, pairs: Pairs
) -> int:
    count = 0
    for place in range(len(ids)):
        for column in range(table.shape[1]):
            low = lows[place] + other_lows[column] - 2.0 * table[place, column]
            if not low > reach2:
                pairs.these[count], pairs.those[count] = ids[place], first + column
                pairs.lows[count], count = low * (1 - 2.0**-22) if low > 1e-30 else 0.0, count + 1
    return count


@jit.entry
def _count(pairs: Pairs, ends: Ints) -> None:
    for row in pairs.these:
        ends[row] += 1


@jit.entry
def _enter(pairs: Pairs, lists: Lists) -> None:
    """Each start runs down from the end of its list."""
    for pair in range(len(pairs.lows)):
        lists.starts[pairs.these[pair]] = place = lists.starts[pairs.these[pair]] - 1
        lists.others[place], lists.lows[place] = pairs.those[pair], pairs.lows[pair]


@jit.entry
def _filter(lists: Lists, ids: Ints, done: int, reach2: float, sets: Sets) -> tuple[int, int]:
    operations, filled = 0, sets.starts[done]
    while done < len(ids) and operations < SLICE:
        row = ids[done]
        surely = reach2 - lists.doubts[row]
        for place in range(lists.starts[row], lists.starts[row + 1]):
            other, low = signed(lists.others[place]), lists.lows[place]
            is_in = low <= reach2
            if is_in & (low + lists.other_doubts[other] >= surely):
                is_in = squared_distance(lists.points, row, lists.other_points, other) <= reach2
                operations += lists.points.shape[1]
            sets.members[filled], filled = other, filled + is_in
        operations += 2 * (lists.starts[row + 1] - lists.starts[row]) + 10
        sets.starts[done + 1], done = filled, done + 1
    return done, operations
