"""The points that have proved to matter, and the covering problem that they pose at a radius."""

import zlib
from dataclasses import dataclass

import numpy as np

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.polishing import offer_polished
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Matrix, count_of, distinct, restrict
from distbb.work.steps import Steps


@dataclass(frozen=True, eq=False)
class Model:
    """Row `i` is the point `ids[i]`. If k columns cannot cover the rows, k balls cannot cover all points."""

    radius: float
    ids: Ints
    matrix: Matrix

    @staticmethod
    def build(demand: Demand, ids: Ints, radius: float) -> Steps["Model"]:
        ids = demand.space.ordered(demand.exposed(ids, radius))
        return Model(radius, ids, (yield from demand.space.columns(ids, radius)))

    @property
    def width(self) -> int:
        return count_of(self.matrix.columns)

    @property
    def checksum(self) -> int:
        """Never 0."""
        checksum, columns = 0, self.matrix.columns
        for array, kind in (
            (self.radius, "<f8"),
            (self.ids, "<u4"),
            (columns.starts, "<u8"),
            (columns.members, "<u4"),
        ):
            checksum = zlib.crc32(np.ascontiguousarray(array, kind).data, checksum)
        return checksum or 1

    def centers_of(self, demand: Demand, columns: Ints) -> Steps[Floats]:
        """The middles of these columns' points, in the order of the columns' numbers."""
        is_wanted = np.zeros(self.width, np.bool_)
        is_wanted[columns] = True
        clusters = restrict(self.matrix.columns, is_wanted, np.ones(len(self.ids), np.bool_))
        return demand.space.best_centers(self.ids, clusters)


class Sample:
    """Any subset of the points is a relaxation. This one takes in the points that its covers miss."""

    def __init__(self, demand: Demand) -> None:
        self.ids = np.empty(0, np.int64)
        self._demand = demand
        self._shyness = 1e-10

    def begin(self, known: Ints | None) -> None:
        demand = self._demand
        self.add(demand.space.first_sample(demand.pool, demand.host.best.value) if known is None else known)

    def add(self, ids: Ints) -> bool:
        """True if one of them is new."""
        before, grown = self.ids, distinct(self.ids, ids)
        self.ids = grown if len(grown) > len(before) else before
        return self.ids is not before

    def drop(self, ids: Ints) -> None:
        self.ids = np.setdiff1d(self.ids, ids, assume_unique=True)

    def radius_under(self, limit: float) -> float:
        """At most the limit, and far enough under the incumbent for a cover to count as better."""
        return min(limit, self._demand.host.best.value * (1 - self._shyness))

    def learn(self, model: Model, cover: Ints) -> Steps[Floats]:
        """After this the columns `cover` are no cover of the sample at `radius_under(model.radius)`.

        Returns their centres, polished.
        """
        demand, before = self._demand, self._demand.host.best.value
        centers = yield from model.centers_of(demand, cover)
        polished, missed = yield from offer_polished(demand, centers, model.radius)
        if not self.add(missed) and demand.host.best.value == before > model.radius:
            missed = yield from demand.missed_by(centers, model.radius)
            if not self.add(missed) and np.isin(missed, model.ids).all():
                # The centres were rounded too coarsely to keep the radius. Aim lower, at the cost of a gap.
                self._shyness = max(self._shyness, 1 - model.radius / before)
                self._shyness = min(2 * self._shyness, (1 + self._shyness) / 2)
        return polished
