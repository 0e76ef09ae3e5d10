"""The Parquet data set DIR/runs. Each file in it holds some runs and appears whole or not at all."""

import secrets
import time
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import filelock
import pyarrow as pa
import pyarrow.parquet as pq

from distbb.campaigns.record import FORMAT_VERSION, Row
from distbb.campaigns.run import LATER_KEYS
from distbb.campaigns.schema import SCALARS, SCHEMA
from distbb.model.atomic import check_writable, replacing
from distbb.model.errors import InputError


class Store:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._runs = folder / "runs"

    def read(self, columns: Sequence[str] = SCALARS, only: Collection[str] | None = None) -> list[Row]:
        """Of every run, or `only` of those with these ids."""
        rows: list[Row] = []
        for part in self._parts():
            if only is None:
                rows += _read(part, columns).to_pylist()
            elif any(wanted := _among(part, only)):
                rows += _read(part, columns).filter(wanted).to_pylist()
        return rows

    def append(self, rows: Sequence[Row]) -> None:
        if rows:
            name = f"{time.time_ns():020}-{secrets.token_hex(4)}.parquet"
            _write(self._runs / name, pa.Table.from_pylist(rows, SCHEMA))

    def forget(self, ids: Collection[str]) -> None:
        for part in self._parts():
            kept = [not doomed for doomed in _among(part, ids)]
            if not any(kept):
                part.unlink()
            elif not all(kept):
                _write(part, _read(part, SCHEMA.names).filter(kept))

    @contextmanager
    def locked(self) -> Iterator[None]:
        """For writing. The system drops the lock of a campaign that is killed."""
        with ExitStack() as stack:
            try:
                self._runs.mkdir(parents=True, exist_ok=True)
                stack.enter_context(filelock.FileLock(self._folder / ".lock", blocking=False))
            except filelock.Timeout:
                raise InputError(f"another campaign is writing to {self._folder}") from None
            except OSError as error:
                raise InputError(f"cannot write to {self._folder}: {error.strerror}") from None
            check_writable(self._runs / "any.parquet")
            for draft in self._runs.glob(".*.draft"):
                draft.unlink()
            yield

    def _parts(self) -> list[Path]:
        return sorted(self._runs.glob("[!._]*.parquet"))


def _among(part: Path, ids: Collection[str]) -> list[bool]:
    return [run_id in ids for run_id in _read(part, ["run_id"])["run_id"].to_pylist()]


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
        table = table.append_column(field, pa.array([LATER_KEYS.get(name)] * len(table), field.type))
    return table.select(columns)


def _write(part: Path, table: Any) -> None:
    with replacing(part) as draft, draft.open("wb") as stream:
        pq.write_table(table, stream, compression="zstd")
