"""One sorted run in an Arrow IPC file, a record batch to a block. Importing this imports pyarrow."""

import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from distbb.coordination import columns
from distbb.coordination.blocks import Block


class SpillFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._source: pa.OSFile | None = None
        self._reader: pa.RecordBatchFileReader | None = None

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return SpillFile, (self.path,)

    def write(self, blocks: Iterable[Block], decision_type: np.dtype[Any]) -> list["StoredBlock"]:
        try:
            return self._write(blocks, decision_type)
        except OSError:
            self.remove()
            raise

    def _write(self, blocks: Iterable[Block], decision_type: np.dtype[Any]) -> list["StoredBlock"]:
        schema = columns.node_schema(decision_type).append(pa.field("key", pa.uint64()))
        stored: list[StoredBlock] = []
        with pa.OSFile(str(self.path), "wb") as sink, pa.ipc.new_file(sink, schema) as writer:
            for block in blocks:
                arrays = [*columns.to_columns(block.nodes, decision_type), columns.to_array(block.keys)]
                batch = pa.RecordBatch.from_arrays(arrays, schema=schema)
                writer.write_batch(batch)
                summary = block.first_key, block.least_bound, block.nbytes, len(block)
                stored.append(StoredBlock(self, len(stored), _checksum(batch), *summary))
        return stored

    def read(self, number: int, checksum: int) -> Block:
        try:
            if self._reader is None:
                self._source = pa.OSFile(str(self.path))
                self._reader = pa.ipc.open_file(self._source)
            batch = self._reader.get_batch(number)
            batch.validate()
            if _checksum(batch) != checksum:
                raise ValueError("wrong checksum")
            return Block(columns.to_numpy(batch.column("key")).copy(), columns.to_nodes(batch))
        except (OSError, ValueError, pa.ArrowException) as error:
            raise UnreadableError(f"cannot read the spill file {self.path}: {columns.cause(error)}") from None

    def remove(self) -> None:
        if self._source is not None:
            self._source.close()
        with suppress(OSError):
            self.path.unlink()


class UnreadableError(OSError):
    """A spill file is lost or damaged."""


@dataclass(frozen=True, slots=True)
class StoredBlock:
    """What stays in memory of a spilled block: enough to know its turn, and to count it in the bound."""

    file: SpillFile
    number: int
    checksum: int
    first_key: int
    least_bound: float
    nbytes: int
    size: int

    def __len__(self) -> int:
        return self.size

    def load(self) -> Block:
        return self.file.read(self.number, self.checksum)


def _checksum(batch: pa.RecordBatch) -> int:
    bounds, lists, keys = batch.columns
    checksum = 0
    for array in (bounds, lists.offsets, lists.values, keys):
        checksum = zlib.crc32(columns.to_numpy(array).data, checksum)
    return checksum
