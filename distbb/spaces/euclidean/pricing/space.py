"""Free Euclidean centres, for the sum of radii."""

from dataclasses import replace

import numpy as np

from distbb.model.arrays import Floats, Ints, frozen
from distbb.spaces.euclidean.partition import Partition
from distbb.spaces.euclidean.pricing.pricer import EuclideanPricer
from distbb.spaces.euclidean.pricing.table import squared_distances
from distbb.spaces.sum_space import Pricer, SumSpace
from distbb.work.meter import Meter
from distbb.work.steps import Steps


class EuclideanSumSpace(SumSpace):
    def distances(self, centers: Floats, ids: Ints) -> Steps[Floats]:
        table = yield from squared_distances(centers, self.problem.points[ids])
        return np.sqrt(table, out=table)[:, : len(ids)]

    def lone_balls(self, ids: Ints) -> Steps[tuple[Floats, Floats]]:
        yield 0.0
        return self.problem.points[ids], np.zeros(len(ids))

    def best_centers(self, ids: Ints, labels: Ints, count: int) -> Steps[Floats]:
        points = frozen(self.problem.points[ids])
        problem = replace(self.problem, points=points, k=count, fixed_centers=points[:0])
        partition, is_fitted = Partition(problem, points[:0], np.zeros(0), Meter(0), labels), False
        while not is_fitted:
            partition.meter = Meter(0)
            is_fitted = partition.refit(lambda: False)
            yield 1e-4 + partition.meter.work
        return partition.centers

    def pricer(self, ids: Ints) -> Steps[Pricer]:
        points = self.problem.points[ids]
        return EuclideanPricer(points, (yield from squared_distances(points, points)))

    def spread(self, known: Ints, candidates: Ints, count: int) -> Steps[Ints]:
        """Each is the furthest from the known points and from those before it."""
        others, chosen = self.problem.points[candidates], list[int]()
        table = yield from squared_distances(self.problem.points[known], others)
        nearest = table[:, : len(others)].min(axis=0, initial=np.inf)
        while len(chosen) < count and nearest.max(initial=0) > 0:
            chosen.append(furthest := int(nearest.argmax()))
            table = yield from squared_distances(others[furthest : furthest + 1], others)
            np.minimum(nearest, table[0, : len(others)], out=nearest)
        return candidates[chosen]
