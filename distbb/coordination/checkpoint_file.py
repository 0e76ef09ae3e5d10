"""A checkpoint on disk: an Arrow IPC file of open nodes, with the rest as JSON in its schema.

Importing this imports pyarrow. docs/internals/checkpoints.md describes the format.
"""

import hashlib
import json
import mmap
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa

from distbb.coordination import columns
from distbb.methods.registry import METHODS
from distbb.model.atomic import replacing
from distbb.model.nodes import Nodes

_VERSION = 4
_METHOD_KEY = b"distbb.checkpoint.method"
_VERSION_KEY = b"distbb.checkpoint.version"
_HEADER_KEY = b"distbb.checkpoint.header"
_CHECKSUM_KEY = b"distbb.checkpoint.sha256"
_BLANK = b"?" * 64
_MAGIC = b"ARROW1"


class UnusableError(Exception):
    """The message says why, and follows the file's name."""


def write(path: Path, header: dict[str, Any], open_nodes: Mapping[str, Iterable[Nodes]]) -> None:
    """It gets the first version that holds it: 2 added the nodes of a second method, and 3 a series."""
    version = 3 if "series" in header else 2 if len(open_nodes) > 1 else 1
    version = max([version, *(METHODS[name].checkpoint_version for name in open_nodes)])
    metadata = {_VERSION_KEY: str(version), _CHECKSUM_KEY: _BLANK, _HEADER_KEY: json.dumps(header)}
    schema = columns.node_schema(np.uint64).with_metadata(metadata)
    options = pa.ipc.IpcWriteOptions(compression="zstd", use_threads=False)
    with replacing(path) as draft:
        with pa.OSFile(str(draft), "wb") as sink, pa.ipc.new_file(sink, schema, options=options) as writer:
            for place, (method, chunks) in enumerate(open_nodes.items()):
                for nodes in chunks:
                    batch = pa.RecordBatch.from_arrays(columns.to_columns(nodes, np.uint64), schema=schema)
                    writer.write_batch(batch, custom_metadata={_METHOD_KEY: method} if place else None)
        _seal(draft)


def read_header(path: Path) -> dict[str, Any]:
    """Checks every byte of the file first."""
    with path.open("rb") as file:
        if file.read(len(_MAGIC)) != _MAGIC:
            raise UnusableError("it is damaged, or not a distbb checkpoint")
        metadata = _read_metadata(path)
        version = metadata.get(_VERSION_KEY, b"")
        if not version.isdigit():
            raise UnusableError("it is damaged, or not a distbb checkpoint")
        if int(version) > _VERSION:
            raise UnusableError(f"it has format version {int(version)}, which needs a newer distbb")
        checksum = metadata.get(_CHECKSUM_KEY, _BLANK)
        places = _find_twice(file, checksum)
        if not 0 <= places[0] < places[1] or _checksum(file, places) != checksum:
            raise UnusableError("it is damaged (its checksum does not match)")
    header: dict[str, Any] = json.loads(metadata[_HEADER_KEY])
    return header


def read_nodes(path: Path, first_method: str) -> Iterator[tuple[str, Nodes]]:
    with pa.OSFile(str(path)) as source:
        reader = pa.ipc.open_file(source, options=pa.ipc.IpcReadOptions(use_threads=False))
        for number in range(reader.num_record_batches):
            batch, metadata = reader.get_batch_with_custom_metadata(number)
            yield metadata[_METHOD_KEY].decode() if metadata else first_method, columns.to_nodes(batch)


def _read_metadata(path: Path) -> dict[bytes, bytes]:
    try:
        with pa.OSFile(str(path)) as source:
            return pa.ipc.open_file(source).schema.metadata or {}
    except (OSError, ValueError, pa.ArrowException):
        raise UnusableError("it is damaged or cut short") from None


def _seal(path: Path) -> None:
    with path.open("rb+") as file:
        places = _find_twice(file, _BLANK)
        checksum = _checksum(file, places)
        for place in places:
            file.seek(place)
            file.write(checksum)


def _find_twice(file: BinaryIO, text: bytes) -> tuple[int, int]:
    """Arrow stores the schema at both ends of a file."""
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as contents:
        return contents.find(text, 0), contents.rfind(text, 0)


def _checksum(file: BinaryIO, places: tuple[int, int]) -> bytes:
    """Of the whole file, but for the two places that hold the checksum itself."""
    digest = hashlib.sha256()
    file.seek(0)
    for place in places:
        while chunk := file.read(min(max(place - file.tell(), 0), 2**20)):
            digest.update(chunk)
        file.seek(place + len(_BLANK))
    digest.update(file.read())
    return digest.hexdigest().encode()
