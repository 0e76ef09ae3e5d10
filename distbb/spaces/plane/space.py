"""The plane as a space."""

import numpy as np

from distbb.jit.lanes import WIDTH
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem
from distbb.sets.sparse import Ids, Matrix, Sets, distinct
from distbb.spaces.arcs import maximal_sets
from distbb.spaces.boxes import Boxes, box_around
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.interface import Wanted
from distbb.spaces.plane import geometry
from distbb.spaces.plane.projection import Plane
from distbb.spaces.plane.sweep import roll
from distbb.work.steps import OPERATION, Steps


class PlaneSpace(EuclideanSpace):
    """Lists the columns of the points' shadows in their plane. Covers are measured on the points."""

    cuts_lists = False

    def __init__(self, problem: Problem, plane: Plane) -> None:
        super().__init__(problem)
        self._plane, self._points = plane, plane.points

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        if centers.shape[1] != 2 or len(centers) <= 2 * WIDTH:  # a fixed centre may lie off the plane
            return super().nearest(ids, centers)
        return geometry.nearest(self._points.take(ids, axis=0), np.array(centers))

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        return geometry.coverage(self._points.take(ids, axis=0), self._plane.project(centers), shares, radius)

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        return ids[geometry.worst_in_each_cell(self._points.take(ids, axis=0), badness, width)]

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        yield 6e-5 + 30 * len(clusters.members) * OPERATION
        return self._plane.lift(geometry.smallest_circles(self._points.take(ids, axis=0), clusters))

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix]:
        return maximal_sets(roll, self._points.take(ids, axis=0), radius + self._plane.blur)

    def boxes(self, ids: Ints, radius: float) -> Boxes | None:
        return box_around(self._points, ids, radius + self._plane.blur)

    def ordered(self, ids: Ints) -> Ints:
        """By x."""
        ids = distinct(ids)
        return ids[np.argsort(self._points[ids, 0], kind="stable")]

    def first_sample(self, ids: Ints, radius: float) -> Ints:
        return self.thinned(ids, self._points[ids, 1], 0.6 * radius)
