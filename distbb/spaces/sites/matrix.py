"""Distances from a matrix, with a row for each point and a column for each site."""

import math
from collections.abc import Iterator

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids, Sets, count_of, from_sizes, transpose
from distbb.spaces.sites import matrix_passes as passes
from distbb.spaces.sites.space import MOST_PAIRS, SiteSpace
from distbb.work.steps import OPERATION, SLICE, Steps


class MatrixSites(SiteSpace):
    """A centre is a row of one number, that of its column."""

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        labels, distances = np.zeros(len(ids), np.uint32), np.full(len(ids), math.inf)
        for part, work in _stretches(len(ids), 3 * len(centers)):
            passes.find_nearest(
                self.problem.points, ids[part], _sites(centers), labels[part], distances[part]
            )
            yield work
        return labels, distances

    def exact_distances(self, rows: slice | Ints, centers: Floats, labels: Ints) -> Steps[Floats]:
        yield 1e-5 + 10 * len(labels) * OPERATION
        distances: Floats = self.problem.points[
            np.arange(len(self.problem.points))[rows], _sites(centers)[labels]
        ]
        return distances

    def table(self, centers: Floats, ids: Ints) -> Steps[Floats]:
        yield 2e-5 + 5 * len(centers) * len(ids) * OPERATION
        table: Floats = self.problem.points[ids, _sites(centers)[:, None]]
        return table

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        sums = np.empty(len(ids))
        for part, work in _stretches(len(ids), 6 * len(centers)):
            sums[part] = (self.problem.points[np.ix_(ids[part], _sites(centers))] <= radius) @ shares
            yield work
        return sums

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        """Two points count as close if they are about as far from the site that is nearest to one."""
        worst_first = ids[np.argsort(-badness, kind="stable")]
        homes = np.empty(min(len(ids), 8 * self.problem.k + 50), np.uint32)
        return worst_first[: passes.keep_apart(self.problem.points, worst_first, width, homes)]

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        matrix = self.problem.points
        centers, scratch, done = np.zeros((count_of(clusters), 1)), np.empty(matrix.shape[1]), 0
        while done < len(centers):
            done, operations = passes.find_best_sites(matrix, ids, clusters, done, scratch, centers)
            yield 1e-5 + operations * OPERATION
        return centers

    def next_radius(self, radius: float) -> float:
        matrix = self.problem.points
        following = passes.least_from(matrix, radius) if matrix.size <= MOST_PAIRS else radius
        return following if following < math.inf else radius

    def reached(self, ids: Ints, radius: float) -> Steps[Sets]:
        count = self.problem.points.shape[1]
        sizes, parts = np.empty(len(ids), np.int64), [np.empty(0, np.uint32)]
        for part, work in _stretches(len(ids), count):
            sites = np.empty(len(sizes[part]) * count + 1, np.uint32)
            filled = passes.list_sites_within(self.problem.points, ids[part], radius, sizes[part], sites)
            parts.append(sites[:filled].copy())
            yield work + 4 * filled * OPERATION
        sets = transpose(from_sizes(sizes, np.concatenate(parts), count))
        return Sets(sets.starts[np.diff(sets.starts, prepend=-1) > 0], sets.members, len(ids))


def _sites(centers: Floats) -> Ids:
    return centers[:, 0].astype(np.uint32)


def _stretches(count: int, operations: int) -> Iterator[tuple[slice, float]]:
    """Of the points, with their work at so many operations each."""
    length = SLICE // (2 * operations + 10) + 1
    for start in range(0, count, length):
        yield slice(start, start + length), 2e-5 + min(length, count - start) * (operations + 5) * OPERATION
