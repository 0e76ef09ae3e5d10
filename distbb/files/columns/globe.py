"""Latitude and longitude among a table's columns, for distances along the globe."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from distbb.files.columns import names
from distbb.files.columns.selection import columns_flag
from distbb.files.dataset import Dataset
from distbb.files.remarks import counted, listed
from distbb.files.table.point_cells import is_value
from distbb.files.table.table import Table
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

GREAT_CIRCLE = "great-circle"


def named_pair(table: Table) -> list[int]:
    """The columns called latitude and longitude, in that order, or else y and x. Else none."""
    return _pair(table, names.LATITUDE, names.LONGITUDE) or _pair(table, names.Y, names.X)


def _pair(table: Table, *patterns: str) -> list[int]:
    latitudes, longitudes = (
        [index for index in names.named(table, pattern) if any(map(is_value, table.sample(index)))]
        for pattern in patterns
    )
    latitudes, longitudes = (  # "lat_lon" is a pair in one cell
        [index for index in one if index not in other]
        for one, other in ((latitudes, longitudes), (longitudes, latitudes))
    )
    if not latitudes or not longitudes:
        return []
    pair = [latitudes[0], longitudes[0]]
    if len(latitudes) > 1 or len(longitudes) > 1:
        several = table.called(sorted(latitudes + longitudes))
        raise InputError(
            f"{several} are all latitudes and longitudes; choose two, as in {columns_flag(pair)}"
        )
    return pair


def likely_pair(numeric: Mapping[int, Floats]) -> list[int]:
    """Of columns whose names do not tell, the first two side by side that may be degrees, latitude first."""
    sizes = {
        index: np.abs(known).max()
        for index, values in numeric.items()
        if len(known := values[np.isfinite(values)]) and (known != known.round()).any()
    }
    for index in sizes:
        for pair in ([index, index + 1], [index + 1, index]) if index + 1 in sizes else ():
            if sizes[pair[0]] <= 90 and sizes[pair[1]] <= 360:
                return pair
    return []


def choosing_advice(pair: Sequence[int]) -> str:
    example = f", as in --columns {pair[0] + 1},{pair[1] + 1}" if pair else " with --columns"
    return f"name the two{example}, latitude first"


def on_globe(
    dataset: Dataset, columns: Sequence[int], is_ordered: bool, locate: Callable[[int], str]
) -> Dataset:
    """With rows of latitude and longitude. `is_ordered` says that the user put the `columns` in order."""
    called, in_one_cell = dataset.names, len(columns) == 1
    if len(called) != 2 and not (in_one_cell and len(called) == 3 and called[2].endswith("z")):
        pair = likely_pair(dict(zip(columns, dataset.points.T, strict=False))) * (len(columns) == len(called))
        raise InputError(
            f"great circles need a latitude and a longitude, not {counted(len(called), 'coordinate')} "
            f"({listed(called)}); {choosing_advice(pair)}"
        )
    spelled = names.spelled_out(called)
    axes = [_axis(name, in_one_cell or not is_ordered) for name in spelled[:2]]
    order = [1, 0] if axes[0] == "longitude" or (axes[1] == "latitude" and not axes[0]) else [0, 1]
    points = np.ascontiguousarray(dataset.points[:, order])
    latitude, longitude = (called[at] for at in order)
    if (beyond := np.abs(points[:, 1]) > 360).any() or (beyond := np.abs(points[:, 0]) > 360).any():
        row = int(beyond.argmax())
        raise InputError(f"{locate(row)}: {points[row, 0]:.9g}, {points[row, 1]:.9g} are not degrees")
    if (beyond := np.abs(points[:, 0]) > 90).any():
        row = int(beyond.argmax())
        can_swap = not in_one_cell and not any(_axis(name, False) for name in spelled)
        advice = f" Then add {columns_flag([columns[at] for at in reversed(order)])}" if can_swap else ""
        raise InputError(
            f"{locate(row)}: the latitude {points[row, 0]:.9g} ({listed([latitude])}) is past 90; "
            f"are latitude and longitude swapped?{advice}"
        )
    told = f"the latitude is {listed([latitude])}, and the longitude {listed([longitude])}"
    return replace(
        dataset,
        points=points,
        names=(latitude, longitude),
        notes=dataset.notes if all(_axis(name, False) for name in spelled) else (*dataset.notes, told),
        parsed={index: order.index(at) for index, at in dataset.parsed.items()},
        warnings=(*dataset.warnings, *unlocated(points, locate)),
        metric=GREAT_CIRCLE,
    )


def unlocated(places: Floats, locate: Callable[[int], str]) -> list[str]:
    """A warning of 0, 0, which geocoders write when they fail. A grid has other points on the axes too."""
    is_zero = places == 0
    rows = np.flatnonzero(is_zero.all(axis=1))
    if not 0 < len(rows) < len(places) or is_zero.sum() > 2 * len(rows):
        return []
    which = locate(int(rows[0])) + (f" and {len(rows) - 1} more are" if len(rows) > 1 else " is")
    return [f"{which} at 0, 0, which often stands for no location; if so, correct or delete that"]


def _axis(name: str, x_is_east: bool) -> str:
    """The last word counts first, for the "lat_lon longitude" of a pair in one cell."""
    last = names.words(name).rpartition(" ")[2]
    for part in (last, name):
        latitude = names.is_called(part, names.LATITUDE, *[names.Y] * x_is_east)
        if latitude != names.is_called(part, names.LONGITUDE, *[names.X] * x_is_east):
            return "latitude" if latitude else "longitude"
    return ""
