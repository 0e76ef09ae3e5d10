"""Arrays into and out of Arrow.

`pyarrow.array`, `pyarrow.scalar` and `to_numpy` import pandas if it is installed, which takes longer than
reading a small file and solving it. These go through the buffers instead.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from distbb.model.arrays import Flags

Chunks = Any  # a pyarrow.ChunkedArray


def of_texts(texts: Sequence[str]) -> pa.Array:
    encoded = [text.encode() for text in texts]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    return pa.StringArray.from_buffers(len(texts), pa.py_buffer(offsets), pa.py_buffer(b"".join(encoded)))


def of_numbers(values: NDArray[Any]) -> pa.Array:
    buffer = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, buffer])


def characters(texts: pa.Array) -> bytes:
    """All the cells of a text array, end to end."""
    _, offsets, content = texts.buffers()
    if not len(texts) or content is None:
        return b""
    bounds = np.frombuffer(offsets, np.int64 if pa.types.is_large_string(texts.type) else np.int32)
    return bytes(content[bounds[texts.offset] : bounds[texts.offset + len(texts)]])


def swapped(texts: pa.Array, old: bytes, new: bytes) -> pa.Array:
    """One byte for another leaves the offsets as they are, which is far quicker than Arrow's replacing."""
    _, offsets, content = texts.buffers()
    buffers = [None, offsets, pa.py_buffer(bytes(content).replace(old, new))]
    return pa.Array.from_buffers(texts.type, len(texts), buffers, offset=texts.offset)


def to_numpy(column: Chunks) -> NDArray[Any]:
    """A numeric column without nulls."""
    parts = [np.from_dlpack(chunk) for chunk in column.chunks if len(chunk)]
    return np.concatenate(parts) if parts else np.empty(0)


def to_flags(column: Chunks) -> Flags:
    return to_numpy(column.cast(pa.uint8())).astype(np.bool_)


def cast_or_none(column: Chunks, kind: pa.DataType) -> Chunks | None:
    try:
        column[:20].cast(kind)  # a cast that fails is slow, so let it fail early
        return column.cast(kind)
    except pa.ArrowInvalid:
        return None


def is_text(column: Chunks) -> bool:
    return bool(pa.types.is_string(column.type) or pa.types.is_large_string(column.type))
