"""Between any vectors with 1 - cos, and the unit vectors of the search.

For `max` it measures by chords, which rise with 1 - cos and obey the triangle inequality. For `sum` it must
keep 1 - cos itself.
"""

import math
from dataclasses import dataclass

import numpy as np

from distbb.geometries.units import Units
from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.errors import InputError
from distbb.model.job import Solution, solution_of
from distbb.spaces.cosine.vectors import ROUNDING, WIDEST_CHORD, chords, cosine_distances_of, unit_vectors

_NEGLIGIBLE = 1e-30  # differences of larger coordinates can be squared twice
_BLOCK = 2**16  # coordinates at a time, which stay in the cache


@dataclass(frozen=True)
class CosineUnits(Units):
    @property
    def _has_chords(self) -> bool:
        return self.given.objective == "max"

    def inward(self, coordinates: Floats) -> Floats:
        vectors = np.empty(coordinates.shape)
        for part in _blocks(coordinates):
            block = unit_vectors(coordinates[part])
            vectors[part] = np.where(np.abs(block) < _NEGLIGIBLE, 0.0, block)
        return frozen(vectors)

    def inward_length(self, length: float) -> float:
        """Rounding may part two vectors whose distance is 0."""
        length = max(length, ROUNDING**2 / 2)
        return math.sqrt(2 * min(length, 3.0)) if self._has_chords else length

    def inward_gap(self, gap: float) -> float:
        return gap / (1 + math.sqrt(1 - gap)) if self._has_chords else gap

    def outward(self, length: float) -> float:
        return length * length / 2 if self._has_chords else length

    def outward_bound(self, bound: float) -> float:
        """Rounding changes a distance by the chord times its own, and k chords add up to at most 2 k."""
        error = ROUNDING * (1.0 if self._has_chords else math.sqrt(2 * self.given.k * bound))
        return super().outward_bound(max(bound - error, 0.0))

    def outward_balls(self, balls: Solution, labels: Ints) -> Solution:
        centers, radii = np.array(balls.centers), np.zeros(len(balls.radii))
        self.restore_given(balls.centers, centers)
        np.maximum.at(radii, labels, cosine_distances(self.given.points, centers, labels))
        return solution_of(self.given, centers, radii)

    def rounding(self) -> float:
        return ROUNDING

    def check_provable(self, radius: float) -> None:
        if self.given.sites is None and radius >= WIDEST_CHORD * (1 - 1e-9):
            raise InputError(
                "this needs a free ball of 90 degrees or more (a cosine distance of 0.9999 or more), which "
                'is not served; use more balls or a smaller radius, or sites="points" (--sites points)'
            )


def cosine_distances(points: Floats, centers: Floats, labels: Ints) -> Floats:
    """From chords, so that a small distance keeps the digits that 1 - cos would lose."""
    lengths, directions = np.empty(len(points)), unit_vectors(centers)
    for part in _blocks(points):
        lengths[part] = chords(unit_vectors(points[part]), directions[labels[part]])
    return cosine_distances_of(lengths)


def _blocks(rows: Floats) -> list[slice]:
    length = _BLOCK // rows.shape[1] + 1
    return [slice(start, start + length) for start in range(0, len(rows), length)]
