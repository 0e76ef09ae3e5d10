"""The space of an area's rows. It computes the points that a question is about, and asks their own space."""

from dataclasses import replace

import numpy as np

from distbb.demand.area.rows import Rows
from distbb.geometries.registry import space_of
from distbb.model.area import Area
from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.job import Problem
from distbb.sets.sparse import Ids, Matrix, Sets, distinct, matrix_of, transpose
from distbb.spaces.interface import Space, Wanted
from distbb.spaces.sites.coordinates import CoordinateSites
from distbb.spaces.sphere.conversion import to_vectors
from distbb.work.steps import OPERATION, Steps

_LISTING, _EACH = 1e-4, 60 * OPERATION  # the work of making a space, and of each point in it


class AreaSpace(Space):
    def __init__(self, problem: Problem, area: Area) -> None:
        super().__init__(problem)
        self.rows, self._area = Rows(area), area
        self._last: Space | None = None

    def points(self, ids: Ints) -> Floats:
        coordinates = self.rows.coordinates(ids)
        return to_vectors(coordinates) if self._area.is_on_globe else frozen(coordinates)

    def of_points(self, points: Floats) -> Space:
        """The space of the same problem, with just these points to cover."""
        points = points if len(points) else self.problem.points[:1]
        space = space_of(replace(self.problem, points=frozen(np.ascontiguousarray(points)), area=None))
        if isinstance(space, CoordinateSites) and isinstance(self._last, CoordinateSites):
            space.tree = self._last.tree
        self._last = space
        return space

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        space, places = yield from self._listed(ids)
        return (yield from space.nearest(places, centers))

    def exact_distances(self, rows: slice | Ints, centers: Floats, labels: Ints) -> Steps[Floats]:
        assert not isinstance(rows, slice)
        space, places = yield from self._listed(rows)
        return (yield from space.exact_distances(places, centers, labels))

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        space, places = yield from self._listed(ids)
        order, sums = space.ordered(places), np.empty(len(ids))
        sums[order] = yield from space.coverage(order, centers, shares, radius)
        return sums

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        return ids[self.of_points(self.points(ids)).thinned(np.arange(len(ids)), badness, width)]

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        space, places = yield from self._listed(ids)
        return (yield from space.best_centers(places, clusters))

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix | None]:
        """A ball that holds a point of the area holds its row once it is wider by the blur."""
        space, places = yield from self._listed(ids)
        order = space.ordered(places)
        matrix = yield from space.columns(order, radius + self._area.blur, Wanted(most_work=wanted.most_work))
        if matrix is None or np.array_equal(order, places):
            return matrix
        rows = transpose(matrix.columns._replace(members=order.astype(np.uint32)[matrix.columns.members]))
        yield 8 * len(rows.members) * OPERATION
        return matrix_of(transpose(rows))

    def ordered(self, ids: Ints) -> Ints:
        ids = distinct(ids)
        return ids[self.of_points(self.points(ids)).ordered(np.arange(len(ids)))]

    def _listed(self, ids: Ints) -> Steps[tuple[Space, Ints]]:
        yield _LISTING + len(ids) * _EACH
        return self.of_points(self.points(ids)), np.arange(len(ids))
