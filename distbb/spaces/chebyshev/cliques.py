"""The maximal cliques of a graph, by Bron and Kerbosch's search with pivots. It can be paused.

Each point in turn is the root. A node has a *clique*, *candidates* that are linked to all of it, and *tried*
points that are too, but whose cliques have been listed already. All of these are rows of bits.
"""

from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.jit.bits import count_bits, lowest_bit
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids, signed

ROOT, SETS, FILLED, _LEVEL, _FIRST_WORD, _WORDS_END, _GUESSES_LEFT, _OPERATIONS = range(8)
_OUTPUT = 2**17  # entries between two pauses


class Listing(NamedTuple):
    """`cliques`, `candidates`, `tried`, `branches` and `loads` have a row for each level of the path."""

    neighbors: Ints
    prices: Floats
    least_loads: Floats  # as wanted, and for the root in hand
    guesses: int  # the dead ends after which a root is left, or 0 for a full list
    cliques: Ints
    candidates: Ints
    tried: Ints
    branches: Ints
    loads: Floats
    unpaid: Ints  # two rows of bits, for the bound
    residues: Floats  # of the prices, for the bound
    color: Ints  # the points of one, for the bound
    cursor: Ints
    sizes: Ints
    members: Ids


def make_listing(neighbors: Ints, prices: Floats, least_load: float, guesses: int) -> Listing:
    m, words = neighbors.shape
    depth = int(np.bitwise_count(neighbors.view(np.uint64)).sum(axis=1).max(initial=0)) + 2
    cliques, candidates, tried, branches = np.empty((4, depth, words), np.int64)
    cursor = np.zeros(8, np.int64)
    cursor[_LEVEL] = -1
    return Listing(
        neighbors,
        prices,
        np.full(2, float(least_load)),
        guesses,
        cliques,
        candidates,
        tried,
        branches,
        loads=np.empty(depth),
        unpaid=np.empty((2, words), np.int64),
        residues=np.empty(m),
        color=np.empty(m, np.int64),
        cursor=cursor,
        sizes=np.empty(_OUTPUT, np.int64),
        members=np.empty(_OUTPUT + m, np.uint32),
    )


@jit.entry
def list_cliques(state: Listing, operations: int) -> tuple[bool, int]:
    """Fills the output anew, for about so many operations. Returns whether it ended, and those spent."""
    listing = jit.reference(state)
    cursor = listing.cursor
    cursor[SETS] = cursor[FILLED] = cursor[_OPERATIONS] = 0
    while cursor[_OPERATIONS] < operations and cursor[FILLED] < len(listing.sizes):
        level = cursor[_LEVEL]
        if level >= 0:
            point = _next_branch(listing, level)
            if point < 0:
                cursor[_LEVEL] -= 1
                continue
            _make_child(listing, level, point)
        elif cursor[ROOT] < len(listing.prices):
            _make_root(listing, cursor[ROOT])
            cursor[ROOT] += 1
        else:
            return True, cursor[_OPERATIONS]
        if _can_be_heavy(listing, level + 1) and _find_branches(listing, level + 1):
            cursor[_LEVEL] += 1
        else:
            cursor[_GUESSES_LEFT] -= 1
    return False, cursor[_OPERATIONS]


@jit.inner
def _make_root(listing: Listing, root: int) -> None:
    """The earlier roots are the tried points. Only the words that hold a neighbour are used below."""
    cursor, row, own = listing.cursor, listing.neighbors[root], root >> 6
    first, end = 0, len(row)
    while first < own and not row[first]:
        first += 1
    while end > own + 1 and not row[end - 1]:
        end -= 1
    for word in range(first, end):
        earlier = 0 if listing.guesses or word > own else -1 if word < own else ~(-1 << (root & 63))
        listing.candidates[0, word], listing.tried[0, word] = row[word] & ~earlier, row[word] & earlier
        listing.cliques[0, word] = 0
    listing.cliques[0, own], listing.loads[0] = 1 << (root & 63), listing.prices[root]
    cursor[_FIRST_WORD], cursor[_WORDS_END], cursor[_GUESSES_LEFT] = first, end, listing.guesses or 1 << 62
    listing.least_loads[1] = listing.least_loads[0]
    cursor[_OPERATIONS] += len(row) + 30


@jit.inner
def _next_branch(listing: Listing, level: int) -> int:
    """The one with the highest price, or -1."""
    best, highest, cursor = -1, -1.0, listing.cursor
    for word in range(cursor[_FIRST_WORD], cursor[_WORDS_END] if cursor[_GUESSES_LEFT] > 0 else 0):
        bits = listing.branches[level, word]
        while bits:
            point, bits = 64 * word + lowest_bit(bits), bits & (bits - 1)
            if listing.prices[point] > highest:
                best, highest = point, listing.prices[point]
    return best


@jit.inner
def _make_child(listing: Listing, level: int, point: int) -> None:
    """The point joins the child's clique, and counts as tried in the parent."""
    own, bit, child = point >> 6, 1 << (point & 63), level + 1
    for word in range(listing.cursor[_FIRST_WORD], listing.cursor[_WORDS_END]):
        listing.cliques[child, word] = listing.cliques[level, word]
        listing.candidates[child, word] = listing.candidates[level, word] & listing.neighbors[point, word]
        listing.tried[child, word] = listing.tried[level, word] & listing.neighbors[point, word]
    listing.cliques[child, own] |= bit
    listing.loads[child] = listing.loads[level] + listing.prices[point]
    listing.branches[level, own] &= ~bit
    listing.candidates[level, own] &= ~bit
    listing.tried[level, own] |= bit
    listing.cursor[_OPERATIONS] += 60 + 8 * (listing.cursor[_WORDS_END] - listing.cursor[_FIRST_WORD])


@jit.inner
def _can_be_heavy(listing: Listing, level: int) -> bool:
    """Splits the candidates' prices among colours, which are sets of points with no link between them.

    A clique has at most one point of each colour, so it gains at most the sum of the colours' shares.
    """
    lacking, total = listing.least_loads[1] - listing.loads[level], 0.0
    if lacking <= 0:
        return True
    for word in range(listing.cursor[_FIRST_WORD], listing.cursor[_WORDS_END]):
        bits, priced = listing.candidates[level, word], 0
        listing.cursor[_OPERATIONS] += 2 * count_bits(bits)
        while bits:
            point = 64 * word + lowest_bit(bits)
            listing.residues[point], total = listing.prices[point], total + listing.prices[point]
            priced, bits = priced | (bits & -bits) * (listing.prices[point] > 0), bits & (bits - 1)
        listing.unpaid[0, word] = priced
    if total < lacking:
        return False
    while lacking > 0:
        share = _take_color(listing)
        if share == 0:
            return False
        lacking -= share * (1 + 1e-12)
    return True


@jit.inline
def _take_color(listing: Listing) -> float:
    """A colour among the unpaid points takes the least of their residues from each. 0 if there are none."""
    unpaid, end, size, share = listing.unpaid, listing.cursor[_WORDS_END], 0, 0.0
    for word in range(listing.cursor[_FIRST_WORD], end):
        unpaid[1, word] = unpaid[0, word]
    for word in range(listing.cursor[_FIRST_WORD], end):
        while unpaid[1, word]:
            point = 64 * word + lowest_bit(unpaid[1, word])
            unpaid[1, word] &= unpaid[1, word] - 1
            for later in range(word, end):
                unpaid[1, later] &= ~listing.neighbors[point, later]
            share = min(share, listing.residues[point]) if size else listing.residues[point]
            listing.color[size], size = point, size + 1
    for point in listing.color[:size]:
        listing.residues[point] -= share
        unpaid[0, point >> 6] &= ~(signed(listing.residues[point] <= 0) << (point & 63))
    listing.cursor[_OPERATIONS] += (size + 1) * (end - listing.cursor[_FIRST_WORD] + 10)
    return share


@jit.inner
def _find_branches(listing: Listing, level: int) -> bool:
    """False if there are none. The clique is then written, unless a tried point could join it.

    A maximal clique holds the pivot or a point that is not linked to it, so only those need a branch.
    """
    first, end = listing.cursor[_FIRST_WORD], listing.cursor[_WORDS_END]
    candidates, branches, size = listing.candidates[level], listing.branches[level], 0
    for word in range(first, end):
        size, branches[word] = size + count_bits(candidates[word]), candidates[word]
    pivot, most = -1, -1
    for word in range(first, end):
        bits = candidates[word] | listing.tried[level, word]
        listing.cursor[_OPERATIONS] += count_bits(bits) * (end - first + 5)
        while bits:
            point, bit, links = 64 * word + lowest_bit(bits), bits & -bits, 0
            bits ^= bit
            for other in range(first, end):
                links += count_bits(candidates[other] & listing.neighbors[point, other])
            if links == size:  # it is a tried point, and could join every clique below
                return False
            if links == size - 1 and candidates[word] & bit:  # every maximal clique below holds it
                branches[word] ^= bit
            elif links > most and candidates[word] & bit:
                pivot, most = point, links
    _take_in_all_but_branches(listing, level)
    if pivot < 0:
        _write_clique(listing, level)
        return False
    for word in range(first, end):
        branches[word] &= ~listing.neighbors[pivot, word]
    return True


@jit.inline
def _take_in_all_but_branches(listing: Listing, level: int) -> None:
    first, end = listing.cursor[_FIRST_WORD], listing.cursor[_WORDS_END]
    for word in range(first, end):
        bits = listing.candidates[level, word] & ~listing.branches[level, word]
        listing.cliques[level, word] |= bits
        listing.candidates[level, word] ^= bits
        listing.cursor[_OPERATIONS] += count_bits(bits) * (end - first + 4)
        while bits:
            point, bits = 64 * word + lowest_bit(bits), bits & (bits - 1)
            listing.loads[level] += listing.prices[point]
            for other in range(first, end):
                listing.tried[level, other] &= listing.neighbors[point, other]


@jit.inline
def _write_clique(listing: Listing, level: int) -> None:
    """Among guesses at overloaded columns, the root's next must be heavier still."""
    cursor, load = listing.cursor, listing.loads[level]
    if load < listing.least_loads[1]:
        return
    filled = cursor[FILLED]
    for word in range(cursor[_FIRST_WORD], cursor[_WORDS_END]):
        bits = listing.cliques[level, word]
        while bits:
            listing.members[filled] = 64 * word + lowest_bit(bits)
            filled, bits = filled + 1, bits & (bits - 1)
    listing.sizes[cursor[SETS]] = filled - cursor[FILLED]
    cursor[_OPERATIONS] += 10 * (filled - cursor[FILLED])
    cursor[SETS], cursor[FILLED] = cursor[SETS] + 1, filled
    if listing.guesses and listing.least_loads[0] > 1:
        listing.least_loads[1] = load * (1 + 1e-9)
