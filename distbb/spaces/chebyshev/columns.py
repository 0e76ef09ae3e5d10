"""The columns in any dimension: the maximal cliques among points that are at most a side apart."""

import numpy as np

from distbb import jit
from distbb.balls.norms import L_INFINITY
from distbb.jit.bits import bits_of
from distbb.jit.lanes import WIDTH
from distbb.model.arrays import Floats, Ints
from distbb.sets.inclusion import is_too_wide_to_compare, maximal
from distbb.sets.sparse import Sets, from_sizes, restrict
from distbb.spaces.chebyshev.cliques import FILLED, ROOT, SETS, list_cliques, make_listing
from distbb.spaces.euclidean.distances import by_axis
from distbb.spaces.interface import Wanted
from distbb.spaces.norms.passes import to_block, windows_of
from distbb.work.steps import OPERATION, SLICE, Steps

# Beyond either the list is cut short. Together they keep its memory under about 300 MiB.
_MOST_POINTS = 2**15
_MOST_ENTRIES = 2**23

_STEP = SLICE // 4  # in operations


def cube_sets(points: Floats, lead: int, radius: float, wanted: Wanted) -> Steps[Sets | None]:
    """None if the list was cut short. It is quickest if the points are sorted along the axis `lead`."""
    m = len(points)
    if m > _MOST_POINTS:
        return None
    side = 2 * radius * (1 + 1e-15)  # a difference is rounded once
    neighbors = yield from _neighbors(points, lead, side)
    prices = np.zeros(m) if wanted.prices is None else np.array(wanted.prices)
    listing = make_listing(neighbors, prices, wanted.least_load, wanted.guesses)
    parts, entries, work, is_done = [], 0, 0.0, False
    while not is_done:
        is_done, operations = list_cliques(listing, int(min(_STEP, wanted.most_work / 8 / OPERATION)) + 1)
        sets, filled = listing.cursor[[SETS, FILLED]]
        parts.append((listing.sizes[:sets].copy(), listing.members[:filled].copy()))
        yield (step := 4e-5 + operations * OPERATION)
        entries, work = entries + filled, work + step
        # A list that will clearly cost too much is given up early.
        allowed = wanted.most_work * min(0.25 + 2 * listing.cursor[ROOT] / max(m, 1), 1.0)
        if entries > _MOST_ENTRIES or (not is_done and work > allowed):
            return None
    sizes, members = map(np.concatenate, zip(*parts, strict=True))
    found = from_sizes(sizes, members, m)
    if not wanted.guesses or is_too_wide_to_compare(found):
        return found
    kept = yield from maximal(found, members[found.starts[:-1]].astype(np.int64))  # guesses may repeat
    return restrict(found, kept, np.ones(m, np.bool_))


def _neighbors(points: Floats, lead: int, side: float) -> Steps[Ints]:
    """A row of bits for each point, without its own."""
    (m, n), axes = points.shape, by_axis(points)
    neighbors, windows = (
        np.zeros((m, m // 64 + 1), np.int64),
        windows_of(points[:, lead], points[:, lead], side),
    )
    length = WIDTH * _STEP // (m * n + 1) + 1
    for start in range(0, m, length):
        part = windows[start : start + length]
        _link(points, axes, side, start, part, neighbors)
        yield 1e-4 + float(np.diff(part).sum()) * (n + 4) / WIDTH * OPERATION
    return neighbors


@jit.entry
def _link(points: Floats, axes: Floats, side: float, first: int, windows: Ints, neighbors: Ints) -> None:
    for point in range(first, first + len(windows)):
        for at in range(windows[point - first, 0], windows[point - first, 1], WIDTH):
            is_near = bits_of(to_block(L_INFINITY, points, point, axes, at) <= side)
            neighbors[point, at >> 6] |= is_near << (at & 63)
        neighbors[point, point >> 6] &= ~(1 << (point & 63))
