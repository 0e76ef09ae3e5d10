"""From whatever the caller has to checked arrays."""

from collections.abc import Sized
from typing import Any

import numpy as np
import psutil

from distbb.geometries.geodata import coordinates_in, geometry_of
from distbb.model.arrays import Floats, frozen
from distbb.model.errors import InputError

LARGEST_COORDINATE = 1e300  # so that a sum of radii is still a number


def as_points(data: Any, name: str = "points") -> Floats:
    """A read-only array of shape (m, n). A flat sequence is m points on a line."""
    points = as_table(data, name)
    if not -LARGEST_COORDINATE <= points.min() <= points.max() <= LARGEST_COORDINATE:
        row, column = np.argwhere(~(np.abs(points) <= LARGEST_COORDINATE))[0]
        raise InputError(
            f"{name}[{row}, {column}] is {'NaN' if np.isnan(points[row, column]) else points[row, column]}, "
            f"but coordinates must be finite and at most {LARGEST_COORDINATE:g} in size"
        )
    return points


def as_table(data: Any, name: str, is_flat_allowed: bool = True) -> Floats:
    """Read-only floats, in at least one row and one column."""
    array = as_array(data, name)
    if array.ndim != 2 and not (array.ndim == 1 and (is_flat_allowed or not array.size)):
        raise InputError(f"{name} must be a table with a row for each point, not of shape {array.shape}")
    if array.size == 0:
        lacking = "coordinates" if is_flat_allowed else "columns"
        raise InputError(f"there are no {name}" if len(array) == 0 else f"the {name} have no {lacking}")
    _check_room(array, name)
    table = array.reshape(len(array), -1)
    return frozen(_as_floats(table, name, list(getattr(data, "columns", range(table.shape[1])))))


def as_centers(data: Any, n: int, name: str) -> Floats:
    """Of shape (count, n). There may be none, and a flat sequence of n numbers is one."""
    if data is None or as_array(data, name).size == 0:
        return frozen(np.empty((0, n)))
    centers = as_points(data, name)
    if np.ndim(data) == 1 and len(centers) == n:
        return centers.reshape(1, n)
    if centers.shape[1] != n:
        raise InputError(f"the points have {n} coordinates each, but {name} has {centers.shape[1]}")
    return centers


def width_fault(centers: Floats, n: int) -> str | None:
    width = centers.shape[1]
    return None if width == n else f"the centres have {width} coordinates, but the points have {n}"


def as_array(data: Any, name: str) -> np.ndarray[Any, Any]:
    if (geometry := geometry_of(data)) is not None:
        return coordinates_in(geometry, name)
    if hasattr(data, "toarray"):
        raise InputError(f"{name} is a sparse matrix; pass {name}.toarray()")
    if np.ma.isMaskedArray(data) if hasattr(data, "mask") else False:
        data = data.astype(float).filled(np.nan)
    try:
        array = np.asarray(data)
    except ValueError:
        lengths = [len(row) if isinstance(row, Sized) else 1 for row in data]
        odd = next((row for row, length in enumerate(lengths) if length != lengths[0]), None)
        if odd is None:
            raise InputError(f"{name} must be a table of numbers") from None
        raise InputError(f"{name}[{odd}] has length {lengths[odd]}, but {name}[0] has {lengths[0]}") from None
    if array.ndim == 0:
        raise InputError(
            f"{name} must be an array, a data frame or a list of rows, not {type(data).__name__}"
        )
    return array


def _as_floats(table: np.ndarray[Any, Any], name: str, columns: list[Any]) -> Floats:
    if table.dtype.kind not in "fiubOUS":
        raise InputError(f"{name} must be real numbers, not {table.dtype}")
    try:
        return np.require(table, np.float64, ["C", "A", "E"])
    except (TypeError, ValueError, OverflowError):
        row, column = next(place for place, value in np.ndenumerate(table) if not _is_number(value))
        value = str(table[row, column])[:40]
        raise InputError(
            f"{name} has {value!r}, not a number, in row {row}, column {columns[column]}"
        ) from None


def _is_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return True


def _check_room(array: np.ndarray[Any, Any], name: str) -> None:
    """The search needs the points as floats, and a few numbers for each."""
    needed = 8 * (array.size + 4 * len(array))
    if needed > 2**28 and needed > (memory := psutil.virtual_memory().total):
        raise InputError(
            f"{len(array):,} {name} need {needed / 2**30:,.1f} GiB, "
            f"but this machine has {memory / 2**30:,.1f} GiB of memory"
        )
