"""Sites for the sum of radii. Chords have the same covers as 1 - cos, but not the same sums."""

import math
from collections.abc import Callable

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem
from distbb.sets.sparse import Ids
from distbb.spaces.boxes import Boxes
from distbb.spaces.embedding import Embedding
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.sites.coordinates import CoordinateSites
from distbb.spaces.sites.space import SiteSpace
from distbb.spaces.traversal import Traversal
from distbb.work.steps import Steps


def _chord_of(distance: float) -> float:
    return math.sqrt(2 * distance)


def _distance_of(chords: Floats) -> Floats:
    return chords * chords / 2


class _Chords(Embedding):
    is_identity = False

    def radius_of(self, distance: Floats | float) -> Floats:
        return np.asarray(np.sqrt(2 * distance) * (1 + 1e-15))

    def distance_of(self, radius: Floats | float) -> Floats:
        return _distance_of(np.asarray(radius)) * (1 - 1e-15)


class CosineSites(CoordinateSites):
    """Its distances are 1 - cos. They break the triangle inequality, so nothing may rest on it."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(EuclideanSpace(problem), _chord_of, _distance_of)

    @property
    def free_embedding(self) -> Embedding:
        return _Chords(self.problem)

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        labels, chords = yield from super().nearest(ids, centers)
        return labels, _distance_of(chords)

    def exact_distances(self, rows: slice | Ints, centers: Floats, labels: Ints) -> Steps[Floats]:
        return _distance_of((yield from super().exact_distances(rows, centers, labels)))

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        return super().coverage(ids, centers, shares, _chord_of(radius))

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        return super().thinned(ids, badness, _chord_of(width))

    def boxes(self, ids: Ints, radius: float) -> Boxes | None:
        return super().boxes(ids, _chord_of(radius))

    def first_centers(self, keep_going: Callable[[], bool]) -> tuple[Floats, float]:
        return SiteSpace.first_centers(self, keep_going)

    def traverse(self, traversal: Traversal, count: int, radius: float) -> Steps[None]:
        return SiteSpace.traverse(self, traversal, count, radius)

    def first_bound(self, picked: Ints, separations: Floats) -> float:
        return SiteSpace.first_bound(self, picked, separations)
