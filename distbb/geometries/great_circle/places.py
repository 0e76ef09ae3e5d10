"""From whatever the caller has to rows of latitude and longitude."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from distbb.geometries.geodata import geometry_of, places_in
from distbb.geometries.inputs import as_centers, as_points
from distbb.model import column_names
from distbb.model.arrays import Floats, frozen
from distbb.model.errors import InputError


def as_places(data: Any, name: str = "points") -> Floats:
    if (geometry := geometry_of(data)) is not None:
        data = places_in(geometry, name)
    places = as_points(_by_name(data, name), name)
    if places.shape[1] != 2:
        raise InputError(
            f"great circles need rows of latitude and longitude, but {name} has {places.shape[1]} "
            f"column{'s' * (places.shape[1] > 1)}"
        )
    if fault := fault_in(places):
        raise InputError(f"{name}[{fault[0]}]: {fault[1]}")
    return places


def as_centers_on_globe(data: Any, n: int, name: str) -> Floats:
    """There may be none, and a flat pair is one."""
    if geometry_of(data) is None:
        data = as_centers(_by_name(data, name), n, name)
    return as_places(data, name) if len(data) else frozen(np.empty((0, n)))


def fault_in(places: Floats) -> tuple[int, str] | None:
    """The first row that is no place, and why."""
    latitudes = places[:, 0]
    if -90 <= latitudes.min() <= latitudes.max() <= 90 and -360 <= places.min() <= places.max() <= 360:
        return None
    sizes = np.abs(places)
    if not (is_degrees := (sizes <= 360).all(axis=1)).all():
        row = int(is_degrees.argmin())
        return row, f"{places[row, 0]:.9g}, {places[row, 1]:.9g} are not degrees"
    row = int((sizes[:, 0] > 90).argmax())
    return row, f"the latitude {places[row, 0]:.15g} is past 90; are latitude and longitude swapped?"


def axes_among(columns: Sequence[object], name: str) -> list[int] | None:
    """Where the latitude and the longitude stand, or else y and x."""
    spelled = column_names.spelled_out(list(map(str, columns)))
    for patterns in ((column_names.LATITUDE, column_names.LONGITUDE), (column_names.Y, column_names.X)):
        found = [
            [at for at, said in enumerate(spelled) if column_names.is_called(said, axis)] for axis in patterns
        ]
        if all(found):
            if len(found[0]) + len(found[1]) > 2 or found[0] == found[1]:
                called = ", ".join(str(columns[at]) for at in found[0] + found[1])
                raise InputError(f"{name} has several latitudes or longitudes ({called}); pass just two")
            return found[0] + found[1]
    return None


def columns_of(data: Any) -> list[Any]:
    """Of a data frame or an Arrow table."""
    return list(getattr(data, "column_names", None) or getattr(data, "columns", ()))


def _by_name(data: Any, name: str) -> Any:
    axes = axes_among(columns := columns_of(data), name)
    return data if axes is None else np.column_stack([np.asarray(data[columns[at]]) for at in axes])
