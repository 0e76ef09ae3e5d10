"""Covers that leave out the furthest points, in any space. Centres are a space's own, the free ones alone."""

import math

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution, solution_of
from distbb.model.outliers import LEFT_OUT, trimmed_radius
from distbb.sets.sparse import clusters_of, sizes_of
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, Steps

_MOST_ROUNDS = 40


class PartialCovers:
    def __init__(self, space: Space, nearest_fixed: Ints, to_fixed: Floats) -> None:
        assert space.problem.outliers is not None
        self.space, self.outliers = space, space.problem.outliers
        self._nearest_fixed, self._to_fixed = nearest_fixed, to_fixed
        self._every = np.arange(len(to_fixed))

    def radius_of(self, distances: Floats) -> float:
        return trimmed_radius(distances, self.outliers.weights, self.outliers.spare)

    def distances(self, centers: Floats) -> Steps[tuple[Ints, Floats]]:
        """Each point's nearest ball, of which the fixed ones come first, and how far it is."""
        free, to_free = yield from self.space.nearest(self._every, centers)
        yield 5e-5 + 25 * len(free) * OPERATION
        balls = len(self.space.problem.fixed_centers) + free.astype(np.int64)
        labels = np.where(self._to_fixed <= to_free, self._nearest_fixed, balls)
        return labels, np.minimum(self._to_fixed, to_free)

    def measure(self, every: Floats) -> Steps[tuple[Solution, Ints, Floats]]:
        """The cover by `every` centre of a solution, its labels, and each point's distance to the nearest."""
        problem = self.space.problem
        labels, _ = yield from self.distances(self.space.inward(every[len(problem.fixed_centers) :]))
        distances = yield from self.space.exact_distances(slice(None), every, labels)
        is_kept = distances <= max(self.radius_of(distances), self.outliers.kept_within)
        radii = np.zeros(len(every))
        np.maximum.at(radii, labels[is_kept], distances[is_kept])
        return solution_of(problem, every, radii), np.where(is_kept, labels, LEFT_OUT), distances

    def with_fixed(self, centers: Floats) -> Floats:
        return np.concatenate([self.space.problem.fixed_centers, self.space.outward(centers)])

    def fitted(self, centers: Floats, labels: Ints) -> Steps[Floats]:
        """Each centre moves to the middle of its points, if it has any."""
        ids = np.flatnonzero(labels >= (fixed := len(self.space.problem.fixed_centers)))
        clusters = clusters_of((labels[ids] - fixed).astype(np.uint32), len(centers))
        if not len(ids):
            return centers
        middles = yield from self.space.best_centers(ids, clusters)
        return np.where(sizes_of(clusters)[:, None] > 0, middles, centers)

    def polish(self, centers: Floats) -> Steps[tuple[Floats, Floats, float]]:
        """Fits the balls to the points that they keep, while the radius falls. Also returns the distances."""
        values = [math.inf]
        while True:
            labels, distances = yield from self.distances(centers)
            values.append(radius := self.radius_of(distances))
            is_still = radius >= values[-2] * (1 - 1e-9) or radius >= values[-3:][0] * (1 - 5e-4)
            if is_still or len(values) > _MOST_ROUNDS or not len(centers):
                return centers, distances, radius
            is_kept = (distances <= radius) & (self.outliers.weights > 0)
            centers = yield from self.fitted(centers, np.where(is_kept, labels, LEFT_OUT))
