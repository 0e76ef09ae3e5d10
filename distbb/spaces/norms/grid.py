"""Cubes tile space, so where points fill a region no cover is much better than a grid."""

import math
from collections.abc import Callable

import numpy as np

from distbb.model.arrays import Floats

_HALVINGS = 10  # of the range of sides, which leaves it a thousandth as wide
_CELLS_PER_POINT = 8  # a grid with more is mostly empty, and its flags would outweigh the points


def grid_cover(points: Floats, most: int, radius: float, keep_going: Callable[[], bool]) -> Floats | None:
    """The middles of at most so many cubes that hold the points, with less than this radius.

    None if it finds none, or if they leave half the balls unused, as in many dimensions.
    """
    corner = points.min(axis=0)
    axes = np.array((points - corner).T, order="C")
    spans, middles = axes.max(axis=1), None
    too_small, enough = radius, 2 * radius  # as sides; furthest-first is within twice the optimum
    for _ in range(_HALVINGS):
        side = (too_small + enough) / 2
        counts = np.floor(spans / side) + 1
        if np.log(counts).sum() > math.log(_CELLS_PER_POINT * len(points)) or not keep_going():
            break
        cells, shape = np.zeros(len(points), np.int64), counts.astype(np.int64)
        for values, count in zip(axes, shape.tolist(), strict=True):
            cells = cells * count + (values / side).astype(np.int64)
        used = np.flatnonzero(np.bincount(cells))
        if len(used) > most:
            too_small = side
        else:
            strides = np.cumprod(shape[::-1])[::-1] // shape
            enough, middles = side, corner + (used[:, None] // strides % shape + 0.5) * side
    return middles if middles is not None and 2 * len(middles) > most else None
