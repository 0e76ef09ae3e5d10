"""The columns at a radius, in any dimension."""

import numpy as np

from distbb.jit.lanes import padded_zeros
from distbb.model.arrays import Floats, Ints
from distbb.sets.inclusion import is_too_wide_to_compare, maximal
from distbb.sets.sparse import Sets, from_sizes, restrict
from distbb.spaces.euclidean.distances import by_axis
from distbb.spaces.euclidean.fitting_subsets import count_neighbors, list_subsets
from distbb.spaces.euclidean.listing_state import (
    FILLED,
    FINISHED,
    PAUSED,
    ROOT,
    SETS,
    TOO_DEEP,
    Rules,
    make_listing,
)
from distbb.spaces.interface import Wanted
from distbb.work.steps import OPERATION, Steps

# Beyond any of these the list is cut short. Together they keep its memory under about 300 MiB.
_MOST_NEIGHBORS = 2048
_MOST_MEMBERS = 256  # that shape one ball; the points inside it are not counted
_MOST_ENTRIES = 2**23

_MOST_IN_TABLE = 2048
_FEWEST_DIMENSIONS_FOR_TABLE = 12
_FIRST_DEPTH = 32
_OUTPUT = 2**17
_STEP = 0.01 / OPERATION


def fitting_sets(points: Floats, radius: float, wanted: Wanted) -> Steps[Sets | None]:
    """None if the list was cut short."""
    m, n = points.shape
    error = 16 * (n + _MOST_MEMBERS) * float(np.finfo(float).eps)  # more than that of any sum here
    rules = Rules(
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
    listing = make_listing(rules, axes, table, prices, degrees, depth, _OUTPUT)
    parts, entries, work, status = [], 0, 0.0, PAUSED
    while status != FINISHED:
        status = list_subsets(listing, min(_STEP, wanted.most_work / 8 / OPERATION))
        sets, filled = listing.cursor[[SETS, FILLED]]
        parts.append(
            (listing.sizes[:sets].copy(), listing.anchors[:sets].copy(), listing.members[:filled].copy())
        )
        listing.cursor[[SETS, FILLED]] = 0
        yield (step := 5e-5 + 2 * float(listing.balls.operations[0]) * OPERATION)
        entries, work = entries + filled, work + step
        # A list that will clearly cost too much is given up early.
        allowed = wanted.most_work * min(0.25 + 2 * listing.cursor[ROOT] / max(m, 1), 1.0)
        if entries > _MOST_ENTRIES or (status != FINISHED and work > allowed):
            return None
        if status == TOO_DEEP:
            if (depth := 2 * depth) > _MOST_MEMBERS:
                return None
            root = listing.cursor[ROOT] - 1
            listing = make_listing(rules, axes, table, prices, degrees, depth, _OUTPUT)
            listing.cursor[ROOT] = root
    sizes, anchors, members = (np.concatenate(column) for column in zip(*parts, strict=True))
    found = from_sizes(sizes, members, m)
    if is_too_wide_to_compare(found):
        return found
    kept = yield from maximal(found, anchors)
    return restrict(found, kept, np.ones(m, np.bool_))


def _degrees(m: int, axes: Floats, table: Floats, reach2: float) -> Steps[Ints]:
    """The points within a diameter of each, itself included."""
    counts, each = np.zeros(m, np.int64), (len(axes) + 2) * (m + 1) / 5
    length = int(_STEP / each) + 1
    for first in range(0, m, length):
        count_neighbors(axes, table, reach2, first, counts[first : first + length])
        yield 2e-5 + min(length, m - first) * each * OPERATION
    return counts
