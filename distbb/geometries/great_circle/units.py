"""Between degrees and kilometres, and the unit vectors and angles of the search."""

import math
from dataclasses import dataclass

import numpy as np

from distbb.geometries.units import Units
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution, solution_of
from distbb.model.lengths import earth_radius
from distbb.spaces.sphere.coordinates import ROUNDING, degrees_of, surface_angles

_MOST_TO_MEASURE = 10_000  # points
_WIDE = 1e-4  # an angle, of which the rounding is far less than a billionth


@dataclass(frozen=True)
class GlobeUnits(Units):
    def inward(self, coordinates: Floats) -> Floats:
        from distbb.spaces.sphere.conversion import to_vectors

        return to_vectors(coordinates)

    def inward_length(self, length: float) -> float:
        return min(length / earth_radius(self.given.unit), 2 * math.pi * self.given.k)

    def outward(self, length: float) -> float:
        return length * earth_radius(self.given.unit)

    def outward_bound(self, bound: float) -> float:
        radii = self.given.k if self.given.objective == "sum" else 1
        return super().outward_bound(max(bound - radii * ROUNDING, 0.0))

    def outward_balls(self, balls: Solution, labels: Ints) -> Solution:
        """Among very many points, a wide ball is not measured again, but widened by the rounding."""
        given, centers = self.given, degrees_of(balls.centers)
        is_measured = (balls.radii < _WIDE) | (len(labels) <= _MOST_TO_MEASURE)
        rows = np.flatnonzero(is_measured[labels]) if is_measured.any() else labels[:0]
        alone = rows[balls.radii[labels[rows]] <= ROUNDING / 4]
        centers[labels[alone]] = given.points[alone]  # which keeps its digits
        self.restore_given(balls.centers, centers)
        radii = np.where(is_measured, 0.0, balls.radii * (1 + 1e-14) + ROUNDING)
        np.maximum.at(radii, labels[rows], great_circle_angles(given.points[rows], centers, labels[rows]))
        return solution_of(given, centers, radii * earth_radius(given.unit))

    def rounding(self) -> float:
        return ROUNDING


def great_circle_angles(places: Floats, centers: Floats, labels: Ints) -> Floats:
    """From the degrees themselves, by a formula that the search does not use."""
    return surface_angles(places, centers[labels])
