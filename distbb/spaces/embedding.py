"""How a space's problem becomes one of free Euclidean centres."""

from collections.abc import Callable

import numpy as np

from distbb.model.arrays import Floats
from distbb.model.job import Problem, Solution

Measure = Callable[[Floats], Solution]  # the cover by these centres


class Embedding:
    """This one is the identity. In any other, radii and distances rise together."""

    is_identity = True

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def euclidean(self, distance: float = 0.0) -> Problem:
        """For covers of about this value. Its bounds hold here only if no centre is fixed."""
        return self.problem

    def radius_of(self, distance: Floats | float) -> Floats:
        """Rounded up."""
        return np.asarray(distance)

    def distance_of(self, radius: Floats | float) -> Floats:
        """Rounded down: no cover here is under it, if no Euclidean cover is under the radius."""
        return np.asarray(radius)

    def balls_of(self, cover: Solution) -> Solution:
        return cover

    def centers_of(self, ball_centers: Floats) -> Floats:
        return ball_centers

    def cover_of(self, balls: Solution, measure: Measure) -> Solution:
        return balls
