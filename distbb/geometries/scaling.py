"""Units in which no squared distance overflows or vanishes. Nearly all data is in such units already."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from distbb.geometries.units import Units
from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.job import Problem, Solution, solution_of

_WIDEST_EXPONENT = 60
_NEGLIGIBLE = 2.0**-200  # differences of larger coordinates can be squared twice
_LONGEST = 1e100  # more than any distance, and it can be squared
_BLOCK = 2**16


@dataclass(frozen=True)
class Scaling(Units):
    """The search sees `given` divided by 2**exponent, which is exact, and negligible coordinates as 0."""

    exponent: int
    has_negligible: bool
    distances: Callable[[Floats, Floats, Ints], Floats]  # those of the norm

    @staticmethod
    def of(given: Problem, distances: Callable[[Floats, Floats, Ints], Floats]) -> "Scaling":
        other_sites = [] if given.sites is None or given.sites is given.points else [given.sites]
        least, most = _magnitudes(given.points, given.fixed_centers, *other_sites)
        exponent = math.frexp(most)[1]
        exponent = exponent if abs(exponent) > _WIDEST_EXPONENT else 0
        return Scaling(given, exponent, least < math.ldexp(_NEGLIGIBLE, exponent), distances)

    def problem(self) -> Problem:
        problem = super().problem()
        if problem.area and problem.points is not self.given.points:
            return replace(problem, area=replace(problem.area, vertices=problem.points))
        return problem

    def inward(self, coordinates: Floats) -> Floats:
        if not self.exponent and not self.has_negligible:
            return coordinates
        scaled = np.ldexp(coordinates, -self.exponent)
        scaled[np.abs(scaled) < _NEGLIGIBLE] = 0.0
        return frozen(scaled)

    def inward_length(self, length: float) -> float:
        with np.errstate(over="ignore"):
            return min(float(np.ldexp(length, -self.exponent)), _LONGEST)

    def outward(self, length: float) -> float:
        return math.ldexp(length, self.exponent)

    def outward_bound(self, bound: float) -> float:
        """Less also what moving each point by a negligible step can have added to it."""
        moved = 2 * _NEGLIGIBLE * self.given.k * self.given.points.shape[1] * self.has_negligible
        return self.outward(max(bound * (1 - 1e-12) - moved, 0.0))

    def outward_balls(self, balls: Solution, labels: Ints) -> Solution:
        given = self.given
        centers, radii = np.ldexp(balls.centers, self.exponent), np.ldexp(balls.radii, self.exponent)
        self.restore_given(balls.centers, centers)
        if self.exponent or self.has_negligible:
            radii[:] = 0.0
            np.maximum.at(radii, labels, self.distances(given.points, centers, labels))
        return solution_of(given, centers, radii)

    def rounding(self) -> float:
        """Along each axis on which the points differ, half a last place for a point and for a centre."""
        low, high = self.given.points.min(axis=0), self.given.points.max(axis=0)
        places = (np.spacing(np.maximum(-low, high)) * (low < high))[None]
        return self.inward_length(float(self.distances(places, 0 * places, np.zeros(1, np.int64))[0]))


def _magnitudes(*arrays: Floats) -> tuple[float, float]:
    """The least and the greatest size of a coordinate that is not 0."""
    least, most = math.inf, 0.0
    for values in map(np.ravel, arrays):
        for start in range(0, len(values), _BLOCK):
            sizes = np.abs(values[start : start + _BLOCK])
            least = min(least, float(sizes.min() or sizes[sizes > 0].min(initial=math.inf)))
            most = max(most, float(sizes.max()))
    return least, most
