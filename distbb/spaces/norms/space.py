"""Distances in L1 or L_INFINITY. Each subclass adds the best centre of a set, and the columns."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import ClassVar

import numpy as np

from distbb.jit.lanes import WIDTH
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem
from distbb.sets.sparse import Ids, Matrix, Sets, count_of, distinct, from_sizes, matrix_of, sizes_of
from distbb.spaces.arcs import maximal_sets
from distbb.spaces.boxes import Boxes, box_around
from distbb.spaces.euclidean.distances import by_axis, paired_distances
from distbb.spaces.euclidean.thinning import thinned
from distbb.spaces.euclidean.traversal import traverse
from distbb.spaces.furthest_first import furthest_first
from distbb.spaces.interface import Space
from distbb.spaces.norms import passes
from distbb.spaces.norms.grid import grid_cover
from distbb.spaces.norms.squares import slide
from distbb.spaces.plane.geometry import worst_in_each_cell
from distbb.spaces.traversal import Traversal
from distbb.work.steps import OPERATION, SLICE, Steps

_GLIMPSE = 1000  # points, whose spread picks the leading axis
_MANY_POINTS = 5000  # with fewer, local search soon beats a grid
_MOST_PAIRS = 2**22  # of a point and a centre in one step, which bounds its memory


class NormSpace(Space):
    """Rows are sorted along the axis `lead`, on which the points are spread most."""

    norm: ClassVar[int]

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        glimpse = np.sort(problem.points[:: len(problem.points) // _GLIMPSE + 1], axis=0)
        self.lead = int((glimpse[-1 - len(glimpse) // 10] - glimpse[len(glimpse) // 10]).argmax())

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        labels, distances = np.zeros(len(ids), np.uint32), np.full(len(ids), math.inf)
        if not len(centers):
            return labels, distances
        order = np.argsort(centers[:, self.lead], kind="stable")
        axes, done = by_axis(centers[order]), 0
        while done < len(ids):
            done, operations = passes.find_nearest(
                self.norm, self.problem.points, ids, axes, self.lead, done, labels, distances
            )
            yield 3e-5 + operations * OPERATION
        return order.astype(np.uint32)[labels], distances

    def exact_distances(self, rows: slice | Ints, centers: Floats, labels: Ints) -> Steps[Floats]:
        return paired_distances(self.problem.points, rows, centers, labels, self.norm)

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        sums = np.zeros(len(ids))
        for part, sizes, members, work in self._held(ids, centers, radius):
            sums += np.bincount(members, np.repeat(shares[part], sizes), len(ids))
            yield work + 4 * len(members) * OPERATION
        return sums

    def boxes(self, ids: Ints, radius: float) -> Boxes | None:
        return box_around(self.problem.points, ids, radius, self.norm)

    def held_by(self, ids: Ints, centers: Floats, radius: float) -> Steps[Matrix]:
        every_size, lists = np.empty(len(centers), np.int64), [np.empty(0, np.uint32)]
        for part, sizes, members, work in self._held(ids, centers, radius):
            every_size[part] = sizes
            lists.append(members.copy())
            yield work + 4 * len(members) * OPERATION
        return matrix_of(from_sizes(every_size, np.concatenate(lists), len(ids)))

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        if self.problem.points.shape[1] == 2:
            return ids[worst_in_each_cell(self.problem.points[ids], badness, width)]
        return thinned(self.problem, ids, badness, width, self.norm)

    def own_centers(self, ids: Ints) -> Steps[Floats]:
        yield 0.0
        return self.problem.points[ids]

    def first_centers(self, keep_going: Callable[[], bool]) -> tuple[Floats, float]:
        """Those of a grid, if it beats furthest-first."""
        problem, fixed = self.problem, self.problem.fixed_centers
        if len(problem.points) < _MANY_POINTS:
            return fixed, 0.0
        traversal = furthest_first(self, fixed, problem.k, keep_going=keep_going)
        if len(traversal.centers) < problem.k and not keep_going():
            return fixed, 0.0
        radius, free = float(traversal.distances.max()), problem.k - len(fixed)
        middles = self.grid(free, radius, keep_going) if radius and free else None
        centers = traversal.centers if middles is None else np.concatenate([fixed, middles])
        return centers, self.first_bound(*traversal.witnesses())

    def grid(self, most: int, radius: float, keep_going: Callable[[], bool]) -> Floats | None:
        return grid_cover(self.problem.points, most, radius, keep_going)

    def traverse(self, traversal: Traversal, count: int, radius: float) -> Steps[None]:
        return traverse(self.problem.points, traversal, count, radius, self.norm)

    def ordered(self, ids: Ints) -> Ints:
        ids = distinct(ids)
        return ids[np.argsort(self.problem.points[ids, self.lead], kind="stable")]

    def squares(self, ids: Ints, radius: float, is_turned: bool) -> Steps[Matrix]:
        """The columns in the plane."""
        points = self.problem.points[ids].take([self.lead, 1 - self.lead], axis=1)
        return maximal_sets(partial(slide, is_turned), points, radius)

    def _held(self, ids: Ints, centers: Floats, radius: float) -> Iterator[tuple[slice, Ints, Ids, float]]:
        """For a few centres at a time: how many points each holds, which those are, and the work."""
        axes, centers = by_axis(self.problem.points[ids]), np.array(centers, order="C")
        windows = passes.windows_of(axes[self.lead, : len(ids)], centers[:, self.lead], radius)
        length = min(_MOST_PAIRS, WIDTH * SLICE // len(axes)) // (len(ids) + 1) + 1
        for start in range(0, len(centers), length):
            part = slice(start, start + length)
            sizes = np.empty(len(centers[part]), np.int64)
            pairs = int(np.diff(windows[part]).clip(0).sum()) + WIDTH * len(sizes)
            members = np.empty(pairs, np.uint32)
            count = passes.list_held(self.norm, centers[part], axes, radius, windows[part], sizes, members)
            yield part, sizes, members[:count], 8e-5 + (pairs * (len(axes) + 2) / WIDTH + count) * OPERATION


def box_middles(rows: Floats, clusters: Sets) -> Floats:
    """The middle of each cluster's bounding box. `rows` has a row for each entry of the clusters."""
    middles, has_members = np.zeros((count_of(clusters), rows.shape[1])), sizes_of(clusters) > 0
    starts = clusters.starts[:-1][has_members]
    middles[has_members] = (np.minimum.reduceat(rows, starts) + np.maximum.reduceat(rows, starts)) / 2
    return middles
