"""Columns that are not used: why not, and whether the user may miss them."""

import re
from collections.abc import Mapping

from distbb.files.columns import locations, names
from distbb.files.columns.selection import columns_flag
from distbb.files.remarks import Remarks, shown
from distbb.files.table import spelling
from distbb.files.table.column import Column
from distbb.files.table.table import Table

# With this share of numbers among its values, a column is numeric and its words are faults.
_NUMERIC_SHARE = 1 / 3


def why_not_numeric(table: Table, index: int, remarks: Remarks) -> str | None:
    column, called = table.columns[index], table.called([index])
    if column.kind != "text":
        return shown(column.kind)
    if _all(column, spelling.MISSING):
        if any(place == index for _, place in table.faults):
            return None
        if column.has("#"):
            remarks.warn(f"{called} holds only a spreadsheet's errors, and is not used; correct them")
        return "empty"
    if not any(map(column.has, "0123456789")):
        return "text"
    numbers = column.matches(spelling.WITH_SYMBOL)
    if numbers.any():
        if numbers.all() or numbers.sum() >= _NUMERIC_SHARE * (~column.matches(spelling.MISSING)).sum():
            return None
        where = table.place(int(numbers.argmax()), index)
        remarks.warn(f"{where} holds a number, but the column is mostly text and is not used")
    elif _all(column, f"{spelling.WITH_UNIT}|{spelling.MISSING}"):
        remarks.warn(f"{called} seems to hold numbers with units, and is not used; remove the units")
    elif (cells := table.sample(index)) and all(re.match(spelling.AMID_MARKS, cell) for cell in cells):
        example = shown(cells[0])
        remarks.warn(f"{called} seems to hold numbers, as in '{example}', and is not used; remove the rest")
    return "text"


def _all(column: Column, pattern: str) -> bool:
    return all(part.matches(pattern).all() for part in (column.head(1), column.head(100), column))


def advice_without_numbers(table: Table, doubts: Remarks) -> str:
    """Only what would give numbers."""
    if declared := [index for index in table.declared if table.columns[index].numbers() is not None]:
        return f"; add {columns_flag(declared)} if those are coordinates"
    line = table.columns[0].cell(0) if len(table.columns) == 1 else ""
    for mark in re.findall(r"[^\w\s.\"'+-]", line):
        if mark.isascii() and len(list(filter(spelling.is_number, line.split(mark)))) > 1:
            return f"; add --delimiter '{mark}' if that parts the cells"
    for index in range(len(table.columns)):
        if what := locations.unreadable_location(table, index):
            return f"; {table.called([index])} holds {what}, which cannot be read as points"
    return "".join(f"; {doubt}" for doubt in doubts.warnings[:1])


def warn_of_skipped_places(
    table: Table, skipped: Mapping[int, str], used: list[int], remarks: Remarks
) -> None:
    if names.named_axes(table, used):
        return
    for index, why in sorted(skipped.items()):
        is_told = any(warning.startswith(table.called([index]) + " ") for warning in remarks.warnings)
        if why == "points":
            remarks.warn(
                f"{table.called([index])} looks like a location, but is not used; "
                f"add {columns_flag([index])} to use it, or {columns_flag(used)} to go without"
            )
        elif not is_told and (what := locations.unreadable_location(table, index)):
            remarks.warn(
                f"{table.called([index])} holds {what}, which cannot be read as points; "
                f"add {columns_flag(used)} if the coordinates are those that are used"
            )
