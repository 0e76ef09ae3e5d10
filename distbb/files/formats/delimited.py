"""Text tables: CSV and its kin, and columns of numbers set apart by spaces."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, takewhile

from distbb.files.options import PRECOMPUTED, SPACES
from distbb.files.remarks import Remarks, counted, numbered, shown
from distbb.files.source import Source
from distbb.files.table.spelling import is_integer, is_number
from distbb.files.table.table import Table
from distbb.files.text.brackets import parts_brackets, with_brackets_quoted
from distbb.files.text.delimiter import choose_splitter, has_digit
from distbb.files.text.header import Layout, find_layout
from distbb.files.text.matrix_header import find_matrix_layout
from distbb.files.text.splitter import (
    COMMENT_MARKS,
    Lines,
    Record,
    Splitter,
    is_comment,
    line_start,
    numbered_lines,
)
from distbb.files.text.staircase import read_staircase
from distbb.files.text.to_columns import read_body
from distbb.model.errors import InputError

_SAMPLE_CHARACTERS = 20_000
_SAMPLE_LINES = 5
_FEW_POINTS = 20
_ROW = re.compile(f"\n(?![ \t,;|]*+(?:\n|$|{COMMENT_MARKS}))".encode())
# No tab is taken to lie in such a cell: its quotes would be stray ones.
_BROKEN_ROW = re.compile(rb'(?:[^"\n]++|(?<![^\n,;|\t "])"[^"\t]*+"(?![^\n,;|\t"]))++(?![^\n])')
_SIZE = re.compile("[1-9][0-9]{0,11}( [1-9][0-9]{0,11})?")


def read_delimited(source: Source) -> Table:
    data, options, remarks = source.data, source.options, source.remarks
    first = options.skip_lines + 1
    delimiter = options.delimiter_mark
    if first == 1 and (declared := re.match(rb'"?sep=([^\w"\n\x80-\xff])"?\n', data)):  # Excel's convention
        first, delimiter = 2, delimiter or declared[1].decode()
    head = _head(data, first)
    if not head:
        raise InputError("there are no rows" + (" after the skipped lines" if options.skip_lines else ""))
    may_be_short = options.layout == "matrix" and "" in options.no_route_marks
    if options.metric == PRECOMPUTED and (options.layout in (None, "triangle") or may_be_short):
        steps = read_staircase(data, first, list(head.values()), replace(options, delimiter=delimiter))
        if steps:
            return steps
    splitter = choose_splitter(list(head.values()), delimiter, options.decimal_mark)
    if parts_brackets(splitter, head.values()):
        data = with_brackets_quoted(data)
        head = _head(data, first)
        splitter = choose_splitter(list(head.values()), delimiter, options.decimal_mark)
    last = max(head)
    sample = list(takewhile(lambda each: each.line <= last, splitter.records(numbered_lines(data, first))))
    if not sample:
        raise InputError("there are no rows, only comments or empty cells")
    size = _size_line(data, sample, splitter, remarks) if options.header is None else None
    find = find_matrix_layout if options.metric == PRECOMPUTED else find_layout
    layout = find(sample[1:] if size else sample, options.header, splitter.delimiter == SPACES, remarks)

    above = {number: line for number, line in head.items() if number < layout.first_line}
    passed = [number for number, line in above.items() if splitter.is_comment(line)]
    names = layout.names
    if names is None and options.header is None and layout.first_line - 1 in passed:
        names = _commented_names(head[layout.first_line - 1], splitter, layout)
        passed = passed[:-1] if names else passed
    shape = (
        replace(layout.shape, least=0) if options.layout == "condensed" else layout.shape
    )  # lines may wrap
    columns, locate = read_body(data, layout.first_line, splitter, shape, passed)
    if passed:
        remarks.note(f"skipped {numbered('line', passed)}: comments or empty cells")
    if marked := [each for each in sample if not each.quoted and is_comment(each.cells[0])]:
        remarks.note(
            f"line {marked[0].line} is a row and no comment: '{shown(marked[0].cells[0])}' is its label"
        )
    if size and int(size.cells[0]) != len(columns[0]):
        raise InputError(
            f"line {size.line} announces {counted(int(size.cells[0]), 'row')}, but {len(columns[0])} follow"
        )
    return Table(
        columns=columns,
        names=names,
        locate=locate,
        has_layout=True,
        decimal_commas_likely=splitter.delimiter == ";",
    )


def _head(data: bytes, first: int) -> dict[int, str]:
    """The first lines that are not blank, by number: enough of them to show what the rows are like."""
    head: dict[int, str] = {}
    rows = row_characters = others = 0
    for number, line in _unbroken_lines(data, first):
        if line.strip():
            head[number] = line
            others += not is_comment(line)
        if has_digit(line) and not is_comment(line):
            rows, row_characters = rows + 1, row_characters + len(line) + 10
        enough = rows >= _SAMPLE_LINES and row_characters > _SAMPLE_CHARACTERS
        if enough or others > _SAMPLE_CHARACTERS or (others and len(head) > 5 * _SAMPLE_CHARACTERS):
            break
    return head


def _unbroken_lines(data: bytes, first: int) -> Lines:
    """A quoted cell that goes on in further lines is put on one, so that its parts are not taken for rows."""
    start, taken_until = line_start(data, first), first
    for number, line in enumerate(islice(io.BytesIO(data), min(first - 1, len(data)), None), first):
        if number >= taken_until:
            is_open = line.count(b'"') % 2 and not is_comment(line.decode())
            whole = found[0] if is_open and (found := _BROKEN_ROW.match(data, start)) else line.rstrip(b"\n")
            taken_until = number + 1 + whole.count(b"\n")
            yield number, whole.replace(b"\n", b" ").decode()
        start += len(line)


def _size_line(data: bytes, sample: Sequence[Record], splitter: Splitter, remarks: Remarks) -> Record | None:
    """The first row, if it is "m n" or "m" rather than a point."""
    line, cells = sample[0].line, " ".join(sample[0].cells).split()
    if len(sample) < 2 or sample[0].extent > 2 or not _SIZE.fullmatch(" ".join(cells)):
        return None
    size, width = Record(line, cells), sample[1].extent
    if int(cells[-1]) != width and (len(cells) == 2 or width == 1):
        return None
    announced = int(cells[0])
    if len(cells) == 1 and announced != _rows_after(data, line):
        return None
    if width > 2 or len(cells) == 1 or (width == 1 and len(sample) > 2 and sample[2].extent == 1):
        remarks.note(f"line {line} gives the size of the table")
        return size
    return size if width == 2 and _is_size_of_plane(data, size, sample[1:], splitter, remarks) else None


def _is_size_of_plane(
    data: bytes, size: Record, rows: Sequence[Record], splitter: Splitter, remarks: Remarks
) -> bool:
    """In two dimensions "m 2" looks like a point, and only the count of the rows tells."""
    announced, found = int(size.cells[0]), _rows_after(data, size.line)
    unlike_the_rest = not any(is_integer(cell) for row in rows for cell in row.cells)
    said = f"line {size.line} ('{announced} 2') was read as"
    if announced != found:
        if unlike_the_rest and announced >= _FEW_POINTS:
            remarks.warn(
                f"{said} a point, as {found} rows follow; add --skip-lines {size.line} if it is a size"
            )
        return False
    if found == 1:  # "1 2" above "3 4" is two points
        return False
    if found >= _FEW_POINTS:
        remarks.note(f"line {size.line} gives the size of the table; add --no-header if it is a point")
        return True
    if splitter.delimiter == SPACES:
        remarks.warn(f"{said} the size of the table; add --no-header if it is a point")
        return True
    remarks.warn(f"{said} a point; add --skip-lines {size.line} if it is the size of the table")
    return False


def _rows_after(data: bytes, line: int) -> int:
    return len(_ROW.findall(data, line_start(data, line + 1) - 1))


def _commented_names(line: str, splitter: Splitter, layout: Layout) -> list[str] | None:
    """numpy's `savetxt` writes its header as a comment. A column may also be called "#"."""
    for cells in (splitter.cells(line.lstrip("#%/ ")), splitter.cells(line)):
        if len(cells) == layout.shape.width and not any(map(is_number, cells)):
            # "# x" above two columns is a remark, and does not name an index.
            return None if splitter.delimiter == SPACES and cells[0] in "#%//" else cells
    return None
