"""The column that --weights names."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from distbb.files.columns.numbers import fault_in, numbers_of
from distbb.files.columns.selection import chosen_columns
from distbb.files.dataset import Dataset, default_name
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, shown
from distbb.files.table.table import Table
from distbb.model.arrays import Floats, Ints
from distbb.model.errors import InputError

WEIGHTS = "the weights"  # as the reason why a column is no coordinate


def table_of_array(array: NDArray[Any]) -> Table:
    """An array that has a column of weights is more than coordinates."""
    import pyarrow as pa

    from distbb.files.formats.parquet import table_of
    from distbb.files.table.arrow_buffers import of_numbers

    columns = [of_numbers(np.array(column, np.float64)) for column in array.T]
    return table_of(pa.table(columns, [*map(default_name, range(len(columns)))]))


def _index_in(table: Table, options: ReadOptions) -> int:
    assert options.weights is not None
    try:
        chosen = chosen_columns(options.weights, [*map(table.name, range(len(table.columns)))])
    except InputError as error:
        raise InputError(str(error).replace("--columns", "--weights", 1)) from None
    if len(chosen) > 1:
        raise InputError(f"--weights must name one column, not '{shown(options.weights)}'")
    return chosen[0]


def set_aside(table: Table, options: ReadOptions) -> Table:
    """So that the weights are not taken for a coordinate or a distance."""
    if options.weights is None:
        return table
    return replace(table, declared={**table.declared, _index_in(table, options): WEIGHTS})


def weights_in(
    table: Table, beside: Sequence[int], options: ReadOptions, remarks: Remarks, points: Ints | None = None
) -> Floats:
    """One for each row, or each point if `points` says whose a row is. `beside` are the columns in use."""
    index = _index_in(table, options)
    values = numbers_of(table, {index: table.columns[index].numbers()}, options, remarks, beside)[index]
    for row in np.flatnonzero(~np.isfinite(values))[:1].tolist():
        raise InputError(f"{fault_in(table, row, index)}, but every point needs a weight")
    for row in np.flatnonzero(values < 0)[:1].tolist():
        raise InputError(f"{table.place(row, index)}: the weight {values[row]:.9g} is negative")
    if points is None:
        return values
    firsts = np.unique(points, return_index=True)[1]
    for row in np.flatnonzero(values != values[firsts][points])[:1].tolist():
        places = f"{table.locate(int(firsts[points[row]]))} and {table.place(row, index)}"
        raise InputError(f"{places} give one point two weights")
    return values[firsts]


def with_weights(dataset: Dataset, options: ReadOptions) -> Dataset:
    if options.weights is None:
        return dataset
    rows, remarks = dataset.rows, Remarks()
    if dataset.area:
        raise InputError(
            "an area has no weights; with --as-points each shape is one place, which may have one"
        )
    if not isinstance(rows, Table):
        raise InputError("--weights names a column of a table, and this file holds only coordinates")
    if (index := _index_in(rows, options)) in dataset.columns:
        raise InputError(f"{rows.called([index])} cannot be both a coordinate and the weights")
    weights = weights_in(rows, dataset.columns, options, remarks)
    notes, warnings = (*dataset.notes, *remarks.notes), (*dataset.warnings, *remarks.warnings)
    return replace(dataset, weights=weights, notes=notes, warnings=warnings)
