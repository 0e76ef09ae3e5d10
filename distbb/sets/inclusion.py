"""Which sets lie in which others."""

import numpy as np

from distbb import jit
from distbb.model.arrays import Flags, Ints
from distbb.sets.sparse import Ids, Sets, count_of, from_sizes, members_of, signed, sizes_of
from distbb.work.steps import OPERATION, SLICE, Steps

_WIDEST = 60  # sets for each element
_WORDS = 4  # of a set's signature, in which each member sets one bit


def is_too_wide_to_compare(sets: Sets) -> bool:
    """Each set is compared with all that hold one of its members, which then costs far more than it saves."""
    count = count_of(sets)
    return count > 10_000 and count > _WIDEST * sets.universe


def maximal(sets: Sets, anchors: Ints) -> Steps[Flags]:
    """The sets that lie in no other, and one of each group of equals. Set `s` holds `anchors[s]`."""
    order = np.argsort(-sizes_of(sets), kind="stable")
    room = np.bincount(sets.members, minlength=sets.universe)
    holders = from_sizes(room, np.empty_like(sets.members), len(order))
    ends, signatures = holders.starts[:-1].copy(), signatures_of(sets)
    kept = np.zeros(len(order), np.bool_)
    done = 0
    while done < len(order):
        done, operations = _keep_maximal(sets, anchors, order, done, holders, ends, signatures, kept)
        yield operations * OPERATION
    return kept


def drop_nested(sets: Sets, holders: Sets, inner: bool) -> Steps[Ints]:
    """Of two sets, one in the other, drops the `inner` or the outer one in favour of the other, its heir.

    A set that is left is its own heir. `holders` is the transpose of `sets`, none of which may be empty.
    """
    heirs, signatures = np.arange(count_of(sets)), signatures_of(sets)
    done = 0
    while done < len(heirs):
        done, operations = _drop_nested(sets, holders, signatures, inner, done, heirs)
        yield operations * OPERATION
    return last_heirs(heirs)


def last_heirs(heirs: Ints) -> Ints:
    """Follows each chain of heirs to the set that is left."""
    while ((later := heirs[heirs]) != heirs).any():
        heirs = later
    return heirs


def signatures_of(sets: Sets) -> Ids:
    signatures = np.zeros((count_of(sets), _WORDS), np.uint64)
    _sign(sets, signatures)
    return signatures


@jit.entry
def _sign(sets: Sets, signatures: Ids) -> None:
    for index in range(len(signatures)):
        for member in members_of(sets, index):
            signatures[index, (member >> 6) & (_WORDS - 1)] |= np.uint64(1) << np.uint64(member & 63)


@jit.entry
def _keep_maximal(
    sets: Sets, anchors: Ints, order: Ints, done: int, holders: Sets, ends: Ints, signatures: Ids, kept: Flags
) -> tuple[int, int]:
    """Larger sets come first, so a set is maximal unless one of those kept so far holds it."""
    operations = 0
    while done < len(order) and operations < SLICE:
        index = order[done]
        members = members_of(sets, index)
        kept[index] = True
        # The smallest first: a set that lies in another is seldom much smaller.
        for place in range(ends[anchors[index]] - 1, holders.starts[anchors[index]] - 1, -1):
            operations += 3
            if lies_in(sets, signatures, index, signed(holders.members[np.uint64(place)])):
                kept[index] = False
                break
        if kept[index]:
            for member in members:
                holders.members[ends[member]] = index
                ends[member] += 1
        done, operations = done + 1, operations + 50 + 6 * len(members)
    return done, operations


@jit.entry
def _drop_nested(
    sets: Sets, holders: Sets, signatures: Ids, inner: bool, done: int, heirs: Ints
) -> tuple[int, int]:
    operations = 0
    while done < len(heirs) and operations < SLICE:
        others = members_of(holders, rarest_member(sets, holders, done))
        for other in others:
            if (
                lies_in(sets, signatures, done, signed(other))
                and heirs[done] == done
                and heirs[other] == other
            ):
                dropped, heir = (done, signed(other)) if inner else (signed(other), done)
                heirs[dropped] = heir
        done, operations = done + 1, operations + 30 + 2 * len(others) + 4 * len(members_of(sets, done))
    return done, operations


@jit.inline
def rarest_member(sets: Sets, holders: Sets, index: int) -> int:
    rarest, fewest = 0, 1 << 62
    for member in members_of(sets, index):
        if holders.starts[member + 1] - holders.starts[member] < fewest:
            rarest, fewest = signed(member), holders.starts[member + 1] - holders.starts[member]
    return rarest


@jit.inline
def lies_in(sets: Sets, signatures: Ids, small: int, large: int) -> bool:
    outside = np.uint64(0)
    for word in range(_WORDS):
        outside |= signatures[np.uint64(small), word] & ~signatures[np.uint64(large), word]
    if outside or small == large:
        return False
    place, end = sets.starts[large], sets.starts[large + 1]
    for member in members_of(sets, small):
        while place < end and sets.members[place] < member:
            place += 1
        if place == end or sets.members[place] != member:
            return False
    return True
