"""The counting bound in many dimensions, where no search for balls ends.

A ball's squared radius is at least the variance of its c points, which is half their mean squared distance.
No point is nearer to the others than to its own c nearest, and no c points do better than the best c.
"""

import numpy as np

from distbb.model.arrays import Ints
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, Steps

MOST_PAIRED = 4000  # points; their table takes 128 MB
_FEWEST_DIMENSIONS = 6  # with fewer, the search for balls proves more
_ROWS = 100  # in one step
_PER_ENTRY = 15  # operations, to sort it
_ROUNDING = 1e-10  # of the bound; more than that of any sum here


def bound_by_pairs(space: Space, ids: Ints) -> Steps[float]:
    embedding, size, beyond = space.free_embedding, len(ids), len(ids) - space.problem.k
    if embedding is None or not embedding.is_identity or space.problem.points.shape[1] < _FEWEST_DIMENSIONS:
        return 0.0
    points, counts = space.problem.points[ids], np.arange(1, beyond + 2)
    means = np.empty((len(counts), size))  # by count and point
    for start in range(0, size, _ROWS):
        table = np.square((yield from space.table(points[start : start + _ROWS], ids)))
        means[:, start : start + _ROWS] = (np.sort(table)[:, : len(counts)].cumsum(axis=1) / counts).T
        yield table.size * _PER_ENTRY * OPERATION
    bound = np.inf
    for count in counts[1:]:
        radius = np.sqrt(np.partition(means[count - 1], count - 1)[:count].mean() / 2)
        bound = min(bound, radius * beyond / (count - 1))
        yield 1e-5 + size * _PER_ENTRY * OPERATION / 3
    return float(bound) * (1 - _ROUNDING)
