"""The sphere as a space."""

import math
from collections.abc import Callable

import numpy as np

from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.job import Problem, Solution, solution_of
from distbb.model.options import Strategy
from distbb.sets.sparse import Ids, Matrix, Sets, count_of, distinct, list_of
from distbb.spaces.arcs import maximal_sets
from distbb.spaces.boxes import Boxes, box_around_sphere
from distbb.spaces.euclidean.direct import answer_directly
from distbb.spaces.euclidean.traversal import traverse
from distbb.spaces.interface import Direct, Space, Wanted
from distbb.spaces.plane import geometry
from distbb.spaces.sphere.coordinates import ROUNDING, angles
from distbb.spaces.sphere.embedding import CapEmbedding
from distbb.spaces.sphere.nearest import chord_of, least_angles, nearest
from distbb.spaces.sphere.small_caps import fit_small_caps
from distbb.spaces.sphere.sweep import roll
from distbb.spaces.sphere.wide_caps import Cap, search_cells, widest_center
from distbb.spaces.traversal import Traversal
from distbb.work.steps import OPERATION, Steps, finish_within

_WIDEST_BALL = 1 - 1e-4  # beyond it, a bound on the ball is too coarse a bound on the angle
_WIDEST_CHORD = 2.0  # as an angle; beyond it, a chord tells its angle too coarsely


class SphereSpace(Space):
    """Keeps its points with the axes in the order of their spread, so that the first two make a fair map."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.embedding = self._caps = CapEmbedding(problem)
        glimpse = problem.points[:: len(problem.points) // 1000 + 1]
        low, high = np.sort(glimpse, axis=0)[[len(glimpse) // 10, -1 - len(glimpse) // 10]]
        self._axes = np.argsort(low - high, kind="stable")
        self._points = frozen(self._reordered(problem.points))

    def nearest(self, ids: Ints, centers: Floats) -> Steps[tuple[Ids, Floats]]:
        return nearest(self._points.take(ids, axis=0), self._reordered(centers))

    def exact_distances(self, rows: slice | Ints, centers: Floats, labels: Ints) -> Steps[Floats]:
        yield 5e-5 + 50 * len(labels) * OPERATION
        return angles(self.problem.points[rows], centers.take(labels, axis=0))

    def coverage(self, ids: Ints, centers: Floats, shares: Floats, radius: float) -> Steps[Floats]:
        points = self._points.take(ids, axis=0)
        return geometry.coverage(points, self._reordered(centers), shares, chord_of(radius))

    def thinned(self, ids: Ints, badness: Floats, width: float) -> Ints:
        """Its cells are bands of latitude, each cut into squares."""
        x, y, z = self._points.take(ids, axis=0).T
        bands = np.floor(np.arctan2(y, np.hypot(x, z)) / width)
        along = np.arctan2(x, np.copysign(1.0, self._points[0, 2]) * z) * np.cos((bands + 0.5) * width)
        cells = np.column_stack([np.floor(along / width), bands])
        return ids[geometry.worst_in_each_cell(cells, badness, 1.0)]

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        points = frozen(self.problem.points.take(ids, axis=0))
        centers, is_wide = np.zeros((count_of(clusters), 3)), np.zeros(count_of(clusters), np.bool_)
        centers[:, 2] = 1.0
        fit_small_caps(points, clusters, centers, is_wide)
        yield 6e-5 + 40 * len(clusters.members) * OPERATION
        for cluster in np.flatnonzero(is_wide).tolist():
            centers[cluster] = yield from widest_center(points[list_of(clusters, cluster)])
        return centers

    def own_centers(self, ids: Ints) -> Steps[Floats]:
        yield 0.0
        return self.problem.points[ids]

    def direct_answer(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        """One cap within a hemisphere, or a cap for each point."""
        direct = answer_directly(self._caps.euclidean(), Strategy(), keep_going)
        if direct is None or direct.solution.value == 0:
            return direct
        if direct.solution.value > _WIDEST_BALL:
            return None

        def measure(center: Floats) -> Solution:
            return solution_of(self.problem, center, angles(self.problem.points, center).max(keepdims=True))

        bound = float(self._caps.distance_of(direct.lower_bound))
        return Direct(self._caps.cover_of(direct.solution, measure), direct.labels, bound)

    def first_centers(self, keep_going: Callable[[], bool]) -> tuple[Floats, float]:
        """One cap that is wider than a hemisphere has a search of its own."""
        if self.problem.k > 1 or len(self.problem.fixed_centers):
            return super().first_centers(keep_going)
        caps = [Cap(self.problem.points[0], 0.0)]
        finish_within(search_cells(self.problem.points, caps.append), np.inf, keep_going)
        return caps[-1].center[None], caps[-1].lower_bound

    def traverse(self, traversal: Traversal, count: int, radius: float) -> Steps[None]:
        """The longer chord has the larger angle."""
        if traversal.distances.max() > _WIDEST_CHORD:
            return (yield from super().traverse(traversal, count, radius))
        chords = Traversal(traversal.centers, traversal.labels, 2 * np.sin(traversal.distances / 2))
        yield from traverse(self.problem.points, chords, count, chord_of(radius) * (1 - 1e-14))
        traversal.distances = 2 * np.arcsin(chords.distances / 2)
        traversal.append(self.problem.points[chords.picked], chords.picked, least_angles(chords.separations))

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix]:
        radius = min(max(radius, ROUNDING / 100), math.pi)
        return maximal_sets(roll, self._points.take(ids, axis=0), radius)

    def boxes(self, ids: Ints, radius: float) -> Boxes | None:
        return box_around_sphere(self.problem.points, ids, chord_of(radius))

    def ordered(self, ids: Ints) -> Ints:
        """Along the first axis."""
        ids = distinct(ids)
        return ids[np.argsort(self._points[ids, 0], kind="stable")]

    def first_sample(self, ids: Ints, radius: float) -> Ints:
        return self.thinned(ids, self._points[ids, 1], 0.6 * radius)

    def _reordered(self, vectors: Floats) -> Floats:
        return vectors.take(self._axes, axis=1)
