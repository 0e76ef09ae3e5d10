"""Nodes as Arrow record batches. Importing this imports pyarrow."""

import os
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import DTypeLike, NDArray

from distbb.model.nodes import Nodes


def node_schema(decision_type: DTypeLike) -> pa.Schema:
    decisions = pa.large_list(pa.from_numpy_dtype(np.dtype(decision_type)))
    return pa.schema([("bound", pa.float64()), ("decisions", decisions)])


def to_columns(nodes: Nodes, decision_type: DTypeLike) -> list[pa.Array]:
    decisions = to_array(nodes.decisions.astype(decision_type, copy=False))
    return [to_array(nodes.bounds), pa.LargeListArray.from_arrays(to_array(nodes.offsets), decisions)]


def to_array(values: NDArray[Any]) -> pa.Array:
    """`pa.array` would import pandas, which takes longer than most searches."""
    buffer = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, buffer])


def to_numpy(array: pa.Array) -> NDArray[Any]:
    dtype = np.dtype(str(array.type))
    return np.frombuffer(array.buffers()[1] or b"", dtype, len(array), array.offset * dtype.itemsize)


def to_nodes(batch: pa.RecordBatch) -> Nodes:
    """Copies the columns out of Arrow's buffers."""
    lists = batch.column("decisions")
    return Nodes.pack(to_numpy(batch.column("bound")), to_numpy(lists.offsets), to_numpy(lists.values))


def cause(error: Exception) -> str:
    """What went wrong, without Arrow's wrapping."""
    number = getattr(error, "errno", None)
    return os.strerror(number) if number else "it is damaged"
