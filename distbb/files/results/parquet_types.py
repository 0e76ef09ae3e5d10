"""Making any Arrow table one that Parquet can hold and pandas can read."""

import json

import pyarrow as pa
from pyarrow import parquet

from distbb.files.table.arrow_buffers import Chunks


def for_parquet(table: pa.Table) -> pa.Table:
    columns = list(map(_writable, table.columns))
    return pa.table(columns, names=table.column_names, metadata=_with_text_labels(table.schema))


def _with_text_labels(schema: pa.Schema) -> dict[bytes, bytes]:
    """pandas notes that its column labels were numbers, dates or tuples, and "cluster" is none of those."""
    metadata = dict(schema.metadata or {})
    if described := schema.pandas_metadata:
        metadata[b"pandas"] = json.dumps(described | {"column_indexes": []}).encode()
    return metadata


def _writable(column: Chunks) -> Chunks:
    if pa.types.is_primitive(column.type) and not pa.types.is_interval(column.type):
        return column
    if pa.types.is_dictionary(column.type) and pa.types.is_string_view(column.type.value_type):  # from Polars
        parts = [
            pa.DictionaryArray.from_arrays(part.indices.cast(pa.int32()), part.dictionary.cast(pa.string()))
            for part in column.chunks
        ]
        column = pa.chunked_array(parts)
    if _can_write(column[:1000]):
        return column
    values = column.to_pylist()
    try:
        if _can_write(plain := pa.chunked_array([pa.array(values)])):
            return plain
    except (pa.ArrowException, OverflowError):
        pass
    return pa.array([None if value is None else str(value) for value in values], pa.large_string())


def _can_write(column: Chunks) -> bool:
    try:
        parquet.write_table(pa.table([column], names=["trial"]), pa.MockOutputStream())
    except (pa.ArrowException, OSError):
        return False
    return True
