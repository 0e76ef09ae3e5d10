"""The sets of points that sites reach, from one walk down the k-d tree.

Each node passes on the points that are within reach of some place in its box. Neighbouring sites reach
much the same points, so a box or a site is skipped if one of 64 recent sets holds all that it could.
"""

from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.norms import squared_in, widened
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids, Sets, signed
from distbb.spaces.euclidean.kd_tree import DEEPEST, Tree, first_child, to_box
from distbb.work.steps import OPERATION, SLICE, Steps

_HEIGHT, _SETS, _HAND, _USEFUL = range(4)
_RECENT = 64


class _Walk(NamedTuple):
    points: Floats
    reach: float  # squared
    passed: Ids  # at each depth, twice each point's number, plus 1 if all of the box reaches it
    counts: Ints  # of those
    holders: Ints  # a bit for each recent set that holds the point
    recent: Ints  # the set that each bit stands for, or -1
    stack: Ints  # of nodes and their depths
    cursor: Ints
    starts: Ints
    members: Ids


def sets_within(tree: Tree, points: Floats, length: float) -> Steps[Sets]:
    """Rounding may add to a set, but never takes from one."""
    m, n = points.shape
    walk = _Walk(
        points,
        reach=widened(length, n),
        passed=np.empty((DEEPEST + 2, m), np.uint32),
        counts=np.full(DEEPEST + 2, m),
        holders=np.zeros(m, np.int64),
        recent=np.full(_RECENT, -1),
        stack=np.zeros((DEEPEST + 3, 2), np.int64),
        cursor=np.array([1, 0, 0, 0]),
        starts=np.zeros(len(tree.sites) + 1, np.int64),
        members=np.empty(64 * m, np.uint32),
    )
    walk.passed[0] = 2 * np.arange(m)
    while walk.cursor[_HEIGHT]:
        if lacking := _walk_on(tree, walk):
            walk = walk._replace(members=np.pad(walk.members, (0, len(walk.members) + lacking)))
        yield 5e-5 + float(tree.operations[0]) * (n / 2 + 2) * OPERATION
    starts = walk.starts[: walk.cursor[_SETS] + 1].copy()
    return Sets(starts, walk.members[: starts[-1]], m)


@jit.entry
def _walk_on(tree: Tree, walk: _Walk) -> int:
    """Returns the room for members that it lacks."""
    return _visit_nodes(jit.reference(tree), jit.reference(walk))


@jit.inner
def _visit_nodes(tree: Tree, walk: _Walk) -> int:
    cursor, tree.operations[0] = walk.cursor, 0
    while cursor[_HEIGHT] and tree.operations[0] * (walk.points.shape[1] + 4) < SLICE:
        top = cursor[_HEIGHT] - 1
        node, depth = walk.stack[top, 0], walk.stack[top, 1]
        holders, undecided = _pass_on(tree, walk, node, depth)
        child = first_child(tree, node, depth) if undecided and not holders else 0
        if holders:
            cursor[_USEFUL] |= holders & -holders
        elif child:
            walk.stack[top, 0], walk.stack[top + 1, 0] = child + 1, child
            walk.stack[top, 1] = walk.stack[top + 1, 1] = depth + 1
            top += 2
        else:
            sites = tree.stops[node] - tree.starts[node] if undecided else 1
            lacking = walk.starts[cursor[_SETS]] + sites * walk.counts[depth + 1] + 1 - len(walk.members)
            if lacking > 0:
                return int(lacking)
            for site in range(tree.starts[node], tree.starts[node] + sites):
                _list_site(tree, walk, site, depth + 1)
        cursor[_HEIGHT] = top
    return 0


@jit.inner
def _pass_on(tree: Tree, walk: _Walk, node: int, depth: int) -> tuple[int, int]:
    """Returns the recent sets that hold all that is passed on, and how many points are left in doubt."""
    holders, count, undecided = -1, 0, 0
    for place in range(walk.counts[depth]):
        entry = signed(walk.passed[depth, place])
        if not entry & 1:
            near, far = to_box(tree, node, walk.points, entry >> 1)
            if near > walk.reach:
                continue
            entry += far <= walk.reach
            undecided += far > walk.reach
        walk.passed[depth + 1, count] = entry
        holders, count = holders & walk.holders[entry >> 1], count + 1
    walk.counts[depth + 1] = count
    tree.operations[0] += 10 + 2 * walk.counts[depth]
    return holders, undecided


@jit.inner
def _list_site(tree: Tree, walk: _Walk, site: int, depth: int) -> None:
    count = walk.cursor[_SETS]
    holders, filled = -1, walk.starts[count]
    for place in range(walk.counts[depth]):
        entry = signed(walk.passed[depth, place])
        is_in = (entry & 1) | (squared_in(tree.norm, walk.points, entry >> 1, tree.sites, site) <= walk.reach)
        walk.members[filled] = entry >> 1
        holders, filled = holders & (walk.holders[entry >> 1] | (is_in - 1)), filled + is_in
    tree.operations[0] += 5 + walk.counts[depth]
    if holders:
        walk.cursor[_USEFUL] |= holders & -holders
    else:
        walk.starts[count + 1], walk.cursor[_SETS] = filled, count + 1
        _remember(walk, count)


@jit.inner
def _remember(walk: _Walk, newest: int) -> None:
    """In place of the next set that has not been of use since its last turn."""
    hand = walk.cursor[_HAND]
    while walk.cursor[_USEFUL] >> hand & 1:
        walk.cursor[_USEFUL] ^= 1 << hand
        hand = (hand + 1) % _RECENT
    for changed in (walk.recent[hand], newest):
        if changed >= 0:
            for place in range(walk.starts[changed], walk.starts[changed + 1]):
                walk.holders[walk.members[place]] ^= 1 << hand
    walk.recent[hand], walk.cursor[_HAND] = newest, (hand + 1) % _RECENT


@jit.entry
def shortest_from(norm: int, points: Floats, sites: Floats, length: float) -> tuple[int, int]:
    """The nearest point and site that are at least this far apart, or -1 and -1."""
    floor, least, pair = max(length, 0.0) ** 2, np.inf, (-1, -1)
    for point in range(len(points)):
        for site in range(len(sites)):
            square = squared_in(norm, points, point, sites, site)
            if (square >= floor) & (square < least):
                least, pair = square, (point, site)
    return pair
