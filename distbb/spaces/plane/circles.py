"""The circles of one radius that are worth having."""

from typing import Any

import numpy as np

from distbb.model.arrays import Floats
from distbb.sets.inclusion import maximal
from distbb.sets.sparse import Matrix, from_sizes, matrix_of, restrict
from distbb.spaces.plane.sweep import Arcs, Candidates, roll
from distbb.work.steps import OPERATION, Steps


def maximal_circles(points: Floats, radius: float) -> Steps[Matrix]:
    """The points must be sorted by x."""
    found = yield from _candidates(points, radius)
    sets = from_sizes(found.sizes, found.members, len(points))
    kept = yield from maximal(sets, found.pivots)
    yield 3e-4 + 8 * len(sets.members) * OPERATION
    return matrix_of(restrict(sets, kept, np.ones(len(points), np.bool_)))


def _candidates(points: Floats, radius: float) -> Steps[Candidates]:
    m = len(points)
    arcs = Arcs(np.empty(m, np.uint32), np.empty(m), np.empty(m), np.empty(m), np.empty(m))
    parts: list[tuple[Any, ...]] = []
    done, room = 0, 1 << 19
    while done < m or not parts:
        out = Candidates(
            np.empty(room // 8, np.int64),
            np.empty(room // 8, np.int64),
            np.empty(room, np.uint32),
        )
        done, sets, filled, operations = roll(points, radius, done, arcs, out)
        parts.append((out.sizes[:sets], out.pivots[:sets], out.members[:filled]))
        room *= 1 if sets else 4
        yield operations * OPERATION
    return Candidates(*(np.concatenate(column) for column in zip(*parts, strict=True)))
