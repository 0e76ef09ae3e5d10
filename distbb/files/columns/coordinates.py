"""Choosing a table's coordinates, and making sure that every one of them is a number."""

from collections.abc import Sequence

import numpy as np

from distbb.files.columns import roles
from distbb.files.columns.numbers import decimal_mark, spelled_numbers
from distbb.files.columns.selection import chosen_columns
from distbb.files.dataset import Dataset, default_name
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, shown
from distbb.files.table import spelling
from distbb.files.table.column import Column
from distbb.files.table.table import Table
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

# With this share of numbers among its values, a column is numeric and its words are faults.
_NUMERIC_SHARE = 1 / 3


def to_dataset(table: Table, options: ReadOptions, remarks: Remarks) -> Dataset:
    if not table.length:
        raise InputError("there are no rows")
    everything = range(len(table.columns))
    if options.columns is None:
        numeric = _default_columns(table, options, remarks)
    else:
        chosen = chosen_columns(options.columns, [table.name(index) for index in everything])
        plain = {index: table.columns[index].numbers() for index in chosen}
        numeric = _parsed(table, plain, options, remarks)
    if roles.ends_in_totals(table, numeric, remarks):
        table, numeric = table.head(table.length - 1), {index: each[:-1] for index, each in numeric.items()}
    _refuse_faults(table, numeric, options)
    used = list(numeric)
    roles.warn_of_globe(table, used, remarks)
    from_text = [index for index in used if table.columns[index].kind == "text" and table.original is None]
    return Dataset(
        points=np.ascontiguousarray(np.stack(list(numeric.values())).T),
        names=tuple(table.name(index) or default_name(index) for index in used),
        notes=(f"using {table.called(used)}", *remarks.notes),
        warnings=tuple(remarks.warnings),
        rows=table,
        parsed={index: used.index(index) for index in from_text},
    )


def _default_columns(table: Table, options: ReadOptions, remarks: Remarks) -> dict[int, Floats]:
    skipped = dict(table.declared)
    plain = {index: column.numbers() for index, column in enumerate(table.columns) if index not in skipped}
    for index in [index for index, values in plain.items() if values is None]:
        if reason := _why_not_numeric(table, index, remarks):
            skipped[index] = reason
            del plain[index]
    numeric = _parsed(table, plain, options, remarks)
    for index in roles.id_columns(table, numeric, remarks):
        skipped[index] = "IDs"
        del numeric[index]
    reasons = {why: sorted(index for index in skipped if skipped[index] == why) for why in skipped.values()}
    told = [f"{table.called(indexes)}: {why}" for why, indexes in reasons.items()]
    if not numeric:
        hint = "--columns" if table.declared else "--delimiter"
        raise InputError(f"no column holds numbers ({'; '.join(told)}); {hint} may help")
    remarks.notes[:0] = [f"skipped {line}" for line in told]
    roles.warn_of_classes(table, list(numeric), remarks)
    return numeric


def _why_not_numeric(table: Table, index: int, remarks: Remarks) -> str | None:
    column = table.columns[index]
    if column.kind != "text":
        return shown(column.kind)
    if not any(map(column.has, "0123456789")):
        return "empty" if _all(column, spelling.MISSING) else "text"
    numbers = column.matches(spelling.WITH_SYMBOL)
    if numbers.any():
        if numbers.all() or numbers.sum() >= _NUMERIC_SHARE * (~column.matches(spelling.MISSING)).sum():
            return None
        where = table.place(int(numbers.argmax()), index)
        remarks.warn(f"{where} holds a number, but the column is mostly text and is not used")
    elif _all(column, f"{spelling.WITH_UNIT}|{spelling.MISSING}"):
        remarks.warn(
            f"{table.called([index])} seems to hold numbers with units, and is not used; remove the units"
        )
    return "text"


def _all(column: Column, pattern: str) -> bool:
    return all(part.matches(pattern).all() for part in (column.head(100), column))


def _parsed(
    table: Table, plain: dict[int, Floats | None], options: ReadOptions, remarks: Remarks
) -> dict[int, Floats]:
    """Completes `plain`, which has None for each column that is not simply numbers."""
    texts = {index: table.columns[index] for index in plain if table.columns[index].kind == "text"}
    for index, values in plain.items():
        if values is None and index not in texts:
            raise InputError(f"{table.called([index])} holds {shown(table.columns[index].kind)}, not numbers")
    decimal = table.decimal or options.decimal_mark
    if decimal is None and (table.decimal_commas_likely or any(values is None for values in plain.values())):
        decimal = decimal_mark(table, texts, remarks)
    return {
        index: spelled_numbers(table, index, decimal or ".", remarks)
        if values is None or (decimal == "," and index in texts)
        else values
        for index, values in plain.items()
    }


def _refuse_faults(table: Table, numeric: dict[int, Floats], options: ReadOptions) -> None:
    finite = {index: np.isfinite(values) for index, values in numeric.items()}
    faults = [(int(flags.argmin()), index) for index, flags in finite.items() if not flags.all()]
    if not faults:
        return
    row, index = min(faults)
    count = sum(int((~flags).sum()) for flags in finite.values())
    cell = table.columns[index].cell(row)
    message = f"{table.place(row, index)}: {_fault(cell)}"
    if count > 1:
        message += f" (the first of {count} such cells)"
    raise InputError(message + _hint(table, row, cell, list(numeric), options))


def _fault(cell: str) -> str:
    if not cell.strip():
        return "the cell is empty"
    if spelling.is_number(cell) and "e" not in cell.lower() and len(cell) < 300:
        return f"'{shown(cell)}' does not have the decimal mark of the table, which --decimal sets"
    if spelling.is_number(cell) or "inf" in cell.lower()[:5]:
        return f"'{shown(cell)}' is not a finite number"
    return f"'{shown(cell)}' is not a number"


def _hint(table: Table, row: int, cell: str, used: Sequence[int], options: ReadOptions) -> str:
    if row == 0 and table.names is None and options.header is None and not spelling.is_missing(cell):
        return "; add --header if this line names the columns, or --skip-lines if it is a title"
    return "; correct it, or leave the column out with --columns" if len(used) > 1 else ""
