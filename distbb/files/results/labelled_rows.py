"""Tables to write: points, or the input rows with their clusters."""

from itertools import count
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distbb.api.verify import misfit_of
from distbb.files.columns.names import KEY, named
from distbb.files.dataset import Dataset, default_name
from distbb.files.results.names import Names
from distbb.files.results.spreadsheet import FORMULA, SIGNED_NUMBER
from distbb.files.table.arrow_buffers import Chunks, cast_or_none, is_text, of_numbers, of_texts
from distbb.files.table.table import Table
from distbb.geometries.registry import distances_in
from distbb.model.arrays import Floats
from distbb.model.errors import InputError
from distbb.model.result import Result

_BATCH_CELLS = 1 << 20
_ADDED = ("cluster", "distance", "site", "center_name")


def of_points(points: Floats) -> pa.Table:
    names = [default_name(index) for index in range(points.shape[1])]
    return pa.table([of_numbers(np.asarray(column, np.float64)) for column in points.T], names=names)


def most_columns(dataset: Dataset) -> int:
    """Of the rows with their clusters, whatever the result."""
    return int(_input_rows(dataset).num_columns) + len(_ADDED)


def with_clusters(dataset: Dataset, result: Result, typed: bool, called: Names) -> pa.Table:
    """`typed` turns the numbers that were read from text into numbers. Else they keep their spelling."""
    if misfit := misfit_of(dataset.points, result):
        raise InputError(misfit)
    table = _input_rows(dataset)
    columns = table.columns
    for index, coordinate in dataset.parsed.items():
        values = of_numbers(dataset.points[:, coordinate])
        has_plus = (
            not typed and pc.any(pc.starts_with(columns[index], "+")).as_py()
        )  # would be marked as text
        as_read = None if typed or has_plus else cast_or_none(columns[index], pa.float64())
        if as_read is None or not as_read.equals(pa.chunked_array([values])):
            columns[index] = values
    if typed and isinstance(dataset.rows, Table) and dataset.rows.original is None:
        keys = named(dataset.rows, KEY, "(.* )?name")
        columns = [_typed(each, at in keys) if is_text(each) else each for at, each in enumerate(columns)]
    names = _distinct(table.column_names) if typed else table.column_names
    labels = of_numbers(result.labels)
    added = {"cluster": labels, "distance": of_numbers(distances_in(result, dataset.points))}
    of_balls = {} if result.sites is None else {"site": of_numbers(result.sites)}
    for name, texts in (("site", called.sites), ("center_name", called.beyond_sites)):
        if texts is not None:
            of_balls[name] = of_texts([text or "" for text in texts])
    if of_balls:
        balls = pc.if_else(pc.less(labels, 0), pa.scalar(None, pa.int64()), labels)
        added |= {name: column.take(balls) for name, column in of_balls.items()}
    names += [unused(name, names) for name in added]
    return pa.table([*columns, *added.values()], names=names, metadata=table.schema.metadata)


def write_table(file: BinaryIO, table: pa.Table, form: str) -> None:
    if form == ".parquet":
        from pyarrow import parquet

        from distbb.files.results.parquet_types import for_parquet

        parquet.write_table(for_parquet(table), file)
        return
    file.write(",".join(_csv_cells(of_texts(table.column_names)).to_pylist()).encode() + b"\n")
    comma, newline = of_texts([",", "\n"])
    for batch in table.to_batches(max(1000, _BATCH_CELLS // table.num_columns)):
        if batch.num_rows:
            cells = map(_csv_cells, batch.columns)
            lines = pc.binary_join_element_wise(*cells, comma, null_handling="replace")
            together = pa.ListArray.from_arrays(of_numbers(np.array([0, len(lines)], np.int32)), lines)
            file.write(pc.binary_join(together, newline)[0].as_buffer().to_pybytes() + b"\n")


def _input_rows(dataset: Dataset) -> pa.Table:
    rows = dataset.points if dataset.rows is None else dataset.rows
    if isinstance(rows, np.ndarray):
        is_named = dataset.rows is None and dataset.metric == "great-circle"
        return of_points(rows).rename_columns(["latitude", "longitude"]) if is_named else of_points(rows)
    if rows.original is not None:
        return rows.original
    names = list(rows.names or map(default_name, range(len(rows.columns))))
    return pa.table([column.as_arrow() for column in rows.columns], names=names)


def _typed(column: Chunks, is_key: bool) -> Chunks:
    """Numbers, unless the text is a code such as 007 or 12E3, or a key such as 1.10."""
    integers = cast_or_none(column, pa.int64())
    if integers is not None:
        return integers if integers.cast(column.type).equals(column) else column
    reals = None if is_key else cast_or_none(column, pa.float64())
    if reals is None or pc.any(pc.match_substring_regex(column, "^0[0-9]")).as_py():
        return column
    return reals if pc.any(pc.match_substring(column, ".")).as_py() else column


def unused(name: str, taken: list[str]) -> str:
    return name if name not in taken else next(f"{name}_{n}" for n in count(2) if f"{name}_{n}" not in taken)


def _distinct(names: list[str]) -> list[str]:
    distinct: list[str] = []
    for name in names:
        distinct.append(unused(name, names + distinct) if name in distinct else name)
    return distinct


def _csv_cells(column: pa.Array) -> pa.Array:
    """Arrow's own CSV writer would quote all text, and with it the numbers that keep their spelling."""
    try:
        cells = column.cast(pa.string())
    except pa.ArrowException:  # lists, structures and bytes
        cells = of_texts(["" if value is None else str(value) for value in column.to_pylist()])
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type):
        return cells
    formulas = pc.and_not(
        pc.match_substring_regex(cells, FORMULA), pc.match_substring_regex(cells, SIGNED_NUMBER)
    )
    if pc.any(formulas).as_py():
        cells = pc.if_else(formulas, pc.utf8_replace_slice(cells, 0, 0, "'"), cells)
    awkward = pc.match_substring_regex(cells, '[",;\t\r\n]|^ *(#|//|%)')
    if pc.any(awkward).as_py():
        quote, nothing = of_texts(['"', ""])
        quoted = pc.binary_join_element_wise(quote, pc.replace_substring(cells, '"', '""'), quote, nothing)
        cells = pc.if_else(awkward, quoted, cells)
    return cells
