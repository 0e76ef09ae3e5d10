"""Squared distances, always from differences, so that small ones keep their digits."""

from distbb import jit
from distbb.model.arrays import Floats

_SHORT = 8  # below this, setting up a vectorised sum costs more than it saves


@jit.inline
def squared_distance(these: Floats, i: int, those: Floats, j: int) -> float:
    """Between row `i` of one array and row `j` of another."""
    n = these.shape[1]
    if n == 2:
        return float((these[i, 0] - those[j, 0]) ** 2 + (these[i, 1] - those[j, 1]) ** 2)
    if n == 3:
        planar = (these[i, 0] - those[j, 0]) ** 2 + (these[i, 1] - those[j, 1]) ** 2
        return float(planar + (these[i, 2] - those[j, 2]) ** 2)
    if n >= _SHORT:
        return _long_sum(these[i], those[j])
    total = 0.0
    for axis in range(min(n, _SHORT - 1)):
        total += (these[i, axis] - those[j, axis]) ** 2
    return total


@jit.reduction
def _long_sum(first: Floats, second: Floats) -> float:
    total = 0.0
    for axis in range(len(first)):
        total += (first[axis] - second[axis]) ** 2
    return total
