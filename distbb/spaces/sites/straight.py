"""Straight-line distances to sites, outside the plane."""

import numpy as np

from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.job import Problem
from distbb.sets.sparse import Ids
from distbb.spaces.euclidean.distances import nearest_centers, paired_distances
from distbb.spaces.interface import Space
from distbb.work.steps import Steps, finish


class StraightLines:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    ordered = Space.ordered

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        labels, distances = yield from nearest_centers(frozen(self.problem.points[ids]), centers)
        return labels.astype(np.uint32), distances

    def nearest_fixed(self) -> Steps[tuple[Ints, Floats]]:
        return nearest_centers(self.problem.points, self.problem.fixed_centers)

    def exact_distances(self, rows: slice, centers: Floats, labels: Ints) -> Steps[Floats]:
        return paired_distances(self.problem.points[rows], centers, labels)

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        sums = np.zeros(len(ids))
        for center, share in zip(centers, shares, strict=True):
            sums += share * ((yield from self.nearest(ids, center[None]))[1] <= radius)
        return sums

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        left, kept = ids[np.argsort(-badness, kind="stable")], list[int]()
        while len(left) and len(kept) < 8 * self.problem.k + 50:
            kept.append(left[0])
            left = left[finish(self.nearest(left, self.problem.points[left[:1]]))[1] > width]
        return np.array(kept, np.int64)
