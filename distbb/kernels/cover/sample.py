"""The points that have proved to matter, and the covering problem that they pose at a radius."""

from dataclasses import dataclass

import numpy as np

from distbb.kernels.cover.circles import Circles, maximal_circles
from distbb.kernels.cover.geometry import recentered, worst_in_each_cell
from distbb.kernels.cover.sets import from_lists, list_of
from distbb.kernels.cover.steps import Steps
from distbb.kernels.cover.terrain import Terrain
from distbb.model.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Model:
    """Row `i` is the point `ids[i]`. If no few circles cover the rows, as few balls cover no superset."""

    radius: float
    ids: Ints
    circles: Circles

    @staticmethod
    def build(terrain: Terrain, ids: Ints, radius: float) -> Steps["Model"]:
        ids = terrain.by_x(terrain.exposed(ids, radius))
        points = terrain.points[ids]
        circles = yield from maximal_circles(points, radius + terrain.plane.blur)
        return Model(radius, ids, circles)


class Sample:
    """Any subset of the points is a relaxation. This one takes in the points that its covers miss."""

    def __init__(self, terrain: Terrain) -> None:
        self.ids = np.empty(0, np.int64)
        self._terrain = terrain
        self._shyness = 1e-10

    def begin(self) -> None:
        """With about two points for each ball."""
        terrain, pool = self._terrain, self._terrain.pool
        points = terrain.points[pool]
        self.add(pool[worst_in_each_cell(points, points[:, 1], 1.2 * terrain.host.best.value)])

    def add(self, ids: Ints) -> bool:
        """True if one of them is new."""
        before, self.ids = len(self.ids), np.union1d(self.ids, ids)
        return len(self.ids) > before

    def radius_under(self, limit: float) -> float:
        """At most the limit, and far enough under the incumbent for a cover to count as better."""
        return min(limit, self._terrain.host.best.value * (1 - self._shyness))

    def learn(self, model: Model, cover: Ints) -> Steps[Floats]:
        """After this the circles `cover` are no cover of the sample at `radius_under(model.radius)`.

        Returns their centres.
        """
        terrain, before = self._terrain, self._terrain.host.best.value
        clusters = from_lists([list_of(model.circles.columns, circle) for circle in cover], len(model.ids))
        centers = recentered(terrain.points[model.ids], clusters, model.circles.centers[cover])
        has_grown = self.add((yield from terrain.offer(centers, model.radius)))
        if not has_grown and terrain.host.best.value == before > model.radius:
            missed = yield from terrain.missed_by(centers, model.radius)
            if not self.add(missed) and np.isin(missed, model.ids).all():
                # The centres were rounded too coarsely to keep the radius. Aim lower, at the cost of a gap.
                self._shyness = max(self._shyness, 1 - model.radius / before)
                self._shyness = min(2 * self._shyness, (1 + self._shyness) / 2)
        return centers
