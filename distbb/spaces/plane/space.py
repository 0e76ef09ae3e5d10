"""The plane as a space."""

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem
from distbb.sets.sparse import Ids, Matrix, Sets, distinct
from distbb.spaces.arcs import maximal_sets
from distbb.spaces.euclidean.distances import nearest_centers, paired_distances
from distbb.spaces.interface import Space, Wanted
from distbb.spaces.plane import geometry
from distbb.spaces.plane.projection import Plane
from distbb.spaces.plane.sweep import roll
from distbb.work.steps import OPERATION, Steps


class PlaneSpace(Space):
    """Searches on the points' shadows in their plane, and measures covers on the points themselves."""

    def __init__(self, problem: Problem, plane: Plane) -> None:
        super().__init__(problem)
        self._plane, self._points = plane, plane.points

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        return geometry.nearest(self._points.take(ids, axis=0), centers)

    def nearest_fixed(self) -> Steps[tuple[Ints, Floats]]:
        return nearest_centers(self.problem.points, self.problem.fixed_centers)

    def exact_distances(self, rows: slice, centers: Floats, labels: Ints) -> Steps[Floats]:
        return paired_distances(self.problem.points[rows], centers, labels)

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        return geometry.coverage(self._points.take(ids, axis=0), centers, shares, radius)

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        return ids[geometry.worst_in_each_cell(self._points.take(ids, axis=0), badness, width)]

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        yield 6e-5 + 30 * len(clusters.members) * OPERATION
        return geometry.smallest_circles(self._points.take(ids, axis=0), clusters)

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix]:
        return maximal_sets(roll, self._points.take(ids, axis=0), radius + self._plane.blur)

    def ordered(self, ids: Ints) -> Ints:
        """By x."""
        ids = distinct(ids)
        return ids[np.argsort(self._points[ids, 0], kind="stable")]

    def first_sample(self, ids: Ints, radius: float) -> Ints:
        return self.thinned(ids, self._points[ids, 1], 0.6 * radius)

    def inward(self, centers: Floats) -> Floats:
        return self._plane.project(centers)

    def outward(self, centers: Floats) -> Floats:
        return self._plane.lift(centers)
