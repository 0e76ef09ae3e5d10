"""Free centres that are unit vectors. A ball is a cap, and its radius is the chord from centre to rim.

A cap of less than 90 degrees holds the same unit vectors as the ball that cuts it off. So the columns and
the best centres are those of the Euclidean space. Wider caps are measured, but nothing is proven of them.
"""

import math
from collections.abc import Callable

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, solution_of
from distbb.model.options import Strategy
from distbb.sets.sparse import Matrix, Sets
from distbb.spaces.boxes import Boxes, box_around_sphere
from distbb.spaces.cosine.vectors import WIDEST_CHORD
from distbb.spaces.euclidean.direct import ball_for_each_point
from distbb.spaces.euclidean.one_ball import smallest_ball
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.furthest_first import begun
from distbb.spaces.interface import Direct, Wanted
from distbb.spaces.sphere.coordinates import onto_sphere
from distbb.spaces.sphere.embedding import CapEmbedding
from distbb.work.steps import Steps


class ChordEmbedding(CapEmbedding):
    def angle_of(self, distance: Floats | float) -> Floats:
        return np.asarray(2 * np.arcsin(np.minimum(distance, 2.0) / 2))

    def distance_at(self, angle: Floats) -> Floats:
        return 2 * np.sin(angle / 2)


class CapSpace(EuclideanSpace):
    widest_radius = WIDEST_CHORD

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.embedding = self._caps = ChordEmbedding(problem)

    def best_centers(self, ids: Ints, clusters: Sets) -> Steps[Floats]:
        return onto_sphere((yield from super().best_centers(ids, clusters)))

    def direct_answer(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        """No free cap, one cap, or one for each point. A cap that is too wide comes with a gap."""
        problem = self.problem
        if problem.k == len(problem.fixed_centers):
            return self._around(np.array(problem.fixed_centers), math.inf)
        if problem.k > 1:
            return ball_for_each_point(problem)
        ball = smallest_ball(problem.points, keep_going)
        bound = min(float(self._caps.distance_of(ball.lower_bound)), WIDEST_CHORD)
        return self._around(onto_sphere(ball.center[None]), bound)

    def columns(self, ids: Ints, radius: float, wanted: Wanted) -> Steps[Matrix | None]:
        """The ball's radius is the sine of the cap's angle, by arithmetic that all processors round alike."""
        chord = min(radius, math.sqrt(2))
        return super().columns(ids, chord * math.sqrt(1 - chord * chord / 4), wanted)

    def boxes(self, ids: Ints, radius: float) -> Boxes | None:
        return box_around_sphere(self.problem.points, ids, radius)

    def _around(self, centers: Floats, bound: float) -> Direct:
        nearest, radii = begun(self, centers), np.zeros(len(centers))
        np.maximum.at(radii, nearest.labels, nearest.distances)
        return Direct(solution_of(self.problem, centers, radii), nearest.labels, min(bound, radii.max()))
