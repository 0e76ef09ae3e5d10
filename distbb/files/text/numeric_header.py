"""Telling a header of numbers from a first point."""

import re
from collections.abc import Sequence

from distbb.files.remarks import Remarks
from distbb.files.table.spelling import is_integer, is_number
from distbb.files.text.row_width import Shape
from distbb.files.text.splitter import Record

_YEARS = range(1900, 2101)


def counts_rows(rows: Sequence[Record]) -> bool:
    labels = [row.cells[0].strip() for row in rows]
    return any(labels == [str(first + step) for step in range(len(rows))] for first in (0, 1))


def is_numeric_header(record: Record, rows: Sequence[Record], shape: Shape, remarks: Remarks) -> bool:
    """pandas calls unnamed columns 0, 1, 2, and people call them by years."""
    if not rows or not shape.fits(record):
        return False
    if [cell.strip() for cell in record.cells] == ["", *map(str, range(shape.width - 1))]:
        return counts_rows(rows) or all(
            is_integer(row.cells[0]) or not is_number(row.cells[0]) for row in rows
        )
    cells = [cell.strip() for cell in shape.numeric_cells(record)]
    others = [cell.strip() for row in rows for cell in shape.numeric_cells(row)]
    everything = [cell.strip() for cell in record.cells]
    if everything == _count(0, shape.width) and len(cells) < shape.width and _has_words(rows, shape):
        return True
    years = {str(year) for year in _YEARS}
    by_year = len(cells) > 1 and years.issuperset(cells) and years.isdisjoint(others)
    is_unlike = not any(map(is_integer, others))
    by_place = len(cells) > 1 and cells == _count(0, len(cells))
    if not (
        by_year or by_place or (cells in (["0"], _count(1, len(cells))) and _stands_apart(cells, others))
    ):
        return False
    if len(rows) >= 5 and (by_year or (by_place and is_unlike and len(cells) > 2)):
        remarks.warn(f"line {record.line} was read as a header of numbers; add --no-header if it is a point")
        return True
    remarks.warn(f"line {record.line} was read as a point; add --header if it names the columns")
    return False


def _count(first: int, length: int) -> list[str]:
    return list(map(str, range(first, first + length)))


def _has_words(rows: Sequence[Record], shape: Shape) -> bool:
    others = [cell for row in rows for index, cell in enumerate(row.cells) if index not in shape.numeric]
    return len(rows) > 1 and any(map(str.strip, others)) and not any(map(is_number, others))


def _stands_apart(cells: Sequence[str], others: Sequence[str]) -> bool:
    """A lone 0, or 1 2 3, is so likely a point that only rows which are all unlike it raise a doubt."""
    if len(others) < 3 * len(cells):
        return False
    is_large = all(len(re.split("[.,]", cell.lstrip("+-"))[0]) > len(cells[-1]) + 1 for cell in others)
    return is_large or not any(map(is_integer, others))
