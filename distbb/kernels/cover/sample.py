"""The points that have proved to matter, and the covering problem that they pose at a radius."""

from dataclasses import dataclass

import numpy as np

from distbb.kernels.cover.circles import Circles, maximal_circles
from distbb.kernels.cover.geometry import recentered, worst_in_each_cell
from distbb.kernels.cover.sets import restrict
from distbb.kernels.cover.steps import Steps
from distbb.kernels.cover.terrain import Terrain, distinct
from distbb.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Model:
    """Row `i` is the point `ids[i]`. If k circles cannot cover the rows, k balls cannot cover all points."""

    radius: float
    ids: Ints
    circles: Circles

    @staticmethod
    def build(terrain: Terrain, ids: Ints, radius: float) -> Steps["Model"]:
        ids = terrain.by_x(terrain.exposed(ids, radius))
        points = terrain.points[ids]
        circles = yield from maximal_circles(points, radius + terrain.plane.blur)
        return Model(radius, ids, circles)

    def centers_of(self, terrain: Terrain, circles: Ints) -> Floats:
        """The middles of these circles' points, in the order of the circles' numbers."""
        is_wanted = np.zeros(len(self.circles.centers), np.bool_)
        is_wanted[circles] = True
        clusters = restrict(self.circles.columns, is_wanted, np.ones(len(self.ids), np.bool_))
        return recentered(terrain.points[self.ids], clusters, self.circles.centers[is_wanted])


class Sample:
    """Any subset of the points is a relaxation. This one takes in the points that its covers miss."""

    def __init__(self, terrain: Terrain) -> None:
        self.ids = np.empty(0, np.int64)
        self._terrain = terrain
        self._shyness = 1e-10

    def begin(self) -> None:
        """With about five points for each ball."""
        terrain, pool = self._terrain, self._terrain.pool
        points = terrain.points[pool]
        self.add(pool[worst_in_each_cell(points, points[:, 1], 0.6 * terrain.host.best.value)])

    def add(self, ids: Ints) -> bool:
        """True if one of them is new."""
        before, self.ids = len(self.ids), distinct(self.ids, ids)
        return len(self.ids) > before

    def drop(self, ids: Ints) -> None:
        self.ids = np.setdiff1d(self.ids, ids, assume_unique=True)

    def radius_under(self, limit: float) -> float:
        """At most the limit, and far enough under the incumbent for a cover to count as better."""
        return min(limit, self._terrain.host.best.value * (1 - self._shyness))

    def learn(self, model: Model, cover: Ints) -> Steps[Floats]:
        """After this the circles `cover` are no cover of the sample at `radius_under(model.radius)`.

        Returns their centres, polished.
        """
        terrain, before = self._terrain, self._terrain.host.best.value
        centers = model.centers_of(terrain, cover)
        polished, missed = yield from terrain.offer(centers, model.radius)
        if not self.add(missed) and terrain.host.best.value == before > model.radius:
            missed = yield from terrain.missed_by(centers, model.radius)
            if not self.add(missed) and np.isin(missed, model.ids).all():
                # The centres were rounded too coarsely to keep the radius. Aim lower, at the cost of a gap.
                self._shyness = max(self._shyness, 1 - model.radius / before)
                self._shyness = min(2 * self._shyness, (1 + self._shyness) / 2)
        return polished
