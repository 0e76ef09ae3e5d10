"""The metric "precomputed": a row for each point and a column for each site."""

import sys
import warnings
from dataclasses import dataclass, replace
from traceback import walk_stack
from typing import Any

import numpy as np

from distbb.geometries.inputs import as_table
from distbb.geometries.precomputed.doubts import Settings, doubts_about, places_among, rounding_in
from distbb.geometries.units import Units
from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.distance_matrix import DistanceMatrix
from distbb.model.errors import InputError, OutOfReachError
from distbb.model.job import Problem

_LONGEST_DISTANCE = 1e290  # so that a length beyond any sum of radii is still a number


def as_distances(data: Any) -> Floats:
    if hasattr(data, "toarray"):
        raise InputError("distances is a sparse matrix; pass a dense one, with infinity for a missing pair")
    try:
        matrix = as_table(data, "distances", is_flat_allowed=False)
    except InputError as error:
        if "not a number" in str(error):
            raise InputError(f"{error}; if it is a name, pass {_call({})}") from None
        if "of shape" in str(error) and np.ndim(data) == 1 and places_among(len(data)):
            raise InputError(
                f"{error}; if they are from pdist, pass {_call({'layout': 'condensed'})}"
            ) from None
        raise
    if not 0 <= matrix.min() <= matrix.max() <= _LONGEST_DISTANCE:
        matrix = _within_range(matrix)
    if not isinstance(data, DistanceMatrix):
        _raise_doubts(
            matrix, [str(name) for name in getattr(data, "column_names", getattr(data, "columns", ()))]
        )
    return matrix


def _within_range(matrix: Floats) -> Floats:
    is_distance = ((matrix >= -rounding_in(matrix)) & (matrix <= _LONGEST_DISTANCE)) | (matrix == np.inf)
    for row, column in np.argwhere(~is_distance)[:1]:
        value = matrix[row, column]
        message = (
            f"distances[{row}, {column}] is {'NaN' if np.isnan(value) else value}, but a distance must lie "
            f"between 0 and {_LONGEST_DISTANCE:g}, or be infinity for a site that cannot reach the point"
        )
        if np.isnan(value) or value == np.round(value):
            mark = "empty" if np.isnan(value) else f"{value:.9g}"
            message += f"; if it marks no route or half of a triangle, pass {_call({'no_route': mark})}"
        raise InputError(message)
    return matrix if matrix.min() >= 0 else frozen(np.maximum(matrix, 0.0))


def _raise_doubts(matrix: Floats, labels: list[str]) -> None:
    """An array only gets warnings. A data frame is so often something else that it may be refused."""
    names = labels if labels and labels != [str(at) for at in range(len(labels))] else None
    for doubt in doubts_about(matrix, names, range(matrix.shape[1]), {}):
        message = "distances: " + doubt.worded("pass", _call)
        if doubt.is_grave and labels and min(matrix.shape) > 1:
            raise InputError(message)
        callers = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(sys._getframe()))
        level = next((at for at, name in enumerate(callers, 1) if not name.startswith("distbb.")), 1)
        warnings.warn(message, stacklevel=level)


def _call(settings: Settings) -> str:
    arguments = "".join(f", {name}={value!r}" for name, value in settings.items())
    return f"distbb.distance_matrix(distances{arguments})"


def as_site_rows(data: Any, count: int, name: str) -> Floats:
    """A centre is a row of one number, that of its column. Booleans are a flag for each site."""
    if data is None or np.size(np.asarray(data, dtype=object)) == 0:
        return frozen(np.empty((0, 1)))
    numbers = as_table([data] if np.isscalar(data) else data, name)
    if numbers.shape[1] != 1:
        raise InputError(f"with a matrix of distances, {name} must be a list of column numbers")
    if all(isinstance(each, bool | np.bool_) for each in np.asarray(data, dtype=object).flat):
        if len(numbers) != count:
            raise InputError(f"{name} must be column numbers, or a flag for each of the {count} sites")
        return frozen(np.flatnonzero(numbers).astype(np.float64)[:, None])
    if name == "fixed_centers" and len(numbers) > 1 and np.isin(numbers, (0, 1)).all():
        _refuse_flags(numbers, count)
    for number in numbers[~((numbers >= 0) & (numbers < count) & (numbers == np.floor(numbers)))][:1]:
        raise InputError(f"{name} has {number:g}, but the sites are the columns 0 to {count - 1}")
    return numbers


def _refuse_flags(numbers: Floats, count: int) -> None:
    """As column numbers they would fix the first two sites again and again."""
    if len(numbers) > 2 or (len(numbers) == count and numbers[0] == numbers[1]):
        raise InputError(
            "fixed_centers repeats the column numbers 0 and 1; if they flag the open sites, pass booleans, "
            f"or the numbers of those sites: {np.flatnonzero(numbers).tolist()}"
        )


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
