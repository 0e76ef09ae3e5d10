"""Caps as the balls that cut them off.

A cap of angle `t` up to 90 degrees is cut off by a ball of radius `sin t`, and a ball of radius under 1 cuts
off no wider cap. Two free caps never need more than 90 degrees, so for them the two problems are one.
"""

import math
from dataclasses import replace

import numpy as np

from distbb.model.arrays import Floats, frozen
from distbb.model.job import Problem, Solution, solution_of
from distbb.spaces.embedding import Embedding, Measure
from distbb.spaces.sphere.coordinates import lengths, onto_sphere

# The sine is flat near 90 degrees, so a ball's rounding must come off before it is turned into an angle.
_MARGIN = 1 + 1e-12
_NEAR_THE_MIDDLE = 0.1  # of the sphere's radius; a ball's centre there says little of its cap's


class CapEmbedding(Embedding):
    is_identity = False

    def angle_of(self, distance: Floats | float) -> Floats:
        """On the globe a distance is an angle already."""
        return np.asarray(distance)

    def distance_at(self, angle: Floats) -> Floats:
        return angle

    def euclidean(self, distance: float = 0.0) -> Problem:
        """The fixed centres sink to where balls that cut off caps of this angle have theirs."""
        fixed = frozen(self.problem.fixed_centers * math.cos(self.angle_of(distance)))
        return replace(self.problem, metric="euclidean", fixed_centers=fixed)

    def radius_of(self, distance: Floats | float) -> Floats:
        sine = np.sin(np.minimum(self.angle_of(distance), math.pi / 2))
        return np.where(np.isinf(distance), np.inf, sine * _MARGIN)

    def distance_of(self, radius: Floats | float) -> Floats:
        angle = np.arcsin(np.minimum(radius / np.float64(_MARGIN), 1.0))
        return np.where(np.isinf(radius), np.inf, self.distance_at(angle))

    def balls_of(self, cover: Solution) -> Solution:
        angles = np.minimum(self.angle_of(cover.radii), math.pi / 2)
        angles[: len(self.problem.fixed_centers)] = angles.max()
        return solution_of(self.problem, cover.centers * np.cos(angles)[:, None], np.sin(angles))

    def centers_of(self, ball_centers: Floats) -> Floats:
        fixed = self.problem.fixed_centers
        return np.concatenate([fixed, onto_sphere(ball_centers[len(fixed) :])])

    def cover_of(self, balls: Solution, measure: Measure) -> Solution:
        """Where the caps cannot be worked out exactly, they are measured."""
        centers, depths = self.centers_of(balls.centers), lengths(balls.centers)
        if len(self.problem.fixed_centers) or depths.min() < _NEAR_THE_MIDDLE:
            return measure(centers)
        # A point at the chord `c` from the cap's centre is sqrt((1 - d)^2 + d c^2) from the ball's.
        chords = np.sqrt(np.maximum(balls.radii**2 - (1 - depths) ** 2, 0.0) / depths)
        return solution_of(
            self.problem, centers, self.distance_at(2 * np.arcsin(np.minimum(chords / 2, 1.0)))
        )
