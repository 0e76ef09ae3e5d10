"""A centre rolls around a point, and holds each neighbour along an arc of its way.

The plane and the sphere find those arcs, each in its own way. Here they are turned into sets.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.sets.inclusion import maximal
from distbb.sets.sparse import Ids, Matrix, from_sizes, matrix_of, restrict
from distbb.work.steps import OPERATION, Steps

ANGLE_SLACK = 1e-13  # rounding may never lose a cover, so each arc is widened by far more than its error


class Arcs(NamedTuple):
    """A centre at an angle from `enters[i]` to `leaves[i]` holds the point `neighbors[i]`."""

    neighbors: Ids
    enters: Floats
    leaves: Floats
    sorted_enters: Floats
    sorted_leaves: Floats


class Candidates(NamedTuple):
    """Set `c` has the next `sizes[c]` of `members`. It was found by rolling around `pivots[c]`."""

    sizes: Ints
    pivots: Ints
    members: Ids


# Given the points, a radius and the first pivot, it fills the candidates until they may overflow.
# It returns the next pivot, and the numbers of sets, members and operations.
Roll = Callable[[Floats, float, int, Arcs, Candidates], tuple[int, int, int, int]]


def maximal_sets(roll: Roll, points: Floats, radius: float) -> Steps[Matrix]:
    found = yield from _candidates(roll, points, radius)
    sets = from_sizes(found.sizes, found.members, len(points))
    kept = yield from maximal(sets, found.pivots)
    yield 3e-4 + 8 * len(sets.members) * OPERATION
    return matrix_of(restrict(sets, kept, np.ones(len(points), np.bool_)))


def _candidates(roll: Roll, points: Floats, radius: float) -> Steps[Candidates]:
    m = len(points)
    arcs = Arcs(np.empty(2 * m, np.uint32), *(np.empty(2 * m) for _ in range(4)))
    parts: list[tuple[Any, ...]] = []
    done, room = 0, 1 << 19
    while done < m or not parts:
        out = Candidates(
            np.empty(room // 8, np.int64),
            np.empty(room // 8, np.int64),
            np.empty(room, np.uint32),
        )
        done, sets, filled, operations = roll(points, radius, done, arcs, out)
        parts.append((out.sizes[:sets], out.pivots[:sets], out.members[:filled]))
        room *= 1 if sets else 4
        yield operations * OPERATION
    return Candidates(*(np.concatenate(column) for column in zip(*parts, strict=True)))


@jit.inline
def add_arc(arcs: Arcs, count: int, neighbor: int, enter: float, leave: float) -> int:
    """Returns the new count. An arc that ends before it begins is none."""
    if enter > leave:
        return count
    arcs.neighbors[count] = neighbor
    arcs.enters[count] = arcs.sorted_enters[count] = enter
    arcs.leaves[count] = arcs.sorted_leaves[count] = leave
    return count + 1


@jit.inner
def list_sets(
    arcs: Arcs, count: int, pivot: int, out: Candidates, sets: int, filled: int
) -> tuple[int, int, int]:
    """Adds at most `count` sets. Returns the new numbers of sets and members, and the operations."""
    _sort(arcs.sorted_enters, count)
    _sort(arcs.sorted_leaves, count)
    left, operations = 0, 130 * count
    for entered in range(count):
        angle = arcs.sorted_enters[entered]
        while arcs.sorted_leaves[left] < angle:
            left += 1
        # A set is worth keeping only if a point leaves it before the next one enters.
        if entered + 1 == count or arcs.sorted_leaves[left] < arcs.sorted_enters[entered + 1]:
            size = _list_members(arcs, count, angle, out.members, filled)
            out.sizes[sets], out.pivots[sets] = size, pivot
            sets, filled, operations = sets + 1, filled + size, operations + count
    return sets, filled, operations


@jit.inline
def has_room(out: Candidates, sets: int, filled: int, count: int) -> bool:
    return sets + count <= len(out.sizes) and filled + count * count <= len(out.members)


@jit.inline
def _list_members(arcs: Arcs, count: int, angle: float, members: Ids, start: int) -> int:
    end = start
    for arc in range(count):
        members[end] = arcs.neighbors[arc]
        end += (arcs.enters[arc] <= angle) & (angle <= arcs.leaves[arc])
    return end - start


@jit.inner
def _sort(values: Floats, count: int) -> None:
    """Shell sort, since numba's own sort takes seconds to compile."""
    stride = 1
    while stride < count // 6:
        stride = 3 * stride + 1
    while stride:
        for index in range(stride, count):
            value, place = values[index], index
            while place >= stride and values[place - stride] > value:
                values[place] = values[place - stride]
                place -= stride
            values[place] = value
        stride //= 3
