"""Finding the header and the first row of data, below any title."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from distbb.files.remarks import Remarks, counted, numbered, shown
from distbb.files.table.point_cells import is_value
from distbb.files.table.spelling import WITH_SYMBOL, is_integer, is_missing, is_number
from distbb.files.text.numeric_header import counts_rows, is_numeric_header
from distbb.files.text.row_width import Shape
from distbb.files.text.splitter import Record, usual
from distbb.model.errors import InputError


@dataclass(frozen=True)
class Layout:
    shape: Shape
    names: list[str] | None
    first_line: int


def find_layout(sample: Sequence[Record], header: bool | None, spaced: bool, remarks: Remarks) -> Layout:
    """`sample` is the first rows. `spaced` says that spaces separate cells, so that a title has several."""
    shape = _shape(sample[1:] if header and len(sample) > 1 else sample)
    if header is None:
        start, has_header = _find_start(sample, shape, spaced, remarks)
    else:
        start, has_header = int(header), header
    if start == len(sample):
        raise InputError("there are no rows of numbers")
    if titles := sample[: start - has_header]:
        lines = numbered("line", [title.line for title in titles])
        remarks.note(f"skipped {lines} above the table ('{shown(' '.join(titles[0].filled))}')")
    names = _names(sample[start - 1], sample[start:], shape) if has_header else None
    return Layout(shape, names, sample[start].line)


def _shape(sample: Sequence[Record]) -> Shape:
    rows = [record for record in sample if record.has_number] or sample
    width = usual(len(record.cells) for record in (rows if len(rows) == 2 else reversed(rows)))
    if len(rows) == 2 and not all(map(is_number, rows[0].filled)):  # the first may be a title
        width = len(rows[1].cells)
    rows = [record for record in rows if len(record.cells) == width]
    columns = zip(*(record.cells for record in rows), strict=True)
    numeric = [index for index, cells in enumerate(columns) if _mostly_values(cells)]
    return Shape(width, max(record.extent for record in rows), numeric)


def _mostly_values(cells: Sequence[str]) -> bool:
    if 2 * sum(map(bool, map(is_number, cells))) >= len(cells):
        return True
    some = cells[:: len(cells) // 20 + 1]  # the other notations are slow to try
    return 2 * sum(map(is_value, some)) >= len(some)


def _find_start(sample: Sequence[Record], shape: Shape, spaced: bool, remarks: Remarks) -> tuple[int, bool]:
    """The place of the first row of data, and whether the row before it is a header."""
    if not shape.numeric:
        has_header = shape.fits(sample[0]) and not any(re.match(WITH_SYMBOL, c) for c in sample[0].cells)
        return int(has_header), has_header
    above = list(takewhile(lambda record: not _is_data(record, shape), sample))
    headers = [place for place, record in enumerate(above) if _is_header(record, shape)]
    if headers:
        _refuse_two_headers([sample[place] for place in headers[-2:]])
        return headers[-1] + 1, True
    start = len(list(takewhile(lambda record: _is_title(record, shape), above)))
    if start == len(sample):
        return start, False
    if start and _is_short_header(sample[start - 1], sample[start:], shape, spaced):
        return start, True
    if is_numeric_header(sample[start], sample[start + 1 :], shape, remarks):
        return start + 1, True
    return start, False


def _is_data(record: Record, shape: Shape) -> bool:
    whole = shape.fits(record) and all(map(is_value, shape.numeric_cells(record)))
    return whole or all(map(is_number, record.filled))


def _is_header(record: Record, shape: Shape) -> bool:
    cells = shape.numeric_cells(record)
    if not shape.fits(record) or record.extent == 1 < shape.least or any(map(is_value, cells)):
        return False
    if len(cells) == 1 and cells[0].lstrip(" +-.")[:1].isdigit():  # a mistyped number
        return False
    return not all(map(is_missing, cells))


def _is_title(record: Record, shape: Shape) -> bool:
    if record.extent == 1 < shape.least:
        return not is_missing(record.cells[0]) and not record.has_number
    return not shape.fits(record) and not record.has_number


def _refuse_two_headers(records: Sequence[Record]) -> None:
    upper, lower = records[0], records[-1]
    if upper.line + 1 == lower.line and len(upper.filled) >= len(lower.filled):
        raise InputError(
            f"line {lower.line}: '{shown(lower.filled[-1])}' is not a number; if that line is the header, "
            f"add --skip-lines {upper.line}"
        )


def _is_short_header(record: Record, rows: Sequence[Record], shape: Shape, spaced: bool) -> bool:
    """Whether a line that does not fit is a header all the same, rather than a title."""
    if _lacks_index_name(record, rows, shape):
        return True
    if record.line + 1 < rows[0].line or spaced:
        return False
    if (
        record.extent == 1
        and shape.width == 2
        and all(is_integer(cell) for row in rows for cell in row.cells)
    ):
        raise InputError(
            f"line {record.line} has one name, but the rows have two cells; add --decimal comma if they are "
            f"one number, or --skip-lines {record.line} if that line is a title"
        )
    return record.extent > 1


def _lacks_index_name(header: Record, rows: Sequence[Record], shape: Shape) -> bool:
    """R and pandas can write the names of the rows with no cell for them in the header."""
    if len(header.cells) != shape.width - 1:
        return False
    return (
        (header.quoted and rows[0].quoted)
        or 0 not in shape.numeric
        or (shape.width > 2 and counts_rows(rows))
    )


def _names(header: Record, rows: Sequence[Record], shape: Shape) -> list[str]:
    if shape.fits(header):
        return shape.cells(header)
    if _lacks_index_name(header, rows, shape):
        return ["", *header.cells]
    raise InputError(
        f"line {header.line} has {counted(header.extent, 'name')}, but line {rows[0].line} has "
        f"{counted(len(rows[0].cells), 'cell')}; add --skip-lines {header.line} if it is no header"
    )
