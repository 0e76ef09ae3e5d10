"""The subsets of some points that fit in a ball, by a depth-first search that can be paused.

This is Bron and Kerbosch's listing of cliques, with "the ball still fits" in place of adjacency. Each
point in turn is the root, and the search sees only its neighbours. A node has *members*, whose ball it
carries, *candidates* that may join them, and *tried* points, whose subsets have been listed already.

Rounding never loses a subset. A point is ruled out only by a dual value above `outer`, and a subset is
left out for a larger one only if that lies within `inner` of a real centre. Some radius between the two
is therefore never misjudged, and whatever is in doubt gets listed.
"""

import math

from distbb import jit
from distbb.balls.active_set import grow_exactly
from distbb.balls.batch import copy_ball, shrink_to_member
from distbb.jit.bits import bits_of, count_bits, lowest_bit
from distbb.jit.lanes import WIDTH, filled, load, store
from distbb.model.arrays import Floats, Ints
from distbb.spaces.euclidean.listing_state import (
    FILLED,
    FINISHED,
    LEAST_PRICE,
    LEVEL,
    NEIGHBORS,
    NODES_LEFT,
    OUTPUT_FULL,
    PAUSED,
    ROOT,
    SETS,
    TOO_DEEP,
    WORDS,
    Listing,
)


@jit.inner
def _distances_from(axes: Floats, point: int, length: int, out: Floats) -> None:
    """Squared, to the first `length` points. `axes` has a row for each coordinate."""
    for at in range(0, length, WIDTH):
        sums = filled(0.0)
        for axis in range(len(axes)):
            offsets = load(axes, (axis, at)) - axes[axis, point]
            sums += offsets * offsets
        store(out, at, sums)


@jit.entry
def count_neighbors(axes: Floats, table: Floats, reach2: float, first: int, counts: Ints) -> None:
    """Of the points from `first` on. Their distances stay in the table, if it has more than one row."""
    for place in range(len(counts)):
        row = table[first + place if len(table) > 1 else 0]
        _distances_from(axes, first + place, len(row), row)
        for at in range(0, len(row), WIDTH):
            counts[place] += count_bits(bits_of(load(row, at) <= reach2))


@jit.entry
def list_subsets(state: Listing, operations: float) -> int:
    """Goes on from the cursor until about so many operations are spent, and says why it stopped."""
    listing = jit.reference(state)
    cursor, spent = listing.cursor, listing.balls.operations
    spent[0] = 0.0
    while spent[0] < operations:
        level = cursor[LEVEL]
        if cursor[SETS] == len(listing.sizes) or cursor[FILLED] + len(listing.near.ids) > len(
            listing.members
        ):
            return OUTPUT_FULL
        if level < 0:
            if cursor[ROOT] == len(listing.roots):
                return FINISHED
            cursor[ROOT] += 1
            cursor[LEVEL] = 0 if _plant(listing, listing.roots[cursor[ROOT] - 1]) else -1
            continue
        point = _next_branch(listing, level)
        if point < 0:
            _finish_node(listing, level)
            cursor[LEVEL] = level - 1
        elif level + 1 == len(listing.path.members):
            return TOO_DEEP
        elif _branch(listing, level, point):
            cursor[LEVEL] = level + 1
    return PAUSED


@jit.inner
def _plant(listing: Listing, root: int) -> bool:
    """The neighbours that have had their turn as the root are the tried points."""
    near, path, rules = listing.near, listing.path, listing.rules
    count, total = _gather_neighbors(listing, root), listing.prices[root]
    for word in range(path.candidates.shape[1]):
        path.candidates[0, word] = path.tried[0, word] = 0
    for place in range(count):
        point = near.ids[place]
        near.prices[place], near.has_row[place] = listing.prices[point], False
        if point == root:
            path.members[0] = place
        elif listing.turns[point] < listing.turns[root] and not rules.greedy_nodes:
            path.tried[0, place >> 6] |= 1 << (place & 63)
        else:
            path.candidates[0, place >> 6] |= 1 << (place & 63)
            total += listing.prices[point]
    cursor = listing.cursor
    cursor[NEIGHBORS], cursor[WORDS], cursor[NODES_LEFT] = (
        count,
        (count + 63) >> 6,
        rules.greedy_nodes or 1 << 62,
    )
    listing.least_load[0], path.load_in_reach[0] = rules.least_load, total
    shrink_to_member(listing.balls, 0, 0)
    return _narrow(listing, 0)


@jit.inline
def _gather_neighbors(listing: Listing, root: int) -> int:
    near, has_table, count = listing.near, len(listing.table) > 1, 0
    row = listing.table[root if has_table else 0]
    if not has_table:
        _distances_from(listing.axes, root, len(row), row)
    for at in range(0, len(row), WIDTH):
        bits = bits_of(load(row, at) <= 4 * listing.rules.outer)
        while bits:
            near.ids[count] = at + lowest_bit(bits)
            count, bits = count + 1, bits & (bits - 1)
    for axis in range(len(near.axes)):
        for place in range(count):
            near.axes[axis, place] = listing.axes[axis, near.ids[place]]
    listing.balls.operations[0] += (len(row) / 2 + 3 * count) * (len(near.axes) + 4) / 5
    return count


@jit.inline
def _next_branch(listing: Listing, level: int) -> int:
    """A candidate outside the pivot, or -1 if the node has nothing more to give.

    One that is dear and far makes both sides small: with it few others fit, and without it the load falls.
    """
    path, best, most = listing.path, -1, -math.inf
    if path.load_in_reach[level] < listing.least_load[0] or listing.cursor[NODES_LEFT] <= 0:
        return -1
    r2, is_greedy = listing.balls.r2[level], listing.rules.greedy_nodes > 0
    for word in range(listing.cursor[WORDS]):
        bits = path.candidates[level, word] & ~path.pivot[level, word]
        listing.balls.operations[0] += 1.2 * count_bits(bits) + 2
        while bits:
            point = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            distance = path.to_center[level, point]
            lift = max(distance - r2, 1e-9 * distance) ** 2 / distance  # of the squared radius, times 4
            price = listing.near.prices[point] + LEAST_PRICE
            score = price / lift if is_greedy else price * lift
            if score > most or best < 0:
                best, most = point, score
    return best


@jit.inline
def _branch(listing: Listing, level: int, point: int) -> bool:
    """Makes the child that the point joins, and goes on without it here. False if there is no such child."""
    path, balls, child = listing.path, listing.balls, level + 1
    word, bit = point >> 6, 1 << (point & 63)
    path.candidates[level, word] &= ~bit
    path.load_in_reach[child] = path.load_in_reach[level]
    path.load_in_reach[level] -= listing.near.prices[point]
    path.members[child] = point
    for member in range(child):
        distance = listing.near.distances[path.members[member], point]
        path.member_distances[member, child] = path.member_distances[child, member] = distance
    copy_ball(balls, level, child, True)
    grow_exactly(balls, child, path.member_distances, child + 1, listing.rules.outer)
    listing.cursor[NODES_LEFT] -= 1
    balls.operations[0] += 80
    if balls.r2[child] > listing.rules.outer:  # a ball never shrinks as points join
        return False
    for place in range(listing.cursor[WORDS]):
        path.candidates[child, place], path.tried[child, place] = (
            path.candidates[level, place],
            path.tried[level, place],
        )
    path.tried[level, word] |= bit
    return _narrow(listing, child)


@jit.inner
def _narrow(listing: Listing, level: int) -> bool:
    """Drops the points that cannot join the members. False if no subset below is worth listing.

    Every centre that holds the members lies within `leeway` of their weighted mean, whatever the weights.
    So a point further than the radius plus that never joins, and one within the radius less that always does.
    """
    path, balls, near, rules = listing.path, listing.balls, listing.near, listing.rules
    newest, r2 = path.members[level], balls.r2[level]
    _fill_row(listing, newest)
    leeway = math.sqrt(rules.outer - r2)
    never, always = (math.sqrt(rules.outer) + leeway) ** 2, max(math.sqrt(rules.inner) - leeway, 0.0) ** 2
    for word in range(listing.cursor[WORDS]):
        live, possible, inside, certain = path.candidates[level, word] | path.tried[level, word], 0, 0, 0
        for shift in range(0, 64, WIDTH):
            if (live >> shift) & 0xFF:
                at, distance = 64 * word + shift, filled(-r2)
                for i in range(balls.size[level]):
                    row = path.members[balls.support[level, i]]
                    distance += balls.weights[level, i] * load(near.distances, (row, at))
                store(path.to_center, (level, at), distance)
                is_near = bits_of(load(near.distances, (newest, at)) <= 4 * rules.outer)
                possible |= (bits_of(distance <= never) & is_near) << shift
                inside |= bits_of(distance <= rules.inner) << shift
                certain |= bits_of(distance <= always) << shift
                balls.operations[0] += 1.2 * balls.size[level] + 4
        if certain & path.tried[level, word]:  # it could join every subset below, so none is maximal
            return False
        dropped = path.candidates[level, word] & ~possible
        while dropped:
            path.load_in_reach[level] -= near.prices[64 * word + lowest_bit(dropped)]
            dropped &= dropped - 1
        path.candidates[level, word] &= possible
        path.tried[level, word] &= possible
        path.pivot[level, word] = inside & live
    for member in path.members[: level + 1]:
        path.pivot[level, member >> 6] |= 1 << (member & 63)
    path.owes_pivot[level] = True
    return bool(path.load_in_reach[level] >= listing.least_load[0])


@jit.inline
def _fill_row(listing: Listing, place: int) -> None:
    near = listing.near
    if not near.has_row[place]:
        near.has_row[place], count = True, listing.cursor[NEIGHBORS]
        if len(near.axes):
            _distances_from(near.axes, place, count, near.distances[place])
        else:
            for other in range(count):
                near.distances[place, other] = listing.table[near.ids[place], near.ids[other]]
        listing.balls.operations[0] += count * (len(near.axes) + 4) / 10


@jit.inline
def _finish_node(listing: Listing, level: int) -> None:
    """Lists the pivot if that is owed. The parent takes it over if it leaves fewer candidates outside."""
    path, words = listing.path, listing.cursor[WORDS]
    listing.balls.operations[0] += 30
    if path.owes_pivot[level]:
        holds_tried = False
        for word in range(words):
            holds_tried |= (path.pivot[level, word] & path.tried[level, word]) != 0
        # A set that fits and holds a tried point lies in one that was listed with that point.
        if not holds_tried or listing.balls.reach[level] > listing.rules.inner or listing.rules.greedy_nodes:
            _write_pivot(listing, level)
    if level:
        gain = 0
        for word in range(words):
            candidates = path.candidates[level - 1, word]
            gain += count_bits(candidates & path.pivot[level, word])
            gain -= count_bits(candidates & path.pivot[level - 1, word])
        if gain >= 0:
            path.owes_pivot[level - 1] = False
            for word in range(words):
                path.pivot[level - 1, word] = path.pivot[level, word]


@jit.inline
def _write_pivot(listing: Listing, level: int) -> None:
    cursor, end, total = listing.cursor, listing.cursor[FILLED], 0.0
    for word in range(cursor[WORDS]):
        bits = listing.path.pivot[level, word]
        while bits:
            place = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            listing.members[end] = listing.near.ids[place]
            end, total = end + 1, total + listing.near.prices[place]
    listing.balls.operations[0] += 1.6 * (end - cursor[FILLED])
    if total >= listing.least_load[0]:
        listing.sizes[cursor[SETS]] = end - cursor[FILLED]
        listing.anchors[cursor[SETS]] = listing.roots[cursor[ROOT] - 1]
        cursor[SETS], cursor[FILLED] = cursor[SETS] + 1, end
        if listing.rules.heaviest_only:
            listing.least_load[0] = total * (1 + 1e-9)
