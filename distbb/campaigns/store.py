"""A campaign's folder: the Parquet data set DIR/runs, and DIR/checkpoints.

Each file of the data set holds some runs, and appears or changes whole or not at all. A run stays in its file
as it goes on, so a reader finds every run exactly once, whatever is being written.
"""

import secrets
import time
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock
import pyarrow as pa
import pyarrow.parquet as pq

from distbb.campaigns.record import FORMAT_VERSION, Row, format_version
from distbb.campaigns.run import LATER_KEYS
from distbb.campaigns.schema import SCALARS, SCHEMA
from distbb.campaigns.shard import WHOLE, Shard
from distbb.model.atomic import check_writable, replacing
from distbb.model.errors import InputError

_OLD_DRAFT = 3600.0  # seconds; a younger one may be another shard's


class Store:
    def __init__(self, folder: Path) -> None:
        self.checkpoints = folder.absolute() / "checkpoints"
        self._folder = folder
        self._runs = folder / "runs"
        self._part_of: dict[str, Path] = {}

    def read(self, columns: Sequence[str] = SCALARS) -> list[Row]:
        """A row for every run. The columns must include `run_id`, `solved`, `value` and `seconds`."""
        found: dict[str, Row] = {}
        for part in sorted(self._runs.glob("[!._]*.parquet")):
            for row in _read(part, columns).to_pylist():
                if keep_further(found, row):  # files from several folders may have been copied together
                    self._part_of[row["run_id"]] = part
        return list(found.values())

    def look_up(self, ids: Collection[str], columns: Sequence[str] = SCHEMA.names) -> dict[str, Row]:
        """Only runs that this store has read or written can be looked up."""
        rows: list[Row] = []
        for part, wanted in self._by_part(ids).items():
            table = _read(part, list(dict.fromkeys(["run_id", *columns])))
            rows += table.filter([name in wanted for name in table["run_id"].to_pylist()]).to_pylist()
        return {row["run_id"]: row for row in rows}

    def put(self, rows: Sequence[Row]) -> None:
        """A run that this store has read or written is replaced."""
        by_id = {row["run_id"]: row for row in rows}
        self.amend(by_id.keys() & self._part_of.keys(), lambda row: by_id[row["run_id"]])
        if new := [row for name, row in by_id.items() if name not in self._part_of]:
            part = self._runs / f"{time.time_ns():020}-{secrets.token_hex(4)}.parquet"
            _write(part, new)
            self._part_of |= dict.fromkeys((row["run_id"] for row in new), part)

    def amend(self, ids: Collection[str], change: Callable[[Row], Row]) -> None:
        for part, wanted in self._by_part(ids).items():
            with self._editing():  # the file may also hold another shard's runs
                rows = _read(part, SCHEMA.names).to_pylist()
                _write(part, [change(row) if row["run_id"] in wanted else row for row in rows])

    @contextmanager
    def locked(self, shard: Shard = WHOLE) -> Iterator[None]:
        """Held while writing. The system drops the lock of a campaign that is killed."""
        with ExitStack() as stack:
            try:
                self._runs.mkdir(parents=True, exist_ok=True)
                self.checkpoints.mkdir(exist_ok=True)
                with self._editing():
                    stack.enter_context(self._claim(shard))
            except filelock.Timeout:
                hint = "" if shard.of == 1 else "; jobs that share it need the same N and each its own I"
                raise InputError(f"another campaign is writing to {self._folder}{hint}") from None
            except OSError as error:
                raise InputError(f"cannot write to {self._folder}: {error.strerror}") from None
            check_writable(self._runs / "any.parquet")
            for draft in self._runs.glob(".*.draft"):
                with suppress(FileNotFoundError):
                    if shard.of == 1 or time.time() - draft.stat().st_mtime > _OLD_DRAFT:
                        draft.unlink()
            yield

    def _claim(self, shard: Shard) -> filelock.BaseFileLock:
        """Raises Timeout if a job with another N is running, as their shards would overlap."""
        name = ".lock" if shard.of == 1 else f".lock-{shard.number}-of-{shard.of}"
        for other in self._folder.glob(".lock*"):
            if not other.name.endswith(f"-of-{shard.of}"):
                with filelock.FileLock(other, blocking=False):
                    pass
        return filelock.FileLock(self._folder / name, blocking=False)

    def _editing(self) -> filelock.BaseFileLock:
        return filelock.FileLock(self._folder / ".editing")

    def _by_part(self, ids: Collection[str]) -> dict[Path, set[str]]:
        parts = defaultdict(set)
        for name in ids:
            parts[self._part_of[name]].add(name)
        return parts


def checkpoint_in(folder: Path, run_id: str) -> Path:
    return folder / f"{run_id}.checkpoint"


def keep_further(rows: dict[str, Row], row: Row) -> bool:
    """Of two copies of a run, keeps the one that has come further. True if that is `row`."""

    def reach(row: Row) -> tuple[bool, bool, float]:
        return row["solved"], row["value"] is not None, row["seconds"] or 0.0

    if is_further := row["run_id"] not in rows or reach(row) > reach(rows[row["run_id"]]):
        rows[row["run_id"]] = row
    return is_further


def _read(part: Path, columns: Sequence[str]) -> Any:
    try:
        with part.open("rb") as stream, pq.ParquetFile(stream) as file:
            versions = file.read(["format_version"], use_threads=False)["format_version"].to_pylist()
            table = file.read(columns, use_threads=False)
    except (pa.ArrowException, OSError, KeyError) as error:
        raise InputError(f"cannot read the runs in {part} ({error}); remove it to run them again") from None
    if (newest := max(versions, default=FORMAT_VERSION)) > FORMAT_VERSION:
        raise InputError(f"{part} has format version {newest}, which needs a newer distbb")
    for name in set(columns).difference(table.column_names):  # added since the file was written
        field = SCHEMA.field(name)
        table = table.append_column(field, pa.array([LATER_KEYS.get(name)] * len(versions), field.type))
    return table.select(columns)


def _write(part: Path, rows: Sequence[Row]) -> None:
    table = pa.Table.from_pylist([row | {"format_version": format_version(row)} for row in rows], SCHEMA)
    with replacing(part) as draft, draft.open("wb") as stream:
        pq.write_table(table, stream, compression="zstd")
