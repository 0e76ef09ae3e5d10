"""The circles of one radius that are worth having."""

from typing import Any, NamedTuple

import numpy as np

from distbb.kernels.cover.inclusion import maximal
from distbb.kernels.cover.sets import Sets, from_sizes, restrict, transpose
from distbb.kernels.cover.steps import OPERATION, Steps
from distbb.kernels.cover.sweep import Arcs, Candidates, roll
from distbb.model.arrays import Floats


class Circles(NamedTuple):
    """Whatever points fit in a circle of the radius lie together in one of `columns`.

    `rows` lists the columns that hold each point.
    """

    columns: Sets
    rows: Sets
    centers: Floats


def maximal_circles(points: Floats, radius: float) -> Steps[Circles]:
    """The points must be sorted by x."""
    found = yield from _candidates(points, radius)
    sets = from_sizes(found.sizes, found.members, len(points))
    kept = yield from maximal(sets, found.pivots)
    columns, angles = restrict(sets, kept, np.ones(len(points), np.bool_)), found.angles[kept]
    centers = points[found.pivots[kept]] + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    yield 3e-4 + 8 * len(sets.members) * OPERATION
    return Circles(columns, transpose(columns), centers)


def _candidates(points: Floats, radius: float) -> Steps[Candidates]:
    m = len(points)
    arcs = Arcs(np.empty(m, np.uint32), np.empty(m), np.empty(m), np.empty(m), np.empty(m))
    parts: list[tuple[Any, ...]] = []
    done, room = 0, 1 << 19
    while done < m or not parts:
        out = Candidates(
            np.empty(room // 8, np.int64),
            np.empty(room // 8, np.int64),
            np.empty(room // 8),
            np.empty(room, np.uint32),
        )
        done, sets, filled, operations = roll(points, radius, done, arcs, out)
        parts.append((out.sizes[:sets], out.pivots[:sets], out.angles[:sets], out.members[:filled]))
        room *= 1 if sets else 4
        yield operations * OPERATION
    return Candidates(*(np.concatenate(column) for column in zip(*parts, strict=True)))
