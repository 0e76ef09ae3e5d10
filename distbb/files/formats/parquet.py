"""Parquet and Arrow files."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from distbb.files.dataset import Dataset
from distbb.files.gis.recognition import geoarrow_columns
from distbb.files.options import PRECOMPUTED
from distbb.files.source import Source
from distbb.files.table.arrow_buffers import Chunks, is_text, of_texts
from distbb.files.table.arrow_column import ArrowColumn
from distbb.files.table.table import Table
from distbb.model.errors import InputError


def read_parquet(source: Source) -> Table | Dataset:
    return _read(source, "Parquet")


def read_arrow(source: Source) -> Table | Dataset:
    return _read(source, "Arrow" if source.data.startswith(b"ARROW1") else "Arrow stream")


def _read(source: Source, form: str) -> Table | Dataset:
    try:
        original = _decode(pa.BufferReader(source.data), form)
        original.validate(full=True)
        pandas_index = (original.schema.pandas_metadata or {}).get("index_columns", [])
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"the {form} file is damaged: {' '.join(str(error).split())}") from None
    options = source.options
    has_geometry = b"geo" in (original.schema.metadata or {}) or geoarrow_columns(original.schema)
    if has_geometry and not options.columns and options.metric != PRECOMPUTED:
        from distbb.files.gis.geoparquet import read_geoparquet

        return read_geoparquet(original, source)
    return table_of(original, pandas_index)


def table_of(original: pa.Table, pandas_index: Sequence[object] = (), splits_vectors: bool = True) -> Table:
    pairs = zip(original.column_names, original.columns, strict=True)
    parts = [part for pair in pairs for part in _parts(*pair, splits_vectors)]
    if not parts:
        raise InputError("there are no columns")
    names, columns = zip(*parts, strict=True)
    declared = {index: "the data frame's index" for index, name in enumerate(names) if name in pandas_index}
    return Table(columns=list(map(ArrowColumn, columns)), names=names, declared=declared, original=original)


def _decode(reader: pa.BufferReader, form: str) -> pa.Table:
    if form == "Parquet":
        from pyarrow import parquet

        return parquet.ParquetFile(reader).read()
    return (pa.ipc.open_file if form == "Arrow" else pa.ipc.open_stream)(reader).read_all()


def _parts(name: str, column: Chunks, splits_vectors: bool) -> list[tuple[str, Chunks]]:
    """The column itself, or one column for each place in a column of vectors."""
    kind = column.type
    if pa.types.is_string_view(kind):
        column = column.cast(pa.large_string())
    if is_text(column):
        return [(name, column.fill_null(of_texts([""]).cast(column.type)[0]))]
    is_list = pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind)
    is_vector = is_list and (pa.types.is_floating(kind.value_type) or pa.types.is_integer(kind.value_type))
    if not is_vector or not splits_vectors:
        return [(name, column)]
    lengths = pc.list_value_length(column).to_pylist()
    for row, length in enumerate(lengths):
        if length != lengths[0]:
            if pa.types.is_integer(kind.value_type):  # tags or tokens
                return [(name, column)]
            raise InputError(
                f"row {row + 1}: the vector in {name!r} has {length or 0} numbers, not {lengths[0] or 0}"
            )
    places = range(lengths[0] or 0) if lengths else range(0)
    return [(f"{name}[{place}]", pc.list_element(column, place)) for place in places]
