"""Boxes that between them hold every centre that matters, each with the points that some place in it reaches.

Whatever a ball holds lies in the column of its centre's box, so the columns relax the problem. Halving a box
only filters its column.
"""

from dataclasses import dataclass, replace

import numpy as np

from distbb import jit
from distbb.balls.norms import L2, extended
from distbb.model.arrays import Flags, Floats, Ints
from distbb.sets.sparse import Ids, Sets, members_of, sizes_of
from distbb.work.steps import OPERATION, SLICE, Steps

_MOST_DIMENSIONS = 3  # with more, boxes that are small enough are too many
_ROUNDING = 1e-14  # relative, and some ten times what a length or a unit vector can be off by


@dataclass(frozen=True, eq=False)
class Boxes:
    """Box `b` runs from `low[b]` to `high[b]`, and set `b` of the `columns` has rows of the `points`."""

    points: Floats
    length: float  # of the straight line that a ball reaches along, in the `norm`
    norm: int
    is_on_sphere: bool
    low: Floats
    high: Floats
    columns: Sets
    has_free_centers: bool = True  # else a box may have no place that is allowed

    @property
    def widths(self) -> Floats:
        """As shares of the length. 0 if rounding leaves nothing to halve."""
        widths = (self.high - self.low).max(axis=1)
        sizes = np.maximum(np.maximum(-self.low, self.high).max(axis=1), self.length)
        return np.asarray(widths * (widths > _ROUNDING * sizes) / self.length)

    def around_middles(self, boxes: Ints) -> Steps[Sets]:
        """What a ball in the middle of each of these boxes holds."""
        middles = (self.low[boxes] + self.high[boxes]) / 2
        if self.is_on_sphere:
            middles /= np.maximum(np.linalg.norm(middles, axis=1, keepdims=True), _ROUNDING)
        return self._filtered(boxes, middles, middles, np.ones(len(boxes), np.bool_))

    def halved(self, is_kept: Flags, is_halved: Flags) -> Steps[tuple["Boxes", Ints]]:
        """Also returns the box that each came from. Neighbours stay together, which the cache rewards."""
        parents = np.repeat(np.arange(len(is_kept)), is_kept * (1 + is_halved))
        low, high, is_new = self.low[parents], self.high[parents], is_halved[parents]
        lower = np.flatnonzero(is_new)[::2]
        axes = (high[lower] - low[lower]).argmax(axis=1)
        high[lower, axes] = low[lower + 1, axes] = (low[lower, axes] + high[lower, axes]) / 2
        if self.is_on_sphere:
            low, high = _clipped_to_sphere(low, high)
            is_met = (low <= high).all(axis=1)
            parents, low, high, is_new = parents[is_met], low[is_met], high[is_met], is_new[is_met]
        yield 1e-4 + 200 * len(parents) * OPERATION
        columns = yield from self._filtered(parents, low, high, is_new)
        return replace(self, low=low, high=high, columns=columns), parents

    def _filtered(self, parents: Ints, low: Floats, high: Floats, is_new: Flags) -> Steps[Sets]:
        sizes = sizes_of(self.columns)[parents]
        starts, members = np.zeros(len(parents) + 1, np.int64), np.empty(sizes.sum() + 1, np.uint32)
        done, task = 0, (self.points, self.length**2, self.norm, self.columns, parents, low, high, is_new)
        while done < len(parents):
            done, operations = _filter(*task, done, starts, members)
            yield 1e-4 + operations * OPERATION
        return Sets(starts, members[: starts[-1]], len(self.points))


def box_around(points: Floats, ids: Ints, length: float, norm: int = L2) -> Boxes | None:
    """A centre outside the points' box comes no further from any of them if it is moved onto it."""
    if points.shape[1] > _MOST_DIMENSIONS:
        return None
    points = points[ids]
    return _one_box(points, length * (1 + _ROUNDING), norm, False, points.min(axis=0), points.max(axis=0))


def box_around_sphere(vectors: Floats, ids: Ints, chord: float) -> Boxes | None:
    """The vectors are turned to their principal axes, so that the boxes of a region are flat."""
    if vectors.shape[1] > _MOST_DIMENSIONS:
        return None
    vectors, corner = vectors[ids], np.ones(vectors.shape[1])
    axes = np.linalg.eigh(np.einsum("ij,ik->jk", vectors, vectors))[1]
    return _one_box(np.einsum("ij,jk->ik", vectors, axes), chord + _ROUNDING, L2, True, -corner, corner)


def _one_box(
    points: Floats, length: float, norm: int, is_on_sphere: bool, low: Floats, high: Floats
) -> Boxes:
    every = Sets(np.array([0, len(points)]), np.arange(len(points), dtype=np.uint32), len(points))
    return Boxes(np.array(points, order="C"), length, norm, is_on_sphere, low[None], high[None], every)


def _clipped_to_sphere(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The other coordinates say how large each can be. If none fits, `low` comes to exceed `high`."""
    near, far = np.maximum(np.maximum(low, -high), 0.0) ** 2, np.maximum(-low, high) ** 2
    least, most = (
        np.sqrt(np.maximum(1 + slack - (squares.sum(axis=1, keepdims=True) - squares), 0.0))
        for squares, slack in ((far, -_ROUNDING), (near, _ROUNDING))
    )
    low, high = np.maximum(low, -most), np.minimum(high, most)
    return np.where(low > -least, np.maximum(low, least), low), np.where(
        high < least, np.minimum(high, -least), high
    )


@jit.entry
def _filter(
    points: Floats,
    reach: float,
    norm: int,
    columns: Sets,
    parents: Ints,
    low: Floats,
    high: Floats,
    is_new: Flags,
    box: int,
    starts: Ints,
    members: Ids,
) -> tuple[int, int]:
    """From `box` on. Returns where it stopped, and the operations. `reach` is squared."""
    operations, filled = 0, np.uint64(starts[box])
    while box < len(parents) and operations < SLICE:
        rows = members_of(columns, parents[box])
        if is_new[box]:
            for row in rows:
                members[filled] = row
                filled += np.uint64(_squared_to_box(norm, points, row, low, high, box) <= reach)
        else:
            for row in rows:
                members[filled] = row
                filled += np.uint64(1)
        operations += 20 + len(rows) * (2 + 4 * is_new[box])
        starts[box + 1] = filled
        box += 1
    return box, operations


@jit.inline
def _squared_to_box(norm: int, points: Floats, row: int, low: Floats, high: Floats, box: int) -> float:
    total = 0.0
    for axis in range(points.shape[1]):
        step = max(low[box, axis] - points[row, axis], points[row, axis] - high[box, axis], 0.0)
        total = total + step * step if norm == L2 else extended(norm, total, step)
    return total if norm == L2 else total * total
