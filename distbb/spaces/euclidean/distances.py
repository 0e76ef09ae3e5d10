"""Distances in the problem's own coordinates, in steps."""

import math

import numpy as np

from distbb.jit.lanes import padded_zeros
from distbb.model.arrays import Floats, Ints
from distbb.spaces.euclidean.passes import assign_points
from distbb.work.steps import OPERATION, SLICE, Steps


def nearest_centers(points: Floats, centers: Floats) -> Steps[tuple[Ints, Floats]]:
    """Each point's nearest centre, and its distance. That is infinite if there are no centres."""
    labels, distances = np.zeros(len(points), np.int64), np.full(len(points), math.inf)
    centers, zeros = centers.copy(), np.zeros(len(centers))
    length = SLICE // (centers.size + 100) + 1
    for start in range(0, len(points) if len(centers) else 0, length):
        rows = slice(start, start + length)
        assign_points(points[rows], centers, zeros, labels[rows], zeros.copy(), zeros.astype(np.int64))
        distances[rows] = _lengths(points[rows] - centers[labels[rows]])
        yield 1e-5 + len(points[rows]) * (centers.size + 30) * OPERATION
    return labels, distances


def paired_distances(points: Floats, centers: Floats, labels: Ints) -> Steps[Floats]:
    yield 5e-5 + 15 * points.size * OPERATION
    return _lengths(points - centers[labels])


def by_axis(points: Floats) -> Floats:
    """A row for each coordinate, padded with infinity, for kernels that take several points at a time."""
    axes = padded_zeros(points.shape[1], len(points))
    axes[:, : len(points)], axes[:, len(points) :] = points.T, math.inf
    return axes


def _lengths(vectors: Floats) -> Floats:
    lengths: Floats = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    return lengths
