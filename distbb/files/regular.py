"""Splitting a large text table with Arrow, where that gives the same cells as `Splitter`."""

import re
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv

from distbb.files.arrow_column import ArrowColumn
from distbb.files.column import Column
from distbb.files.options import SPACES
from distbb.files.records import COMMENT_MARKS, LONE_EMPTY_CELL, Splitter, line_start, numbered_lines
from distbb.files.table import Body

_BLOCK_BYTES = 1 << 22


def regular_body(
    data: bytes, first_line: int, splitter: Splitter, width: int, passed: list[int]
) -> Body | None:
    """None unless each line is a whole row, a blank row or a comment."""
    rows, idle = _without_idle_lines(data, first_line, splitter)
    quoted = b'"' in rows
    if splitter.delimiter == SPACES:
        spaced = _single_spaced(rows)
        if quoted and spaced != rows:
            return None
        rows = spaced
    elif quoted and (f'{splitter.delimiter} "'.encode() in rows or b'\n "' in rows or rows[:1] == b" "):
        return None
    columns = _split(rows, splitter.delimiter, width)
    if columns is None or (quoted and any(column.contains("\n").any() for column in columns)):
        return None
    passed.extend(number for number, line in idle.items() if line.strip())

    def locate(row: int) -> str:
        lines = (number for number, line in numbered_lines(data, first_line) if line and number not in idle)
        return f"line {next(islice(lines, row, None))}"

    return Body(columns, locate)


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
    characters = np.frombuffer(b"\n" + text.replace(b"\t", b" ") + b"\n", np.uint8)
    space = characters == ord(" ")
    padding = space[1:] & (space | (characters == ord("\n")))[:-1]
    return bytes(characters[1:][~padding]).replace(b" \n", b"\n")[:-1]


def _split(rows: bytes, delimiter: str, width: int) -> list[Column] | None:
    names = [str(index) for index in range(width)]
    try:
        table = pa.csv.read_csv(
            pa.BufferReader(pa.py_buffer(rows)),
            pa.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES, use_threads=False),
            pa.csv.ParseOptions(delimiter=delimiter),
            pa.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        return None
    return [ArrowColumn(chunks) for chunks in table.columns]
