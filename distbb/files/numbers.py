"""Columns as numbers."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distbb.files import spelling
from distbb.files.buffers import Column, cast_or_none, is_text, matches, to_flags, to_numpy
from distbb.files.remarks import Remarks, shown
from distbb.files.table import Table
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

_FIRST_ROWS = 1000


def plain_numbers(column: Column) -> Floats | None:
    """A column of a numeric type, or of text that needs no tidying. NaN stands for null."""
    if is_text(column):
        numbers = cast_or_none(column, pa.float64())
        return None if numbers is None else to_numpy(numbers)
    if not any(
        test(column.type) for test in (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)
    ):
        return None
    values = np.full(len(column), np.nan)
    values[to_flags(column.is_valid())] = to_numpy(column.drop_null().cast(pa.float64(), safe=False))
    return values


def spelled_numbers(table: Table, index: int, decimal: str, remarks: Remarks) -> Floats:
    """A text column with that decimal mark, padding and thousands separators. NaN stands for all else."""
    column, thousands = table.columns[index], "," if decimal == "." else "."
    if not pc.any(pc.match_substring(column, thousands)).as_py():
        values = plain_numbers(pc.replace_substring(pc.utf8_trim_whitespace(column), decimal, "."))
        if values is not None:
            return values
    valid = pc.match_substring_regex(column, spelling.WITH_DECIMAL[decimal])
    cells = written = column.filter(valid)
    cells = pc.replace_substring_regex(cells, f"[{thousands}]|{spelling.GROUP}|\t", "")
    for old, new in ((decimal, "."), (spelling.MINUS, "-"), ("D", "e")):
        cells = pc.replace_substring(cells, old, new)
    grouped = matches(written, f"[0-9]([{thousands}]|{spelling.GROUP})[0-9]")
    if grouped.any():
        row = int(grouped.argmax())
        example = f"'{shown(written[row].as_py())}' is {cells[row].as_py()}"
        remarks.note(f"{table.called([index])} has thousands separators: {example}")
    values = np.full(len(column), np.nan)
    values[to_flags(valid)] = to_numpy(cells.cast(pa.float64()))
    return values


def decimal_mark(table: Table, columns: Mapping[int, Column], remarks: Remarks) -> str:
    """The mark that most of the telling cells use. 1,5 tells, and 1,500 does not."""
    for rows in (_FIRST_ROWS, table.length):
        votes = {".": 0, ",": 0}
        for column in columns.values():
            point, comma = (matches(column[:rows], spelling.WITH_DECIMAL[mark]) for mark in ".,")
            votes["."] += int((point & ~comma).sum())
            votes[","] += int((comma & ~point).sum())
        if any(votes.values()):
            return max(votes, key=votes.__getitem__)
    if doubt := _first_in_doubt(table, columns, ","):
        raise InputError(doubt)
    if table.decimal_commas_likely and (doubt := _first_in_doubt(table, columns, ".")):
        remarks.warn(f"{doubt} (it was read as a decimal point)")
    return "."


def _first_in_doubt(table: Table, columns: Mapping[int, Column], mark: str) -> str | None:
    for index, column in columns.items():
        doubtful = to_flags(pc.match_substring(column, mark)) & matches(column, spelling.NUMBER)
        if doubtful.any():
            row = int(doubtful.argmax())
            return (
                f"{table.place(row, index)}: the '{mark}' in '{shown(column[row].as_py())}' may mark "
                "decimals or thousands; say which with --decimal comma or --decimal point"
            )
    return None
