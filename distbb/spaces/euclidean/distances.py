"""Distances in the problem's own coordinates, in steps."""

import math

import numpy as np

from distbb import jit
from distbb.balls.norms import L2, squared_in
from distbb.jit.lanes import padded_zeros
from distbb.model.arrays import Floats, Ints
from distbb.work.steps import OPERATION, Steps


def paired_distances(
    points: Floats, rows: slice | Ints, centers: Floats, labels: Ints, norm: int = L2
) -> Steps[Floats]:
    ids, distances = (
        np.arange(*rows.indices(len(points))) if isinstance(rows, slice) else rows,
        np.empty(len(labels)),
    )
    _pair_up(norm, points, ids, np.array(centers, order="C"), labels, distances)
    yield 2e-5 + len(ids) * (points.shape[1] + 4) * OPERATION
    return distances


def by_axis(points: Floats) -> Floats:
    """A row for each coordinate, padded with infinity, for kernels that take several points at a time."""
    axes = padded_zeros(points.shape[1], len(points))
    axes[:, : len(points)], axes[:, len(points) :] = points.T, math.inf
    return axes


@jit.entry
def _pair_up(norm: int, points: Floats, ids: Ints, centers: Floats, labels: Ints, distances: Floats) -> None:
    for place in range(len(ids)):
        distances[place] = math.sqrt(squared_in(norm, points, ids[place], centers, labels[place]))
