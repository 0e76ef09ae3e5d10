"""Columns as numbers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, shown
from distbb.files.table import spelling
from distbb.files.table.column import Column, ListColumn
from distbb.files.table.table import Table
from distbb.model.arrays import Flags, Floats
from distbb.model.errors import InputError

_FIRST_ROWS = 1000


def numbers_of(
    table: Table,
    plain: Mapping[int, Floats | None],
    options: ReadOptions,
    remarks: Remarks,
    beside: Sequence[int] = (),
) -> dict[int, Floats]:
    """Completes `plain`, which has None for each column that is not simply numbers.

    `beside` are columns that were read as numbers before, whose decimal mark holds where these show none.
    """
    for index, values in plain.items():
        if values is None and table.columns[index].kind != "text":
            raise InputError(f"{table.called([index])} holds {shown(table.columns[index].kind)}, not numbers")
    typed = {index: table.typed[index] for index in plain if index in table.typed}
    spelled = [
        index
        for index in plain
        if table.columns[index].kind == "text" and not (index in typed and typed[index].all())
    ]
    text = _without_typed_cells(table, {index: typed[index] for index in spelled if index in typed})
    decimal = table.decimal or options.decimal_mark
    may_be_comma = beside or table.decimal_commas_likely or any(values is None for values in plain.values())
    if decimal is None and may_be_comma:
        decimal = _decimal_mark(text, {index: text.columns[index] for index in spelled}, beside, remarks)
    numeric = {}
    for index, values in plain.items():
        if values is None or (decimal == "," and index in spelled):
            values = spelled_numbers(text, index, decimal or ".", remarks)
            if index in typed and typed[index].any():
                values[typed[index]] = table.columns[index].where(typed[index]).numbers()
        numeric[index] = values
    return numeric


def _without_typed_cells(table: Table, typed: Mapping[int, Flags]) -> Table:
    """A number that a workbook stored has no decimal mark: it must neither vote on one nor be read by one."""
    columns = list(table.columns)
    for index, flags in typed.items():
        cells = zip(columns[index].texts(), flags, strict=True)
        columns[index] = ListColumn(["0" if is_typed else cell for cell, is_typed in cells])
    return replace(table, columns=columns)


def fault_in(table: Table, row: int, index: int) -> str:
    """Where a cell stands that gave no finite number, and why it did not."""
    cell = table.columns[index].cell(row)
    if (row, index) in table.faults:
        fault = table.faults[row, index]
    elif not cell.strip():
        fault = "the cell is empty"
    elif spelling.is_number(cell) and "e" not in cell.lower() and len(cell) < 300:
        fault = f"'{shown(cell)}' does not have the decimal mark of the table"
    elif spelling.is_number(cell) or "inf" in cell.lower()[:5]:
        fault = f"'{shown(cell)}' is not a finite number"
    else:
        fault = f"'{shown(cell)}' is not a number"
    return f"{table.place(row, index)}: {fault}"


def header_advice(table: Table, row: int, index: int) -> str | None:
    """For a word in the first row of a table that was thought to have no header."""
    if row or table.names is not None or not table.has_layout:
        return None
    if spelling.is_missing(table.columns[index].cell(row)):
        return None
    line = table.locate(0).removeprefix("line ")
    return f"add --header if this line names the columns, or --skip-lines {line} if it is a title"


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


def _decimal_mark(
    table: Table, columns: Mapping[int, Column], beside: Sequence[int], remarks: Remarks
) -> str:
    """A table has one. Where these columns do not show it, the others are asked before the user is."""
    if mark := _shown_mark(columns.values()):
        return mark
    comma, point = (_first_in_doubt(table, columns, mark) for mark in ",.")
    is_doubtful = comma or (point and table.decimal_commas_likely)
    for others in (beside if comma or point else (), range(len(table.columns)) if is_doubtful else ()):
        if mark := _shown_mark(table.columns[index] for index in others if _is_spelled_numbers(table, index)):
            return mark
    if comma:
        raise InputError(comma)
    if is_doubtful:
        remarks.warn(f"{point} (it was read as a decimal point)")
    return "."


def _is_spelled_numbers(table: Table, index: int) -> bool:
    is_text = table.columns[index].kind == "text" and not (index in table.typed and table.typed[index].any())
    return is_text and all(map(spelling.is_number, table.sample(index)))


def _shown_mark(columns: Iterable[Column]) -> str | None:
    """The mark that most of the telling cells use. 1,5 tells, and 1,500 does not."""
    marked = [column for column in columns if column.has(".") or column.has(",")]
    for rows in (_FIRST_ROWS, max(map(len, marked), default=0)):
        votes = {".": 0, ",": 0}
        for column in marked:
            point, comma = (column.head(rows).matches(spelling.WITH_DECIMAL[mark]) for mark in ".,")
            votes["."] += int((point & ~comma).sum())
            votes[","] += int((comma & ~point).sum())
        if any(votes.values()):
            return max(votes, key=votes.__getitem__)
    return None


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
