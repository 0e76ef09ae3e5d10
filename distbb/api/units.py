"""Units in which no squared distance overflows or vanishes. Nearly all data is in such units already."""

import math
from dataclasses import dataclass, replace

import numpy as np

from distbb.model.arrays import Floats, frozen
from distbb.model.job import Problem
from distbb.model.result import Progress

_WIDEST_EXPONENT = 60
_NEGLIGIBLE = 2.0**-200  # differences of larger coordinates can be squared twice
_BLOCK = 2**16


@dataclass(frozen=True)
class Units:
    """The search sees `given` divided by 2**exponent, which is exact, and negligible coordinates as 0."""

    given: Problem
    exponent: int
    has_negligible: bool

    @staticmethod
    def of(given: Problem) -> "Units":
        least, most = _magnitudes(given.points, given.fixed_centers)
        exponent = math.frexp(most)[1]
        exponent = exponent if abs(exponent) > _WIDEST_EXPONENT else 0
        return Units(given, exponent, least < math.ldexp(_NEGLIGIBLE, exponent))

    def problem(self) -> Problem:
        points, fixed_centers = self.inward(self.given.points), self.inward(self.given.fixed_centers)
        return replace(self.given, points=points, fixed_centers=fixed_centers)

    def inward(self, coordinates: Floats) -> Floats:
        if not self.exponent and not self.has_negligible:
            return coordinates
        scaled = np.ldexp(coordinates, -self.exponent)
        scaled[np.abs(scaled) < _NEGLIGIBLE] = 0.0
        return frozen(scaled)

    def outward(self, length: float) -> float:
        return math.ldexp(length, self.exponent)

    def outward_bound(self, bound: float) -> float:
        """Less what rounding, and moving each point by a negligible step, can have added to it."""
        moved = 2 * _NEGLIGIBLE * self.given.k * self.given.points.shape[1] * self.has_negligible
        return self.outward(max(bound * (1 - 1e-12) - moved, 0.0))

    def outward_progress(self, progress: Progress) -> Progress:
        bound, objective = self.outward_bound(progress.lower_bound), self.outward(progress.objective)
        return replace(progress, lower_bound=bound, objective=objective)


def _magnitudes(*arrays: Floats) -> tuple[float, float]:
    """The least and the greatest size of a coordinate that is not 0."""
    least, most = math.inf, 0.0
    for values in map(np.ravel, arrays):
        for start in range(0, len(values), _BLOCK):
            sizes = np.abs(values[start : start + _BLOCK])
            least = min(least, float(sizes.min() or sizes[sizes > 0].min(initial=math.inf)))
            most = max(most, float(sizes.max()))
    return least, most
