"""The points as the covering method sees them, and the way from circles back to a cover of them all."""

import math

import numpy as np

from distbb.kernels.cover.geometry import clusters_of, nearest, recentered, worst_in_each_cell
from distbb.kernels.cover.plane import Plane
from distbb.kernels.cover.steps import OPERATION, SLICE, Steps
from distbb.kernels.covering import solution_of
from distbb.kernels.interface import Host
from distbb.kernels.passes import assign_points
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem

_MOST_ROUNDS = 40  # of polishing
_MOST_PASSES = 3  # over all the points, for one cover
_STRETCH = 100_000  # points in one step of a pass over them all


class Terrain:
    """Covers are polished on the `pool`, sorted by x, which is all the points unless they are very many."""

    def __init__(self, problem: Problem, plane: Plane, host: Host, random: np.random.Generator) -> None:
        self.plane, self.points, self.host = plane, plane.points, host
        self.free = problem.k - len(problem.fixed_centers)
        self._problem = problem
        m = len(self.points)
        self._to_fixed, self._nearest_fixed = np.full(m, math.inf), np.zeros(m, np.int64)
        size = max(20_000, 30 * problem.k)
        self.pool = self.by_x(np.arange(m) if m <= size else random.integers(m, size=size))

    def measure_fixed_centers(self) -> Steps[None]:
        """To be run first."""
        points, centers = self._problem.points, self._problem.fixed_centers.copy()
        length, zeros = SLICE // (centers.size + 100) + 1, np.zeros(len(centers))
        for start in range(0, len(points) if len(centers) else 0, length):
            part, labels = points[start : start + length], self._nearest_fixed[start : start + length]
            assign_points(part, centers, zeros, labels, zeros.copy(), zeros.astype(np.int64))
            self._to_fixed[start : start + length] = _lengths(part - centers[labels])
            yield 1e-5 + len(part) * (centers.size + 30) * OPERATION

    def by_x(self, ids: Ints) -> Ints:
        """Each point once."""
        ids = distinct(ids)
        return ids[np.argsort(self.points[ids, 0], kind="stable")]

    def exposed(self, ids: Ints, radius: float) -> Ints:
        """Those that no fixed centre can reach, even allowing for rounding."""
        return ids[self._to_fixed[ids] > radius * (1 + 1e-13)]

    def best_centers(self) -> Floats:
        return self.plane.project(self.host.best.centers[len(self._problem.fixed_centers) :])

    def missed_by(self, centers: Floats, radius: float) -> Steps[Ints]:
        """A few of the points of the pool that these circles miss by most."""
        ids = self.exposed(self.pool, radius)
        _, distances = yield from nearest(self.points[ids], centers)
        return self._worst(ids, distances, radius, width=radius)

    def offer(self, centers: Floats, radius: float) -> Steps[tuple[Floats, Ints]]:
        """Polishes circles into a cover for the host. Returns its centres, and some points that it misses."""
        polished = self.exposed(self.pool, radius)
        for _ in range(_MOST_PASSES):
            centers, distances = yield from _polish(self.points[polished], centers)
            ids, value = polished, distances.max(initial=0.0)
            if value >= self.host.best.value:
                break
            distances = yield from self._offer_to_host(centers)
            ids = np.arange(len(distances))
            if len(self.pool) == len(ids) or distances.max() <= max(value, radius) * 1.001:
                break
            # The centres will move only a little, so the points near the rims now stand in for all.
            rims = self._worst(ids, distances, 0.9 * max(value, radius), width=radius / 32)
            polished = distinct(polished, self.exposed(rims, radius))
            self.pool = self.by_x(distinct(self.pool, self._worst(ids, distances, value, width=radius / 8)))
            yield (10 * len(ids) + 400 * len(polished)) * OPERATION
        return centers, self._worst(ids, distances, radius, width=radius / 2)

    def _offer_to_host(self, centers: Floats) -> Steps[Floats]:
        """Returns each point's distance to its ball's centre, measured in the problem's own space."""
        problem = self._problem
        fixed, lifted = (
            len(problem.fixed_centers),
            np.concatenate([problem.fixed_centers, self.plane.lift(centers)]),
        )
        radii, distances = np.zeros(len(lifted)), np.empty(len(self.points))
        length = min(_STRETCH, SLICE // (10 * lifted.shape[1]) + 1)
        for start in range(0, len(distances), length):
            part = slice(start, start + length)
            free, to_free = yield from nearest(self.points[part], centers)
            labels = np.where(self._to_fixed[part] <= to_free, self._nearest_fixed[part], fixed + free)
            distances[part] = _lengths(problem.points[part] - lifted[labels])
            np.maximum.at(radii, labels, distances[part])
            yield 5e-5 + 15 * problem.points[part].size * OPERATION
        self.host.offer(solution_of(problem, lifted, radii))
        return distances

    def _worst(self, ids: Ints, distances: Floats, radius: float, width: float) -> Ints:
        outside = np.flatnonzero(distances > radius)
        if len(outside) > (most := 20_000 + 10 * self.free):
            outside = outside[np.argpartition(-distances[outside], most)[:most]]
        return ids[outside[worst_in_each_cell(self.points[ids[outside]], distances[outside], width)]]


def _polish(points: Floats, centers: Floats) -> Steps[tuple[Floats, Floats]]:
    """Moves each centre to the middle of its nearest points, for as long as the largest radius falls."""
    values = [math.inf, math.inf]
    while True:
        labels, distances = yield from nearest(points, centers)
        values.append(distances.max(initial=0.0))
        if len(values) > _MOST_ROUNDS or values[-1] >= values[-3] * (1 - 5e-4) or not len(centers):
            return centers, distances
        centers = recentered(points, clusters_of(labels, len(centers)), centers)
        yield 6e-5 + 30 * len(points) * OPERATION


def distinct(*ids: Ints) -> Ints:
    """In rising order. Sorting is several times quicker than `np.unique`."""
    every = np.sort(np.concatenate(ids))
    return every[np.diff(every, prepend=-1) > 0]


def _lengths(vectors: Floats) -> Floats:
    lengths: Floats = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    return lengths
