"""The flat bound for given weights, safe from rounding.

Every point is at least as far from its centre as from the flat through all k centres. So for weights that
add up to 1, the largest squared radius is at least the weighted mean of the squared distances to that flat.
No flat leaves less than the weighted variance minus the k - 1 largest eigenvalues of the covariance.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb.model.arrays import Floats

_EPSILON = float(np.finfo(float).eps)


class Spread(NamedTuple):
    """Of weighted points: their mean, and their principal axes as columns, with rising variances."""

    mean: Floats
    axes: Floats
    variances: Floats
    radius: float  # no k balls that are all smaller hold the points


def spread_of(points: Floats, weights: Floats, k: int) -> Spread:
    """The weights are positive, and add up to 1 but for rounding."""
    (m, n), mean = points.shape, weights @ points
    roots = np.sqrt(weights)
    rows = (points - mean) * roots[:, None]
    # The two products have the same eigenvalues, but for zeros.
    product = rows.T @ rows if n <= m else rows @ rows.T
    variances, vectors = np.linalg.eigh(product)
    variances, total = np.maximum(variances, 0.0), float(np.trace(product))
    # Forming a product here errs by at most (m + n) epsilons of the total, in the sum of its singular values.
    # The factor leaves room for all of them, and for weights whose sum is not exactly 1.
    rounding = 8 * (m + n + 4) * k * _EPSILON * total
    # The mean is rounded too, and the variance about another point is greater by their squared distance.
    shift = 2 * float(np.square(roots @ rows).sum())
    left = total - sum_of_largest(product, variances, vectors, k - 1) - rounding - shift
    if n > m:
        vectors = rows.T @ vectors / np.sqrt(np.maximum(variances, _EPSILON * total) + np.finfo(float).tiny)
    return Spread(mean, vectors, variances, math.sqrt(max(left, 0.0)))


def sum_of_largest(matrix: Floats, values: Floats, vectors: Floats, count: int) -> float:
    """At least the sum of so many eigenvalues, however wrong the `values` and `vectors` are.

    The values rise from 0 or more. With V for the vectors, the matrix is V diag(values) V' plus a residual.
    No eigenvalue of the first exceeds its value times the squared norm of V (Ostrowski), and the residual
    adds at most its own largest ones (Ky Fan). Frobenius norms bound both.
    """
    size = len(values)
    stretch = 1 + np.linalg.norm(vectors.T @ vectors - np.eye(size)) + 2 * size**2 * _EPSILON
    residual = np.linalg.norm(matrix - (vectors * values) @ vectors.T)
    return float(stretch * values[max(size - count, 0) :].sum() + math.sqrt(count) * residual)
