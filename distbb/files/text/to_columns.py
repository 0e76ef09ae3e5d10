"""The rows of a table, gathered into columns of text."""

import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from distbb.files.options import SPACES
from distbb.files.remarks import counted
from distbb.files.table.column import Column, ListColumn
from distbb.files.table.table import Body
from distbb.files.text.row_width import Shape
from distbb.files.text.splitter import Record, Splitter, numbered_lines, usual
from distbb.model.errors import InputError

# Up to about these sizes, Python has read a table before Arrow is imported.
LARGE_BYTES = 500_000
_BATCH_CELLS = 50_000
_BATCH_ROWS = 100


def read_body(data: bytes, first_line: int, splitter: Splitter, shape: Shape, passed: list[int]) -> Body:
    """Arrow splits a large and regular table. `Splitter` takes any other, and names what is wrong with it."""
    body = large_body(data, first_line, splitter, shape, passed)
    records = splitter.records(numbered_lines(data, first_line), passed)
    return body or gather(records, shape, splitter.delimiter)


def large_body(
    data: bytes, first_line: int, splitter: Splitter, shape: Shape, passed: list[int]
) -> Body | None:
    if len(data) <= LARGE_BYTES:
        return None
    from distbb.files.text.arrow_splitter import split_with_arrow

    return split_with_arrow(data, first_line, splitter, shape, passed)


def matching_lines(data: bytes, pattern: re.Pattern[bytes], start: int = 0) -> Body:
    """The spaced cells in the pattern's group. The pattern begins with a line feed."""
    data = b"\n" + data
    rows = pattern.findall(data, start)
    if not rows:
        raise InputError("there are no rows")

    def locate(row: int) -> str:
        found = next(islice(pattern.finditer(data, start), row, None))
        return "line " + str(data.count(b"\n", 0, found.start(1)))

    widths = [len(row.split()) for row in rows]
    width = usual(widths)
    if not width or widths.count(width) < len(rows):
        row = next(row for row in range(len(rows)) if widths[row] != width or not width)
        raise InputError(f"{locate(row)} has {counted(widths[row], 'coordinate')}, not {width or 3}")
    columns, _ = read_body(b"\n".join(rows), 1, Splitter(SPACES), Shape(width, width), [])
    if len(columns[0]) < len(rows):
        raise InputError("a vertex has a comment in place of its coordinates")
    return Body(columns, locate)


def gather(records: Iterable[Record], shape: Shape, delimiter: str | None = None) -> Body:
    lines = array("q")
    size = max(_BATCH_ROWS, _BATCH_CELLS // shape.width)

    def batches(rest: Iterator[Record]) -> Iterator[list[Column]]:
        while batch := list(islice(rest, size)):
            lines.extend(record.line for record in batch)
            rows = [shape.cells(record, delimiter) for record in batch]
            yield [ListColumn(cells) for cells in zip(*rows, strict=True)]

    parts = batches(iter(records))
    columns = next(parts, [ListColumn([])] * shape.width)
    if len(lines) == size:
        from distbb.files.table.arrow_column import joined

        columns = joined(chain([columns], parts))
    return Body(columns, lambda row: f"line {lines[row]}")
