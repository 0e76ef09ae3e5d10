"""The distances between the points of two lists."""

import numpy as np

from distbb import jit
from distbb.balls.distances import squared_distance
from distbb.jit.lanes import padded_zeros
from distbb.model.arrays import Floats
from distbb.work.steps import Steps

_CHUNK = 10**8  # of pairs times coordinates


def squared_distances(these: Floats, those: Floats) -> Steps[Floats]:
    """A padded row for each of `these`."""
    these, those = np.require(these, requirements=["C", "W"]), np.require(those, requirements=["C", "W"])
    table, cost = padded_zeros(len(these), len(those)), len(those) * (those.shape[1] + 20)
    length = _CHUNK // (cost + 1) + 1
    for start in range(0, len(these), length):
        _fill(chunk := these[start : start + length], those, table[start : start + length])
        yield 3e-5 + 2e-10 * len(chunk) * cost
    return table


@jit.entry
def _fill(these: Floats, those: Floats, table: Floats) -> None:
    for i in range(len(these)):
        for j in range(len(those)):
            table[i, j] = squared_distance(these, i, those, j)
