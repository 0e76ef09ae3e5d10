"""Columns as numbers."""

from collections.abc import Mapping

import numpy as np

from distbb.files.remarks import Remarks, shown
from distbb.files.table import spelling
from distbb.files.table.column import Column
from distbb.files.table.table import Table
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

_FIRST_ROWS = 1000


def spelled_numbers(table: Table, index: int, decimal: str, remarks: Remarks) -> Floats:
    """A text column with that decimal mark, padding and thousands separators. NaN stands for all else."""
    column, thousands = table.columns[index], "," if decimal == "." else "."
    if not column.has(thousands):
        values = column.trimmed().replaced(decimal, ".").numbers()
        if values is not None:
            return values
    valid = column.matches(spelling.WITH_DECIMAL[decimal])
    written = column.where(valid)
    cells = written.without(f"[{thousands}]|{spelling.GROUP}|\t")
    for old, new in ((decimal, "."), (spelling.MINUS, "-"), ("D", "e")):
        cells = cells.replaced(old, new)
    grouped = written.matches(f"[0-9]([{thousands}]|{spelling.GROUP})[0-9]")
    if grouped.any():
        row = int(grouped.argmax())
        example = f"'{shown(written.cell(row))}' is {cells.cell(row)}"
        remarks.note(f"{table.called([index])} has thousands separators: {example}")
    values = np.full(len(column), np.nan)
    values[valid] = cells.numbers()
    return values


def decimal_mark(table: Table, columns: Mapping[int, Column], remarks: Remarks) -> str:
    """The mark that most of the telling cells use. 1,5 tells, and 1,500 does not."""
    marked = [column for column in columns.values() if column.has(".") or column.has(",")]
    for rows in (_FIRST_ROWS, table.length):
        votes = {".": 0, ",": 0}
        for column in marked:
            point, comma = (column.head(rows).matches(spelling.WITH_DECIMAL[mark]) for mark in ".,")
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
        if not column.has(mark):
            continue
        doubtful = column.matches(f"[{mark}]") & column.matches(spelling.NUMBER)
        if doubtful.any():
            row = int(doubtful.argmax())
            return (
                f"{table.place(row, index)}: the '{mark}' in '{shown(column.cell(row))}' may mark "
                "decimals or thousands; say which with --decimal comma or --decimal point"
            )
    return None
