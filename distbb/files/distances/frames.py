"""What the caller has in memory, in the form in which a file's reader gives it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from distbb.files.table.column import Column, ListColumn
from distbb.files.table.table import Table
from distbb.geometries.inputs import as_array
from distbb.geometries.precomputed.keys import are_whole
from distbb.model.arrays import Floats
from distbb.model.errors import InputError


def content_of(data: Any, has_header: bool) -> Table | Floats:
    """An array is a copy, which may be changed."""
    if hasattr(data, "iloc"):
        return _of_pandas(data.to_frame() if data.ndim == 1 else data, has_header)
    if hasattr(data, "__arrow_c_stream__") and hasattr(data, "columns"):
        import pyarrow as pa

        from distbb.files.formats.parquet import table_of

        return table_of(pa.table(data))
    array = as_array(data, "the distances")
    if array.dtype.kind in "US" and isinstance(data, list | tuple):  # numpy made text of the numbers too
        array = np.array(data, object)
    if array.ndim > 2 or not array.size or array.dtype.kind not in "biufOU":
        raise InputError(
            f"the distances must be a table of numbers, not {array.dtype} of shape {array.shape}"
        )
    array = array.reshape(len(array), -1)
    if has_header or array.dtype.kind in "OU":
        return table_of_columns(list(array.T), None, has_header)
    return np.array(array, np.float64)


def table_of_columns(columns: Sequence[NDArray[Any]], names: list[str] | None, has_header: bool) -> Table:
    if not len(columns):
        raise InputError("there are no columns")
    if has_header and names is None and len(columns[0]):
        names, columns = [_column(cells[:1]).cell(0) for cells in columns], [cells[1:] for cells in columns]
    return Table(columns=[*map(_column, columns)], names=names, decimal=".")


def _of_pandas(frame: Any, has_header: bool) -> Table:
    """Its index comes last, so that `columns` counts as the frame does."""
    columns = [_values(frame.iloc[:, at]) for at in range(frame.shape[1])]
    names, index = [str(name) for name in frame.columns], frame.index
    is_unnamed = names == [str(at) for at in range(len(names))]
    if index.nlevels == 1 and index.name is None and index.tolist() == [*range(len(index))]:
        return table_of_columns(columns, None if is_unnamed else names, has_header)
    levels = [_values(index.get_level_values(level)) for level in range(index.nlevels)]
    table = table_of_columns(columns + levels, names + [str(name or "") for name in index.names], False)
    return replace(table, declared=dict.fromkeys(range(len(names), len(table.columns)), "the index"))


def _values(series: Any) -> NDArray[Any]:
    is_plain = isinstance(series.dtype, np.dtype) and series.dtype.kind in "iuf"
    values: NDArray[Any] = series.to_numpy() if is_plain else series.to_numpy(object, na_value=None)
    return values


def _column(cells: NDArray[Any]) -> Column:
    from distbb.files.table.arrow_column import numeric_column

    if cells.dtype.kind not in "iuf":
        return ListColumn(["" if cell is None else str(cell) for cell in cells.tolist()])
    is_whole = cells.dtype.kind == "f" and are_whole(cells) and (np.abs(cells) < 2**53).all()
    return numeric_column(cells.astype(np.int64) if is_whole else cells)  # so that a name is 7, and not 7.0
