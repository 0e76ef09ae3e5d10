"""The columns at a radius, in any dimension."""

import numpy as np

from distbb.balls.pool import make_balls
from distbb.jit.lanes import padded_zeros
from distbb.model.arrays import Floats, Ints
from distbb.sets.inclusion import is_too_wide_to_compare, maximal
from distbb.sets.sparse import Sets, from_sizes, restrict
from distbb.spaces.euclidean import fitting_subsets as kernel
from distbb.spaces.euclidean.distances import by_axis
from distbb.spaces.interface import Wanted
from distbb.work.meter import OPERATIONS_PER_SECOND
from distbb.work.steps import Steps

# Beyond any of these the list is cut short. Together they keep its memory under about 300 MiB.
_MOST_NEIGHBORS = 2048
_MOST_MEMBERS = 256  # that shape one ball; the points inside it are not counted
_MOST_ENTRIES = 2**23

_MOST_IN_TABLE = 2048
_FEWEST_DIMENSIONS_FOR_TABLE = 12
_FIRST_DEPTH = 32
_OUTPUT = 2**17
_STEP = 0.01 * OPERATIONS_PER_SECOND


def fitting_sets(points: Floats, radius: float, wanted: Wanted) -> Steps[Sets | None]:
    """None if the list was cut short."""
    m, n = points.shape
    error = 16 * (n + _MOST_MEMBERS) * float(np.finfo(float).eps)  # more than that of any sum here
    rules = kernel.Rules(
        inner=radius * radius * (1 + error),
        outer=radius * radius * (1 + 3 * error),
        least_load=wanted.least_load,
        heaviest_only=wanted.guesses > 0 and wanted.least_load > 1,
        greedy_nodes=wanted.guesses,
    )
    has_table = n >= _FEWEST_DIMENSIONS_FOR_TABLE and m <= _MOST_IN_TABLE
    axes, table = by_axis(points), padded_zeros(max(m, 1) if has_table else 1, m)
    degrees = yield from _degrees(m, axes, table, 4 * rules.outer)
    prices, depth = np.zeros(m) if wanted.prices is None else wanted.prices, _FIRST_DEPTH
    if degrees.max(initial=0) >= _MOST_NEIGHBORS:
        return None
    listing = _make_listing(rules, axes, table, prices, degrees, depth)
    parts, entries, work, status = [], 0, 0.0, kernel.PAUSED
    while status != kernel.FINISHED:
        status = kernel.list_subsets(listing, min(_STEP, wanted.most_work / 8 * OPERATIONS_PER_SECOND))
        sets, filled = listing.cursor[[kernel.SETS, kernel.FILLED]]
        parts.append(
            (listing.sizes[:sets].copy(), listing.anchors[:sets].copy(), listing.members[:filled].copy())
        )
        listing.cursor[[kernel.SETS, kernel.FILLED]] = 0
        yield (step := 5e-5 + 2 * float(listing.balls.operations[0]) / OPERATIONS_PER_SECOND)
        entries, work = entries + filled, work + step
        # A list that will clearly cost too much is given up early.
        allowed = wanted.most_work * min(0.25 + 2 * listing.cursor[kernel.ROOT] / max(m, 1), 1.0)
        if entries > _MOST_ENTRIES or (status != kernel.FINISHED and work > allowed):
            return None
        if status == kernel.TOO_DEEP:
            if (depth := 2 * depth) > _MOST_MEMBERS:
                return None
            root = listing.cursor[kernel.ROOT] - 1
            listing = _make_listing(rules, axes, table, prices, degrees, depth)
            listing.cursor[kernel.ROOT] = root
    sizes, anchors, members = (np.concatenate(column) for column in zip(*parts, strict=True))
    found = from_sizes(sizes, members, m)
    if is_too_wide_to_compare(found):
        return found
    kept = yield from maximal(found, anchors)
    return restrict(found, kept, np.ones(m, np.bool_))


def _degrees(m: int, axes: Floats, table: Floats, reach2: float) -> Steps[Ints]:
    """The points within a diameter of each, itself included."""
    counts, each = np.zeros(m, np.int64), (len(axes) + 2) * (m + 1)
    length = int(_STEP / each) + 1
    for first in range(0, m, length):
        kernel.count_neighbors(axes, table, reach2, first, counts[first : first + length])
        yield 2e-5 + min(length, m - first) * each / OPERATIONS_PER_SECOND
    return counts


def _make_listing(
    rules: kernel.Rules, axes: Floats, table: Floats, prices: Floats, degrees: Ints, depth: int
) -> kernel.Listing:
    """Dear points with few neighbours go first, which leaves the others the least to search."""
    roots = np.argsort(degrees / (prices + 1e-4), kind="stable")
    words = int(degrees.max(initial=0)) // 64 + 1
    width = 64 * words
    candidates, tried, pivot = np.zeros((3, depth, words), np.int64)
    cursor = np.zeros(7, np.int64)
    cursor[kernel.LEVEL] = -1
    return kernel.Listing(
        rules=rules,
        axes=axes,
        table=table,
        prices=prices,
        turns=np.argsort(roots),
        roots=roots,
        near=kernel.Neighborhood(
            np.zeros(width, np.int64),
            padded_zeros(0 if len(table) > 1 else len(axes), width),
            np.zeros(width),
            padded_zeros(width, width),
            np.zeros(width, np.bool_),
        ),
        path=kernel.Path(
            members=np.zeros(depth, np.int64),
            member_distances=padded_zeros(depth, depth),
            candidates=candidates,
            tried=tried,
            pivot=pivot,
            owes_pivot=np.zeros(depth, np.bool_),
            to_center=padded_zeros(depth, width),
            load_in_reach=np.zeros(depth),
        ),
        balls=make_balls(depth, min(len(axes) + 1, depth), depth),
        cursor=cursor,
        least_load=np.zeros(1),
        sizes=np.empty(_OUTPUT // 4, np.int64),
        anchors=np.empty(_OUTPUT // 4, np.int64),
        members=np.empty(_OUTPUT, np.uint32),
    )
