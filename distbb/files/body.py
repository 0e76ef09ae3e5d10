"""The rows of a table, gathered into columns of text."""

import io
from array import array
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from distbb.files.buffers import Column, matches, of_texts
from distbb.files.layout import Shape
from distbb.files.options import SPACES
from distbb.files.records import COMMENT_MARK, Record, Splitter, numbered_lines
from distbb.files.remarks import counted
from distbb.files.spelling import BLANK
from distbb.model.errors import InputError

LARGE_BYTES = 100_000
_BATCH_CELLS = 20_000
_BLOCK_BYTES = 1 << 22
_HINTS = {
    "\t": "; if tabs only align the columns, add --delimiter space",
    ",": "; if commas mark decimals, add --decimal comma",
}

Body = tuple[Sequence[Column], Callable[[int], str]]


def gather(records: Iterable[Record], shape: Shape, hint: str = "") -> Body:
    """The columns, and a function that tells on which line a row stands."""
    chunks: list[list[pa.Array]] = [[] for _ in range(shape.width)]
    lines = array("q")
    records = iter(records)
    while batch := list(islice(records, max(100, _BATCH_CELLS // shape.width))):
        rows = [
            each.cells if len(each.cells) == shape.width else _fitted(each, shape, hint) for each in batch
        ]
        lines.extend(record.line for record in batch)
        for column, cells in zip(chunks, zip(*rows, strict=True), strict=True):
            column.append(of_texts(cells))
    return [pa.chunked_array(column, pa.string()) for column in chunks], lambda row: f"line {lines[row]}"


def read_body(data: bytes, first_line: int, splitter: Splitter, shape: Shape, comments: list[int]) -> Body:
    """Arrow splits a large and regular table. `Splitter` takes any other, and names what is wrong with it."""
    columns = (
        _regular_columns(data, first_line, splitter, shape, comments) if len(data) > LARGE_BYTES else None
    )
    if columns is None:
        hint = _HINTS.get(splitter.delimiter, "") if splitter.delimiter != "," or shape.width <= 2 else ""
        return gather(splitter.records(numbered_lines(data, first_line), comments), shape, hint)

    def locate(row: int) -> str:
        lines = (number for number, line in numbered_lines(data, first_line) if line.strip(" \t"))
        return f"line {next(islice(lines, row, None))}"

    return columns, locate


def _fitted(record: Record, shape: Shape, hint: str) -> list[str]:
    if not shape.fits(record):
        cells = counted(len(record.cells), "cell")
        raise InputError(
            f"line {record.line} has {cells}, but the table has {counted(shape.width, 'column')}{hint}"
        )
    return shape.padded(record)


def _regular_columns(
    data: bytes, first_line: int, splitter: Splitter, shape: Shape, comments: list[int]
) -> list[Column] | None:
    """None unless each line is a whole row or empty, up to any comments at the end."""
    start = sum(map(len, islice(io.BytesIO(data), first_line - 1)))
    end, closing_comments = _end_of_rows(data, start, splitter)
    body: memoryview | bytes = memoryview(data)[start:end]
    quoted = data.find(b'"', start, end) >= 0
    if splitter.delimiter == SPACES:
        body = _single_spaced(bytes(body))
        if quoted and body != data[start:end]:
            return None
    elif quoted and f'{splitter.delimiter} "'.encode() in data:
        return None
    columns = _split(body, splitter.delimiter, shape.width)
    if columns is None or _has_comment_or_blank(columns):
        return None
    if quoted and any(pc.any(pc.match_substring(column, "\n")).as_py() for column in columns):
        return None
    comments.extend(closing_comments)
    return columns


def _end_of_rows(data: bytes, start: int, splitter: Splitter) -> tuple[int, list[int]]:
    end, lines_back, comments = len(data), 0, []
    while (before := data.rfind(b"\n", start, end)) >= 0:
        line = data[before + 1 : end].decode()
        if splitter.is_comment(line):
            comments.append(lines_back)
        elif any(map(str.strip, splitter.cells(line))):
            break
        end, lines_back = before, lines_back + 1
    last_line = data.count(b"\n") + 1 if comments else 0
    return end, [last_line - back for back in reversed(comments)]


def _single_spaced(text: bytes) -> bytes:
    characters = np.frombuffer(b"\n" + text.replace(b"\t", b" ") + b"\n", np.uint8)
    space = characters == ord(" ")
    padding = space[1:] & (space | (characters == ord("\n")))[:-1]
    return characters[1:][~padding].tobytes().replace(b" \n", b"\n")[:-1]


def _split(body: memoryview | bytes, delimiter: str, width: int) -> list[Column] | None:
    names = [str(index) for index in range(width)]
    try:
        table = pa.csv.read_csv(
            pa.BufferReader(pa.py_buffer(body)),
            pa.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES, use_threads=False),
            pa.csv.ParseOptions(delimiter=delimiter),
            pa.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    return list(table.columns)


def _has_comment_or_blank(columns: Sequence[Column]) -> bool:
    if not matches(columns[0], f"{COMMENT_MARK}|{BLANK}").any():
        return False
    blank = np.logical_and.reduce([matches(column, BLANK) for column in columns])
    return bool(blank.any() or matches(columns[0], COMMENT_MARK).any())
