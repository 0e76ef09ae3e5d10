"""From degrees to the vectors of the search. With numpy's sine, this would outlast many a search."""

import math

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats, frozen

_NEGLIGIBLE = 1e-30  # differences of larger coordinates can be squared twice
# Taylor's series, from the last term that counts within 45 degrees.
_SINE = tuple((-1) ** term / math.factorial(2 * term + 1) for term in range(8, -1, -1))
_COSINE = tuple((-1) ** term / math.factorial(2 * term) for term in range(8, -1, -1))


def to_vectors(places: Floats) -> Floats:
    """A place has one vector however it is written, at a pole or as 180 east or west, on any machine."""
    vectors = np.empty((len(places), 3))
    _convert(frozen(np.ascontiguousarray(places, np.float64).reshape(-1)), vectors.reshape(-1))
    return frozen(vectors)


@jit.entry
def _convert(degrees: Floats, vectors: Floats) -> None:
    for place in range(len(degrees) // 2):
        north, outward = _sine_and_cosine(degrees[2 * place])
        y, x = _sine_and_cosine(degrees[2 * place + 1])
        vectors[3 * place] = _or_zero(outward * x)
        vectors[3 * place + 1] = _or_zero(outward * y)
        vectors[3 * place + 2] = _or_zero(north)


@jit.inline
def _sine_and_cosine(degrees: float) -> tuple[float, float]:
    """Whole right angles come off in degrees, where that is exact."""
    quarters = np.floor(degrees / 90 + 0.5)
    angle = (degrees - 90 * quarters) * (math.pi / 180)
    sine = cosine = 0.0
    for term in range(len(_SINE)):
        sine, cosine = sine * (angle * angle) + _SINE[term], cosine * (angle * angle) + _COSINE[term]
    quadrant = quarters - 4 * np.floor(quarters / 4)
    sign, is_odd = -1.0 if quadrant >= 2 else 1.0, abs(quadrant - 2) == 1
    return sign * (cosine if is_odd else sine * angle), sign * (-sine * angle if is_odd else cosine)


@jit.inline
def _or_zero(coordinate: float) -> float:
    return coordinate if abs(coordinate) >= _NEGLIGIBLE else 0.0
