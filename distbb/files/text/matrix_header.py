"""Finding the header of a table of distances, where names may be numbers and a first row may be 0, 1, 2."""

import re
from collections.abc import Sequence
from itertools import takewhile

from distbb.files.remarks import Remarks, numbered, shown
from distbb.files.table.spelling import is_missing, is_number
from distbb.files.text.header import Layout
from distbb.files.text.row_width import Shape
from distbb.files.text.splitter import Record, usual
from distbb.model.errors import InputError

_CORNER = (
    r"(?i)\W*|unnamed: 0|(\w*[ _])?id|(input|object|f)id|names?|index|label|node|from.*|origin.*|point|city"
    r"|town|place|customer|demand|tract|zone|.*[/\\].*"
)


def is_corner(cell: str, following: str) -> bool:
    """Whether a header's first cell stands above the points' names, and is not the first site."""
    return bool(re.fullmatch(_CORNER, cell.strip())) or (_is_word(cell) and bool(is_number(following)))


def find_matrix_layout(
    sample: Sequence[Record], header: bool | None, spaced: bool, remarks: Remarks
) -> Layout:
    rows = [record for record in sample if record.has_number] or sample
    width = usual(len(record.cells) for record in reversed(rows))
    longest = max(record.extent for record in sample if len(record.cells) == width)
    shape = Shape(width, longest)
    titles = list(takewhile(lambda record: _is_title(record, longest), sample)) if header is None else []
    if titles:
        lines = numbered("line", [title.line for title in titles])
        remarks.note(f"skipped {lines} above the table ('{shown(' '.join(titles[0].filled))}')")
    rest = sample[len(titles) :]
    if rest and header is None:
        header = _is_header(rest[0], rest[1:], shape)
    if len(rest) <= bool(header):
        raise InputError("there are no rows of numbers")
    if not header:
        return Layout(shape, None, rest[0].line)
    lacks_corner = len(rest[0].cells) == width - 1 and not shape.fits(rest[0])
    return Layout(shape, ["", *rest[0].cells] if lacks_corner else shape.cells(rest[0]), rest[1].line)


def _is_word(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def _is_title(record: Record, longest: int) -> bool:
    if record.extent == 1 < longest:
        return _is_word(record.cells[0]) and (longest > 2 or len(record.cells) > 1 or " " in record.cells[0])
    return not longest - 1 <= record.extent <= longest and _is_word(record.cells[0])


def _is_header(first: Record, rows: Sequence[Record], shape: Shape) -> bool:
    if not rows:
        return all(map(_is_word, first.filled))
    cells, labels = [cell.strip() for cell in first.cells], [row.cells[0].strip() for row in rows]
    if len(cells) == shape.width - 1 and not shape.fits(first):  # R leaves out the corner
        is_numbering = cells in ([str(at + start) for at in range(len(cells))] for start in (0, 1))
        is_named = all(map(_is_word, cells)) or cells[: len(labels)] == labels
        return is_named or is_numbering or first.quoted
    below = ([row.cells[index] for row in rows if index < len(row.cells)] for index in range(len(cells)))
    numeric = [
        index
        for index, column in enumerate(below)
        if index < shape.width
        and 4 * sum(map(_is_word, column)) <= len(column)
        and any(map(str.strip, [cells[index], *column]))
    ]
    words = [index for index in numeric if _is_word(cells[index])]
    is_corner_last = bool(re.fullmatch("(?i)id|name", cells[-1]))
    if 2 * len(words) > len(numeric) or is_corner_last or (words[:1] == [0] and not cells[0][:1].isdigit()):
        return True
    if len(first.filled) < shape.least - 1:  # half a matrix
        return False
    return bool(re.fullmatch(_CORNER, cells[0])) or (
        len(rows) > 1 and _is_word(cells[0]) and cells[1:][: len(labels)] == labels
    )
