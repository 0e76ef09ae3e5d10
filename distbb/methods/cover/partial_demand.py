"""The points that the free balls must cover, but for some weight."""

import numpy as np

from distbb.methods.cover.demand import NEGLECTED, Demand
from distbb.methods.direct.answer import first_equal_row
from distbb.methods.interface import Host
from distbb.model.arrays import Floats, Ints
from distbb.model.outliers import Outliers, furthest
from distbb.setcover.losses import Losses
from distbb.sets.sparse import distinct
from distbb.spaces.interface import Space
from distbb.spaces.partial_covers import PartialCovers
from distbb.work.steps import OPERATION, Steps

_MOST_ENTRIES = 5e7
_MOST_TO_SORT = 64  # coordinates


class PartialDemand(Demand):
    """A sample may lose as much weight as all the points may, so it is still a relaxation.

    Of equal points the first stands for all. The pool has every point with a weight, as strays are rare.
    """

    def __init__(self, space: Space, host: Host, random: np.random.Generator, outliers: Outliers) -> None:
        super().__init__(space, host, random)
        self.spare, self.weights, points = outliers.spare, outliers.weights, space.problem.points
        if points.shape[1] <= _MOST_TO_SORT:
            self.weights = np.bincount(first_equal_row(points), outliers.weights, len(points)).astype(float)
        self.pool = space.ordered(np.flatnonzero(self.weights))

    @property
    def outgrows_samples(self) -> bool:
        """Whether the columns of a sample that outweighs what is spare would fill the memory."""
        if self.space.cuts_lists or self.space.problem.sites is not None:
            return False
        lost = len(self.pool) * self.spare / self.weights.sum()
        return bool(lost * (min(lost, len(self.pool) - lost) / max(self.free, 1)) ** 2 > _MOST_ENTRIES)

    def measure_fixed_centers(self) -> Steps[None]:
        yield from super().measure_fixed_centers()
        self.covers = PartialCovers(self.space, self.nearest_fixed, self.to_fixed)

    def losses_of(self, ids: Ints) -> Losses | None:
        return Losses(self.weights[ids], self.spare) if self.spare and len(ids) else None

    def exposed(self, ids: Ints, radius: float) -> Ints:
        return super().exposed(ids[self.weights[ids] > 0], radius)

    def first_sample(self) -> Steps[Ints]:
        """Those that the incumbent leaves out, and a few for each of its balls."""
        radius = self.host.best.value
        _, distances = yield from self.covers.distances(self.incumbent_centers())
        kept = self.pool[distances[self.pool] <= radius]
        rims = self.worst(np.arange(self.size), distances, 0.8 * radius, radius / 2)
        return distinct(rims, self.space.first_sample(kept, radius)) if len(kept) else rims

    def offer_polished(self, centers: Floats, radius: float) -> Steps[tuple[Floats, Ints]]:
        every, (_, before) = np.arange(self.size), (yield from self.covers.distances(centers))
        centers, distances, value = yield from self.covers.polish(centers)
        if value < self.host.best.value:
            self.host.offer((yield from self.covers.measure(self.covers.with_fixed(centers)))[0])
        yield 2e-4 + 60 * self.size * OPERATION
        return centers, distinct(
            *(self.worst(every, each, radius, radius / 2) for each in (before, distances))
        )

    def neglected_by(self, centers: Floats, shares: Floats, radius: float, known: Ints) -> Steps[Ints]:
        """Known points may stay neglected for good, and must not hide their neighbours."""
        is_new = np.ones(self.size, np.bool_)
        is_new[known] = False
        ids = self.exposed(self.pool[is_new[self.pool]], radius)
        coverage = yield from self.space.coverage(ids, centers, shares, radius * (1 + 1e-9))
        ids, lack = ids[coverage < NEGLECTED], 1 - coverage[coverage < NEGLECTED]
        if not len(ids):
            return ids
        # Each of those counts for no more than its weight, so a cover cannot be turned away by a few.
        spread = np.argsort(ids * 0.6180339887 % 1 / (lack * self.weights[ids]))[: 10 + len(known) // 5]
        return distinct(ids[spread], self.space.thinned(ids, lack, radius / 2))

    def worst(self, ids: Ints, distances: Floats, radius: float, width: float) -> Ints:
        """Also the furthest, until they weigh more than is spare."""
        is_missed = (distances > radius) & (self.weights[ids] > 0)
        ids, distances = ids[is_missed], distances[is_missed]
        is_rest = np.ones(len(ids), np.bool_)
        is_rest[furthest(distances, self.weights[ids], self.spare)] = False
        return distinct(ids[~is_rest], super().worst(ids[is_rest], distances[is_rest], radius, width))
