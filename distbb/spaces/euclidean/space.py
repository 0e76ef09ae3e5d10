"""Free centres in any dimension."""

from collections.abc import Callable, Iterator

import numpy as np

from distbb.balls.core_set import make_core_set
from distbb.balls.norms import L2
from distbb.jit.lanes import padded_zeros
from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.job import Problem
from distbb.model.options import Strategy
from distbb.sets.sparse import Ids, Matrix, Sets, count_of, from_sizes, matrix_of, sizes_of, transpose
from distbb.spaces.boxes import Boxes, box_around
from distbb.spaces.embedding import Embedding
from distbb.spaces.euclidean import neighbors
from distbb.spaces.euclidean.columns import fitting_sets
from distbb.spaces.euclidean.direct import answer_directly
from distbb.spaces.euclidean.distances import by_axis, paired_distances
from distbb.spaces.euclidean.kd_tree import FEW_DIMENSIONS
from distbb.spaces.euclidean.many_centers import nearest_few, shares_within
from distbb.spaces.euclidean.pricing.table import squared_distances
from distbb.spaces.euclidean.thinning import thinned
from distbb.spaces.euclidean.traversal import traverse
from distbb.spaces.interface import Direct, Space, Wanted
from distbb.spaces.pricing import Pricer
from distbb.spaces.traversal import Traversal
from distbb.work.steps import OPERATION, SLICE, Steps

_MOST_PAIRS = 2**22  # of points and centres, in one step
_MANY_COORDINATES = 2000  # of all the centres
_WORTH_LOADING = 1e7  # terms in all the distances, which take as long as loading another kernel
_CANDIDATES_IN = 32  # one point in so many is a candidate for the next centres of a traversal
_MOST_AT_ONCE = 256  # of those centres, so that a time limit is kept


class EuclideanSpace(Space):
    cuts_lists = True

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.embedding = Embedding(problem)

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        if len(centers) == 1:  # the lanes would mostly idle
            distances = yield from self.exact_distances(ids, centers, np.zeros(len(ids), np.int64))
            return np.zeros(len(ids), np.uint32), distances
        if self._are_many(centers, ids):
            found = yield from nearest_few(self.problem.points, ids, centers, 1)
            return found.labels[:, 0], np.sqrt(found.squares[:, 0])
        labels, distances, axes = np.zeros(len(ids), np.uint32), np.empty(len(ids)), by_axis(centers)
        for part, work in _stretches(len(ids), axes):
            neighbors.find_nearest(self.problem.points, ids[part], axes, labels[part], distances[part])
            yield work
        return labels, distances

    def exact_distances(self, rows: slice | Ints, centers: Floats, labels: Ints) -> Steps[Floats]:
        return paired_distances(self.problem.points, rows, centers, labels)

    def table(self, centers: Floats, ids: Ints) -> Steps[Floats]:
        table = yield from squared_distances(centers, self.problem.points[ids])
        return np.sqrt(table, out=table)[:, : len(ids)]

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        if self._are_many(centers, ids) and centers.shape[1] <= FEW_DIMENSIONS:
            return (yield from shares_within(self.problem.points, ids, centers, shares, radius))
        sums, axes, padded = np.empty(len(ids)), by_axis(centers), padded_zeros(len(shares))
        padded[: len(shares)] = shares
        for part, work in _stretches(len(ids), axes):
            neighbors.add_coverage(self.problem.points, ids[part], axes, padded, radius * radius, sums[part])
            yield work
        return sums

    def boxes(self, ids: Ints, radius: float) -> Boxes | None:
        return box_around(self.problem.points, ids, radius)

    def held_by(self, ids: Ints, centers: Floats, radius: float) -> Steps[Matrix]:
        sizes, axes, parts = np.empty(len(ids), np.int64), by_axis(centers), [np.empty(0, np.uint32)]
        for part, work in _stretches(len(ids), axes):
            members = np.empty(len(ids[part]) * len(centers), np.uint32)
            count = neighbors.list_holders(
                self.problem.points, ids[part], axes, radius * radius, sizes[part], members
            )
            parts.append(members[:count].copy())
            yield work + 6e-9 * count
        rows = from_sizes(sizes, np.concatenate(parts), len(centers))
        return Matrix(transpose(rows), rows)

    def _are_many(self, centers: Floats, ids: Ints) -> bool:
        """Whether comparing each point with every centre is the slower way."""
        n = centers.shape[1]
        return centers.size >= _MANY_COORDINATES and len(ids) * len(centers) * n >= _WORTH_LOADING

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        return thinned(self.problem, ids, badness, width, L2)

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        points, longest = self.problem.points, int(sizes_of(clusters).max(initial=0))
        core, scratch = make_core_set(longest + 16, points.shape[1]), np.empty(longest, np.int64)
        centers, done = np.zeros((count_of(clusters), points.shape[1])), 0
        while done < len(centers):
            done = neighbors.center_clusters(core, points, ids, clusters, done, scratch, centers, SLICE / 2)
            yield 8e-5 + 2 * float(core.ball.operations[0]) * OPERATION
        return centers

    def own_centers(self, ids: Ints) -> Steps[Floats]:
        yield 0.0
        return self.problem.points[ids]

    def direct_answer(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        return answer_directly(self.problem, strategy, keep_going)

    def traverse(self, traversal: Traversal, count: int, radius: float) -> Steps[None]:
        """In many dimensions every centre costs a pass over all the points, unless several share one.

        While the furthest point is among the candidates, the others have no say in what is picked.
        """
        points, distances = self.problem.points, traversal.distances
        if points.shape[1] <= FEW_DIMENSIONS or points.size * count < _WORTH_LOADING * _CANDIDATES_IN:
            return (yield from traverse(points, traversal, count, radius))
        order = np.argpartition(-distances, len(points) // _CANDIDATES_IN)
        ids, rest = order[: len(points) // _CANDIDATES_IN + 1], order[len(points) // _CANDIDATES_IN + 1 :]
        least = max(radius, float(np.nextafter(distances[rest].max(initial=0.0), 0)))
        some, candidates = Traversal(traversal.centers, traversal.labels[ids], distances[ids]), points[ids]
        while len(some.picked) < min(count, _MOST_AT_ONCE) and some.distances.max() > least:
            yield from traverse(frozen(candidates), some, min(count, _MOST_AT_ONCE) - len(some.picked), least)
        centers, every = candidates[some.picked], np.arange(len(points))
        nearest = yield from self.nearest(every, centers)
        return traversal.take_in(centers, ids[some.picked], some.separations, *nearest)

    def pricer(self, ids: Ints) -> Steps[Pricer]:
        from distbb.spaces.euclidean.pricing.pricer import EuclideanPricer  # `max` need not load it

        points = self.problem.points[ids]
        return EuclideanPricer(points, (yield from squared_distances(points, points)))

    def pricer_for_many(self, ids: Ints) -> Steps[Pricer]:
        from distbb.spaces.euclidean.pricing.boxes import BoxPricer

        yield 0.0
        return BoxPricer(self.problem.points[ids])

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix | None]:
        sets = yield from fitting_sets(self.problem.points[ids], radius, wanted)
        return None if sets is None else matrix_of(sets)


def _stretches(count: int, axes: Floats) -> Iterator[tuple[slice, float]]:
    """Of the points, with the work of comparing each with all the centres."""
    each = (len(axes) + 3) * axes.shape[1] / 5 + 12
    length = min(int(SLICE / each), _MOST_PAIRS // (axes.shape[1] + 1)) + 1
    for start in range(0, count, length):
        yield slice(start, start + length), 3e-5 + min(length, count - start) * each * OPERATION
