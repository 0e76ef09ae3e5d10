"""Compiled passes in L1 and L_INFINITY, from one row to a block of others at a time.

Those others are `axes`, with a row for each coordinate, padded with infinity. In both norms a distance is at
least the difference along one axis, which bounds the blocks that need a look.
"""

import math

import numpy as np

from distbb import jit
from distbb.balls.norms import L1
from distbb.jit.bits import bits_of, lowest_bit
from distbb.jit.lanes import WIDTH, Lanes, filled, greatest, larger, load
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids
from distbb.work.steps import SLICE


def windows_of(values: Floats, middles: Floats, reach: float) -> Ints:
    """For each middle, a range of places that has all values within reach. It is tight if they are sorted."""
    widths = reach * (1 + 1e-9) + np.spacing(np.abs(middles))
    starts = np.searchsorted(np.maximum.accumulate(values), middles - widths)
    stops = np.searchsorted(np.minimum.accumulate(values[::-1])[::-1], middles + widths, side="right")
    return np.column_stack([starts - starts % WIDTH, stops])


@jit.inline
def to_block(norm: int, rows: Floats, row: int, axes: Floats, at: int) -> Lanes:
    lengths = filled(0.0)
    for axis in range(len(axes)):
        offsets = load(axes, (axis, at)) - rows[row, axis]
        steps = larger(offsets, 0.0 - offsets)
        lengths = lengths + steps if norm == L1 else larger(lengths, steps)
    return lengths


@jit.entry
def find_nearest(
    norm: int, points: Floats, ids: Ints, axes: Floats, lead: int, done: int, labels: Ids, distances: Floats
) -> tuple[int, int]:
    """The centres are sorted along the axis `lead`. Returns the next place, and the operations."""
    keys, operations = axes[lead], 0
    while done < len(ids) and operations < SLICE:
        point, label, least = ids[done], 0, math.inf
        key = points[point, lead]
        right = _block_at(keys, key)
        left = right - WIDTH
        while True:
            to_right = keys[right] - key if right < len(keys) else math.inf
            to_left = key - keys[left + WIDTH - 1] if left >= 0 else math.inf
            if min(to_left, to_right) >= least:
                break
            at = left if to_left < to_right else right
            left, right = (left - WIDTH, right) if at == left else (left, right + WIDTH)
            lengths = to_block(norm, points, point, axes, at)
            if bits_of(lengths < least):
                least = 0.0 - greatest(0.0 - lengths)
                label = at + lowest_bit(bits_of(lengths == least))
            operations += len(axes) + 6
        labels[done], distances[done] = label, least
        done, operations = done + 1, operations + 30
    return done, operations


@jit.inline
def _block_at(keys: Floats, key: float) -> int:
    """The start of the last block that begins below the key, or of the first."""
    low, high = 0, len(keys) // WIDTH
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if keys[middle * WIDTH] < key else (low, middle)
    return low * WIDTH


@jit.entry
def list_held(
    norm: int, centers: Floats, axes: Floats, radius: float, windows: Ints, sizes: Ints, members: Ids
) -> int:
    """For each centre, the points of its window within the radius. Returns the number of entries."""
    count = 0
    for center in range(len(centers)):
        start = count
        for at in range(windows[center, 0], windows[center, 1], WIDTH):
            bits = bits_of(to_block(norm, centers, center, axes, at) <= radius)
            while bits:
                members[count] = at + lowest_bit(bits)
                count, bits = count + 1, bits & (bits - 1)
        sizes[center] = count - start
    return count
