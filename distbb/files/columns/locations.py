"""Columns that hold places as text: a whole point in each cell, or degrees with minutes and seconds."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from distbb.files.columns import names
from distbb.files.options import ReadOptions
from distbb.files.remarks import shown
from distbb.files.table.angles import angle
from distbb.files.table.point_cells import NOTATIONS, Notation, Point
from distbb.files.table.spelling import is_missing, is_number
from distbb.files.table.table import Table
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

_SHARE = 1 / 3  # of a column's cells; the others are then faults
_LINE_OR_AREA = (  # in WKT, WKB and GeoJSON
    r"(?i)(?:SRID=\d+;)?(?:MULTI\w+|LINESTRING|POLYGON)[ ZM]*\("
    r"|010[2-7]0{4}[0-9a-f]{40}|.*coordinates\W+\[\s*\["
)


class PointColumn(NamedTuple):
    notation: Notation
    first: Point
    is_sure: bool  # whether it can hardly be anything but the location


def point_column(table: Table, index: int, options: ReadOptions) -> PointColumn | None:
    cells = table.sample(index)
    is_named = names.is_called(table.name(index), names.LOCATION)
    numbers = sum(map(bool, map(is_number, cells)))
    # "1,5" is a number, unless the column is called a location and commas are known not to mark decimals.
    if 2 * numbers >= len(cells) and not (is_named and (numbers < len(cells) or options.decimal_mark == ".")):
        return None
    for notation in NOTATIONS:
        points = list(filter(None, map(notation.parse, cells)))
        if points and len(points) >= _SHARE * len(cells):
            is_even = len({len(point.coordinates) for point in points}) == 1
            is_measured = any(value % 1 for point in points for value in point.coordinates)
            is_likely = notation is not NOTATIONS[-1] and is_even and is_measured
            is_sure = notation.is_sure or is_named or is_likely
            if is_sure or (is_even and 2 * len(points) > len(cells)):
                return PointColumn(notation, points[0], is_sure)
    return None


def read_point_column(table: Table, index: int, found: PointColumn) -> Floats:
    """A row for each cell."""
    n, rows = len(found.first.coordinates), []
    for row, cell in enumerate(table.columns[index].texts()):
        cell = cell.strip()
        point = found.notation.parse(cell) or _in_another_notation(cell)
        if point is None or len(point.coordinates) != n or not all(map(math.isfinite, point.coordinates)):
            fault = f"'{shown(cell)}' is not a point with {n} coordinates" if cell else "the cell is empty"
            raise InputError(f"{table.place(row, index)}: {table.faults.get((row, index), fault)}")
        rows.append(point.coordinates)
    return np.array(rows, np.float64)


def _in_another_notation(cell: str) -> Point | None:
    return (
        None if is_number(cell) else next(filter(None, (each.parse(cell) for each in NOTATIONS[:-1])), None)
    )


def axis_names(name: str, found: PointColumn) -> list[str]:
    if found.first.axes:
        return [f"{name} {axis}".strip() for axis in found.first.axes]
    if len(found.first.coordinates) == 2 and names.is_called(name, r"(.* )?(lon|lng|long)\w* ?lat\w*"):
        return [f"{name} longitude", f"{name} latitude"]
    return [f"{name or 'x'}[{place}]" for place in range(len(found.first.coordinates))]


def angle_columns(table: Table, among: Iterable[int]) -> dict[int, str]:
    """Those in degrees, each with "latitude", "longitude" or "".

    5 W may be watts and 10:30 a time. So without a degree sign the name must tell, or a second column.
    """
    sure, lettered = {}, {}
    for index in among:
        cells, name = table.sample(index), table.name(index)
        angles = [found for cell in cells if not is_number(cell) and (found := angle(cell))]
        plain = sum(map(bool, map(is_number, cells)))
        if not angles or len(angles) + plain < _SHARE * len(cells):
            continue
        by_name = "latitude" * names.is_called(name, names.LATITUDE)
        by_name = by_name or "longitude" * names.is_called(name, names.LONGITUDE)
        by_letter = next((each.axis for each in angles if each.axis), "")
        if by_name or any(each.has_degree_sign for each in angles):
            sure[index] = by_letter or by_name
        elif (
            by_letter and len(angles) == len(cells) and not names.named_axes(table, range(len(table.columns)))
        ):
            lettered[index] = by_letter
    return sure | lettered if sorted(lettered.values()) == ["latitude", "longitude"] else sure


def read_angle_column(table: Table, index: int, axis: str) -> Floats:
    degrees = np.empty(table.length)
    for row, cell in enumerate(table.columns[index].texts()):
        found = angle(cell)
        if found is None or (axis and found.axis and found.axis != axis):
            what = f"a {axis}" if axis else "an angle"
            fault = f"'{shown(cell)}' is not {what}" if cell.strip() else "the cell is empty"
            raise InputError(f"{table.place(row, index)}: {table.faults.get((row, index), fault)}")
        degrees[row] = found.degrees
    return degrees


def unreadable_location(table: Table, index: int) -> str | None:
    """What a skipped column seems to hold, if that is a place which cannot be read as a point."""
    cells: Sequence[str] = [cell for cell in table.sample(index) if not is_missing(cell)]
    name = table.name(index)
    if any(re.match(_LINE_OR_AREA, cell) for cell in cells):
        return "lines or areas"
    is_named = names.is_called(name, names.LATITUDE, names.LONGITUDE, names.X, names.Y, names.GRID_REFERENCE)
    numbers = [len(re.findall("[0-9][0-9.]{2,}", cell)) for cell in cells]
    if (is_named and any(re.search("[0-9]", cell) for cell in cells)) or (
        cells and min(numbers) > 1 and names.is_called(name, names.LOCATION)
    ):
        return f"places written as '{shown(cells[0])}'"
    return None
