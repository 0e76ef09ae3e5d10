"""Sets of numbers, one after another in one array."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from distbb import jit
from distbb.model.arrays import Flags, Floats, Ints

Ids = NDArray[np.unsignedinteger[Any]]  # unsigned, so that indexing with them tests for no negative

# In compiled code, where a literal or an unsigned argument would make numba compile a function again.
signed: Callable[[Any], int] = cast(Any, np.int64)


class Sets(NamedTuple):
    """Set `s` is `members[starts[s]:starts[s + 1]]`, in rising order, out of `range(universe)`."""

    starts: Ints
    members: Ids
    universe: int


class Matrix(NamedTuple):
    """A covering problem: the rows that each column holds, and the columns that hold each row."""

    columns: Sets
    rows: Sets


def matrix_of(columns: Sets) -> Matrix:
    return Matrix(columns, transpose(columns))


def loads_of(matrix: Matrix, prices: Floats) -> Floats:
    """For each column, the sum of its rows' prices."""
    rows = matrix.rows
    return np.bincount(rows.members, np.repeat(prices, sizes_of(rows)), rows.universe).astype(np.float64)


def sums_of(sets: Sets, values: Floats) -> Floats:
    """For each set, the sum of its members' values."""
    sums: Floats = np.add.reduceat(np.append(values[sets.members], 0.0), sets.starts[:-1]) * (
        sizes_of(sets) > 0
    )
    return sums


def heaviest_holders(matrix: Matrix, loads: Floats) -> Ints:
    """For each row, the column with the greatest load that holds it, or -1."""
    columns, order = matrix.columns, np.argsort(loads, kind="stable")
    ranks = np.full(columns.universe, -1)
    np.maximum.at(ranks, columns.members, np.repeat(np.argsort(order), sizes_of(columns)))
    holders: Ints = np.append(order, -1)[ranks]
    return holders


def distinct(*ids: Ints) -> Ints:
    """In rising order. Sorting is several times quicker than `np.unique`."""
    every = np.sort(np.concatenate(ids))
    return every[np.diff(every, prepend=-1) > 0]


def clusters_of(labels: Ids, count: int) -> Sets:
    """For each label, the places that have it."""
    return transpose(Sets(np.arange(len(labels) + 1), labels, count))


def singletons(count: int) -> Sets:
    return Sets(np.arange(count + 1), np.arange(count, dtype=np.uint32), count)


def from_sizes(sizes: Ints, members: Ids, universe: int) -> Sets:
    return Sets(np.concatenate([[0], np.cumsum(sizes)]), members, universe)


def count_of(sets: Sets) -> int:
    return len(sets.starts) - 1


def sizes_of(sets: Sets) -> Ints:
    return sets.starts[1:] - sets.starts[:-1]


def from_lists(lists: Sequence[Ids], universe: int) -> Sets:
    members = np.concatenate([np.empty(0, np.uint32), *lists])
    return from_sizes(np.array([len(each) for each in lists], np.int64), members, universe)


def joined(first: Sets, second: Sets) -> Sets:
    starts = np.concatenate([first.starts, first.starts[-1] + second.starts[1:]])
    return Sets(starts, np.concatenate([first.members, second.members]), first.universe)


def list_of(sets: Sets, index: int) -> Ids:
    return sets.members[sets.starts[index] : sets.starts[index + 1]]


def restrict(sets: Sets, kept_sets: Flags, kept_elements: Flags) -> Sets:
    """Both are numbered anew."""
    chosen = np.flatnonzero(kept_sets)
    starts, members = np.zeros(len(chosen) + 1, np.int64), np.empty(len(sets.members) + 1, np.uint32)
    _copy_members(sets, chosen, kept_elements, np.cumsum(kept_elements) - 1, starts, members)
    return Sets(starts, members[: starts[-1]].copy(), int(np.count_nonzero(kept_elements)))


def taken(sets: Sets, chosen: Ints) -> Sets:
    """In that order."""
    starts, every = np.zeros(len(chosen) + 1, np.int64), np.ones(sets.universe, np.bool_)
    members = np.empty(sizes_of(sets)[chosen].sum() + 1, np.uint32)
    _copy_members(sets, np.array(chosen, np.int64), every, np.arange(sets.universe), starts, members)
    return Sets(starts, members[:-1], sets.universe)


def transpose(sets: Sets) -> Sets:
    """For each element, the sets that hold it."""
    holders = Sets(np.zeros(sets.universe + 1, np.int64), np.empty_like(sets.members), count_of(sets))
    _fill_holders(sets, holders)
    return holders


def connected_parts(sets: Sets) -> Ints:
    """A number for each element, from 0 up, which it shares with those that a chain of sets links it to."""
    leaders = np.arange(sets.universe)
    _link(sets, leaders)
    numbers: Ints = (np.cumsum(leaders == np.arange(sets.universe)) - 1)[leaders]
    return numbers


@jit.entry
def _link(sets: Sets, leaders: Ints) -> None:
    """Union-find, in which an element points at a lower one."""
    for index in range(len(sets.starts) - 1):
        first = -1
        for member in members_of(sets, index):
            leader = leaders[member]
            while leaders[leader] != leader:
                leader = leaders[leader]
            first = leader if first < 0 else first
            leaders[max(first, leader)] = leaders[member] = first = min(first, leader)
    for element in range(len(leaders)):
        leaders[element] = leaders[leaders[element]]


@jit.entry
def _copy_members(sets: Sets, chosen: Ints, kept: Flags, numbers: Ints, starts: Ints, members: Ids) -> None:
    filled = np.uint64(0)
    for index in range(len(chosen)):
        for member in members_of(sets, chosen[index]):
            members[filled] = numbers[member]
            filled += np.uint64(kept[member])
        starts[index + 1] = filled


@jit.entry
def _fill_holders(sets: Sets, holders: Sets) -> None:
    """A counting sort, in which each start runs down from the end of its set."""
    for member in sets.members:
        holders.starts[member] += 1
    for element in range(sets.universe):
        holders.starts[element + 1] += holders.starts[element]
    for index in range(len(sets.starts) - 2, -1, -1):
        for member in members_of(sets, index):
            holders.starts[member] -= 1
            holders.members[np.uint64(holders.starts[member])] = index


@jit.expanded
def members_of(sets: Sets, index: int) -> Ids:
    """`list_of`, for compiled code."""
    return sets.members[sets.starts[index] : sets.starts[index + 1]]
