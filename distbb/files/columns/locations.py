"""Columns that hold places as text: a whole point in each cell, or degrees with minutes and seconds."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from distbb.files.columns import names
from distbb.files.options import ReadOptions
from distbb.files.remarks import shown
from distbb.files.table.angles import DEGREE_SIGNS, angle
from distbb.files.table.point_cells import LINE_OR_AREA, NOTATIONS, Notation, Point, bare, may_be_place
from distbb.files.table.spelling import WITH_DECIMAL, is_number
from distbb.files.table.table import Table
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

_SHARE = 1 / 3  # of a column's cells; the others are then faults


class PointColumn(NamedTuple):
    notation: Notation
    first: Point
    is_sure: bool  # whether its notation or its name says that it is a location
    is_measured: bool  # whether it has fractions, which codes and counts have not


def point_column(table: Table, index: int, options: ReadOptions) -> PointColumn | None:
    cells = table.sample(index)
    if not any(may_be_place(cell) or cell.count(".") > 1 for cell in cells):
        return None
    is_named = names.is_called(table.name(index), names.LOCATION)
    numbers = sum(map(bool, map(is_number, cells)))
    if 2 * numbers >= len(cells):
        is_settled = options.decimal_mark == "." and may_be_pairs(table, index)
        if not is_named or (numbers == len(cells) and not is_settled):
            return None
    for notation in NOTATIONS:
        points = list(filter(None, map(notation.parse, cells)))
        if not points or len(points) < _SHARE * len(cells):
            continue
        is_sure = notation.is_sure or is_named
        is_even = len({len(point.coordinates) for point in points}) == 1 and 2 * len(points) > len(cells)
        is_measured = any(value % 1 for point in points for value in point.coordinates)
        is_code = names.is_called(table.name(index), names.KEY) or any(
            re.search(r"\b0[0-9]", cell) for cell in cells
        )
        if is_sure or (is_even and (is_measured or not is_code)):
            return PointColumn(notation, points[0], is_sure, is_measured)
    return None


def may_be_pairs(table: Table, index: int) -> bool:
    """Whether a column called a location has numbers such as 1,5 or 100 200, and not just 1,500."""
    if not names.is_called(table.name(index), names.LOCATION) or not (cells := table.sample(index)):
        return False
    return all(map(bare, cells)) and not all(
        re.match(WITH_DECIMAL["."], cell) and "," in cell for cell in cells
    )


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

    5 W may be watts and 10:30 a time. Without a degree sign, the name must tell, or a second column.
    """
    sure, lettered = {}, {}
    for index in among:
        cells, name = table.sample(index), table.name(index)
        angles = [
            found for cell in cells if may_be_place(cell) and not is_number(cell) and (found := angle(cell))
        ]
        plain = sum(map(bool, map(is_number, cells)))
        if not angles or len(angles) + plain < _SHARE * len(cells):
            continue
        by_name = "latitude" * names.is_called(name, names.LATITUDE)
        by_name = by_name or "longitude" * names.is_called(name, names.LONGITUDE)
        by_letter = next((each.axis for each in angles if each.axis), "")
        if by_name or any(each.has_degree_sign for each in angles):
            sure[index] = by_letter or by_name
        elif (
            by_letter
            and len(angles) == len(cells)
            and any(each.degrees % 1 for each in angles)
            and not names.named_axes(table, range(len(table.columns)))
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
    cells = table.sample(index)
    name = table.name(index)
    if any(re.match(LINE_OR_AREA, cell) for cell in cells):
        return "lines or areas"
    if any(re.match(r"(?s)\w*\(?\[[-+0-9.e,\s]+\.\.\.[-+0-9.e,\s]+\]", cell) for cell in cells):
        return "vectors with '...' for numbers that were not printed"
    is_named = names.is_called(name, names.LATITUDE, names.LONGITUDE, names.X, names.Y, names.GRID_REFERENCE)
    is_named = is_named and any(re.search("[0-9]", cell) for cell in cells)
    has_degrees = any(re.search(f"[0-9] ?[{DEGREE_SIGNS}] ?[0-9NSEWO]", cell) for cell in cells)
    two_numbers = r"[0-9]\.[0-9].*[^0-9.].*[0-9]\.[0-9]|^\W*[0-9.]+[^\w.-]+-?[0-9]"
    is_pair = names.is_called(name, names.LOCATION) and all(
        re.search(two_numbers, cell[:200]) for cell in cells
    )
    if cells and (is_named or has_degrees or is_pair):
        return f"places written as '{shown(cells[0])}'"
    return None
