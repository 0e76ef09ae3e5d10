"""Splitting a large text table with Arrow, where that gives the same cells as `Splitter`."""

import re
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from distbb.files.options import SPACES
from distbb.files.table.arrow_column import ArrowColumn
from distbb.files.table.column import Column
from distbb.files.table.table import Body
from distbb.files.text.row_width import Shape
from distbb.files.text.splitter import COMMENT_MARKS, LONE_EMPTY_CELL, Splitter, line_start, numbered_lines

_BLOCK_BYTES = 1 << 22
_WELL_QUOTED = re.compile(rb'(?:[^"]++|(?<![^ \n])"(?:[^"\n]|"")*+"(?![^ \n]))*+')


def split_with_arrow(
    data: bytes, first_line: int, splitter: Splitter, shape: Shape, passed: list[int]
) -> Body | None:
    """None unless each line is a whole row, a blank row or a comment."""
    rows, idle = _without_idle_lines(data, first_line, splitter)
    quoted = b'"' in rows
    if splitter.delimiter == SPACES:
        spaced = _single_spaced(rows)
        if quoted and (spaced != rows or not _WELL_QUOTED.fullmatch(rows)):
            return None
        rows = spaced
    elif quoted and b' "' in rows and _quote_follows_padding(rows, splitter.delimiter):
        return None

    def line_of(row: int) -> tuple[int, str]:
        lines = (each for each in numbered_lines(data, first_line) if each[1] and each[0] not in idle)
        return next(islice(lines, row, None))

    columns, ragged = _split(rows, splitter.delimiter, shape.width)
    if ragged is not None and not quoted:  # spares `Splitter` all the rows above the fault
        for record in splitter.records(iter([line_of(ragged)])):
            shape.cells(record, splitter.delimiter)
    if columns is None or (quoted and any(column.has("\n") for column in columns)):
        return None
    passed.extend(number for number, line in idle.items() if line.strip())
    return Body(columns, lambda row: f"line {line_of(row)[0]}")


def _quote_follows_padding(rows: bytes, delimiter: str) -> bool:
    """Arrow takes such a quote for part of the text."""
    return bool(re.search(f'(?:^|[\n{re.escape(delimiter)}]) +"'.encode(), rows))


def _without_idle_lines(data: bytes, first_line: int, splitter: Splitter) -> tuple[bytes, dict[int, str]]:
    """The rows, and by their numbers the comments and blank rows that were left out."""
    start = line_start(data, first_line)
    blank = f'[ \t"\xc2\xa0{re.escape(splitter.delimiter)}]++(?![^\n])'
    suspects = re.compile(f"\n([ \t]*+(?:{COMMENT_MARKS}).*|{blank})".encode("latin-1"))
    parts, idle, number = [], {}, first_line
    for suspect in suspects.finditer(data, max(start - 1, 0)):
        line = suspect[1].decode()
        is_blank = line != LONE_EMPTY_CELL and not any(map(str.strip, splitter.cells(line)))
        if is_blank or splitter.is_comment(line):
            number += data.count(b"\n", start, suspect.start(1))
            idle[number] = line
            parts.append(data[start : suspect.start(1)])
            start = suspect.end()
    return b"".join([*parts, data[start:]]), idle


def _single_spaced(text: bytes) -> bytes:
    text = b"\n" + (text.replace(b"\t", b" ") if b"\t" in text else text) + b"\n"
    characters = np.frombuffer(text, np.uint8)
    space, newline = characters == ord(" "), characters == ord("\n")
    padding = space[1:] & (space | newline)[:-1]
    if padding.any():
        text = b"\n" + characters[1:][~padding].tobytes()
    if (space[:-1] & newline[1:]).any():
        text = text.replace(b" \n", b"\n")
    return text[1:-1]


def _split(rows: bytes, delimiter: str, width: int) -> tuple[list[Column] | None, int | None]:
    """The columns, or else the first row with another number of cells, if that is what is wrong."""
    names = [str(index) for index in range(width)]
    try:
        table = pa.csv.read_csv(
            pa.BufferReader(pa.py_buffer(rows)),
            pa.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES, use_threads=False),
            pa.csv.ParseOptions(delimiter=delimiter),
            pa.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid as error:
        ragged = re.match(r"CSV parse error: Row #(\d+): Expected", str(error))
        return None, int(ragged[1]) - 1 if ragged else None
    return [ArrowColumn(chunks) for chunks in table.columns], None
