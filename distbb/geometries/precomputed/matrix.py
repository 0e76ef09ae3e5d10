"""The metric "precomputed": a row for each point and a column for each site."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from distbb.geometries.inputs import as_table
from distbb.geometries.units import Units
from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.errors import InputError, OutOfReachError
from distbb.model.job import Problem

_LONGEST_DISTANCE = 1e290  # so that a length beyond any sum of radii is still a number


def as_distances(data: Any) -> Floats:
    if hasattr(data, "toarray"):
        raise InputError("distances is a sparse matrix; pass a dense one, with infinity for a missing pair")
    matrix = as_table(data, "distances", is_flat_allowed=False)
    if not 0 <= matrix.min() <= matrix.max() <= _LONGEST_DISTANCE:
        is_finite = matrix != np.inf
        for row, column in np.argwhere(is_finite & ~((matrix >= 0) & (matrix <= _LONGEST_DISTANCE)))[:1]:
            value = "NaN" if np.isnan(matrix[row, column]) else matrix[row, column]
            raise InputError(
                f"distances[{row}, {column}] is {value}, but a distance must lie between 0 and "
                f"{_LONGEST_DISTANCE:g}, or be infinity for a site that cannot reach the point"
            )
    return matrix


def as_site_rows(data: Any, count: int, name: str) -> Floats:
    """A centre is a row of one number, that of its column."""
    if data is None or np.size(np.asarray(data, dtype=object)) == 0:
        return frozen(np.empty((0, 1)))
    numbers = as_table([data] if np.isscalar(data) else data, name)
    if numbers.shape[1] != 1 or np.asarray(data).dtype == bool:
        raise InputError(f"with a matrix of distances, {name} must be a list of column numbers")
    for number in numbers[~((numbers >= 0) & (numbers < count) & (numbers == np.floor(numbers)))][:1]:
        raise InputError(f"{name} has {number:g}, but the sites are the columns 0 to {count - 1}")
    return numbers


def matrix_distances(matrix: Floats, centers: Floats, labels: Ints) -> Floats:
    distances: Floats = matrix[np.arange(len(matrix)), centers[labels, 0].astype(np.int64)]
    return distances


@dataclass(frozen=True)
class MatrixUnits(Units):
    """In place of infinity, the search sees a length that exceeds the value of any real cover."""

    longest: float | None

    @staticmethod
    def of(given: Problem) -> "MatrixUnits":
        if given.points.max() < np.inf:
            return MatrixUnits(given, None)
        stranded, outliers = np.flatnonzero(given.points.min(axis=1) == np.inf), given.outliers
        if outliers.weights[stranded].sum() > outliers.spare if outliers else len(stranded):
            reason = "is reached by no site: all its distances are infinite"
            raise OutOfReachError(
                int(stranded[0]), reason + ", and outliers allows for too few such" * bool(outliers)
            )
        return MatrixUnits(given, float(given.points.max(where=given.points < np.inf, initial=0.0)))

    @property
    def longest_way(self) -> float | None:
        return self.longest

    def problem(self) -> Problem:
        given = self.given
        if self.longest is None:
            return given
        balls = min(given.k, len(given.points)) if given.objective == "sum" else 1
        return replace(given, points=frozen(np.minimum(given.points, 4 * balls * self.longest or 1.0)))

    def inward_length(self, length: float) -> float:
        return min(length, _LONGEST_DISTANCE if self.longest is None else self.longest)

    def site_numbers(self, centers: Floats) -> Ints:
        return centers[:, 0].astype(np.int64)
