"""Squared distances in three norms, so that one kernel serves them all."""

import sys

from distbb import jit
from distbb.balls.distances import squared_distance
from distbb.model.arrays import Floats

L2, L1, L_INFINITY = range(3)


def widened(length: float, n: int) -> float:
    """Its square, with room for the rounding of a squared distance in `n` dimensions."""
    return length * length * (1 + 8 * (n + 8) * sys.float_info.epsilon)


@jit.inline
def squared_in(norm: int, these: Floats, i: int, those: Floats, j: int) -> float:
    """Between row `i` of one array and row `j` of another."""
    if norm == L2:
        return squared_distance(these, i, those, j)
    length = 0.0
    for axis in range(these.shape[1]):
        length = extended(norm, length, abs(these[i, axis] - those[j, axis]))
    return length * length


@jit.inline
def extended(norm: int, length: float, step: float) -> float:
    """A length in L1 or L_INFINITY, with a step along one more axis."""
    return length + step if norm == L1 else max(length, step)
