"""Covers of an area in the centres and lengths of the search, which on the globe are vectors and angles."""

import math

import numpy as np

from distbb.demand.area.measure import Measure
from distbb.demand.area.outline import outline_of
from distbb.demand.area.space import AreaSpace
from distbb.model.area import Area
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.sets.sparse import Sets, distinct, sizes_of, transpose
from distbb.spaces.sphere.coordinates import degrees_of
from distbb.spaces.sphere.nearest import chord_of
from distbb.work.steps import Steps

_MOST_ROUNDS = 40  # of recentring
_LEAST_GAIN = 1e-12  # of one round, as a share of the radius


class Covers:
    def __init__(self, space: AreaSpace, area: Area) -> None:
        self.space, self.area, self.measure = space, area, Measure(outline_of(area))
        self._fixed = len(space.problem.fixed_centers)

    def in_space(self, centers: Floats) -> Floats:
        """In three dimensions, as `measure` takes them."""
        return centers if self.area.is_on_globe else np.column_stack([centers, np.zeros(len(centers))])

    def from_space(self, points: Floats) -> Floats:
        return np.array(points if self.area.is_on_globe else points[:, :2], order="C")

    def straight(self, length: float) -> float:
        return chord_of(length) if self.area.is_on_globe else length

    def curved(self, straight: float) -> float:
        return 2 * math.asin(min(straight / 2, 1.0)) if self.area.is_on_globe else straight

    def around(self, centers: Floats) -> Steps[Solution]:
        """Every upper bound for an area is measured here."""
        radius = self.curved(self.measure.radius(self.in_space(centers))[0])
        yield self.measure.take_work()
        return Solution(radius, centers, np.full(len(centers), radius))

    def furthest(self, centers: Floats) -> Floats:
        """In the area's own coordinates."""
        return self._coordinates(self.measure.radius(self.in_space(centers))[1][None]).ravel()

    def rows_beyond(self, centers: Floats, radius: float) -> Steps[Ints]:
        """The rows nearest to the corners that lie beyond the radius."""
        misses, rows = self.measure.beyond(self.in_space(centers), self.straight(radius)), self.space.rows
        yield 1e-4 + self.measure.take_work()
        is_within = misses.places < 0
        return distinct(
            rows.on_paths(misses.places[~is_within]), rows.within(self._coordinates(misses.points[is_within]))
        )

    def recentered(self, cover: Solution, rounds: int = _MOST_ROUNDS) -> Steps[Solution]:
        """Moves each free centre to the best place for the corners of its cell, while the radius falls."""
        for _ in range(rounds):
            corners = self.measure.beyond(self.in_space(cover.centers), 0.0, self.straight(cover.value))
            count, owners = len(corners.points), corners.owners.astype(np.uint32).ravel()
            cells = transpose(Sets(3 * np.arange(count + 1), owners, len(cover.centers)))
            space = self.space.of_points(self.from_space(corners.points))
            best = yield from space.best_centers(np.arange(count), cells)
            is_moved = (sizes_of(cells) > 0) & (np.arange(len(best)) >= self._fixed)
            moved = yield from self.around(np.where(is_moved[:, None], best, cover.centers))
            yield 2e-4
            if moved.value >= cover.value * (1 - _LEAST_GAIN):
                return moved if moved.value <= cover.value else cover
            cover = moved
        return cover

    def _coordinates(self, points: Floats) -> Floats:
        return degrees_of(points) if self.area.is_on_globe else points[:, :2]
