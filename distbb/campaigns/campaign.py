"""Running what is missing from a campaign's folder."""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from distbb.campaigns import sweep as sweeping
from distbb.campaigns.execute import GATHER_SECONDS, work_through
from distbb.campaigns.record import FAILED, Row
from distbb.campaigns.run import Run
from distbb.campaigns.side_by_side import run_side_by_side
from distbb.campaigns.signals import deferring_sigterm
from distbb.campaigns.start import COLUMNS, Start
from distbb.campaigns.store import Store
from distbb.campaigns.sweep import Sweep

_STOCK = ("run_id", "status", "solved", "lower_bound")


@dataclass(frozen=True)
class Standing:
    """How far a campaign has come. `done` holds the stored runs of the spec that are not to run again."""

    done: list[Row]
    missing: list[Sweep]

    @property
    def missing_runs(self) -> list[Run]:
        return [run for sweep in self.missing for run in sweep.runs]


def take_stock(runs: Sequence[Run], store: Store | None, retry_failed: bool = False) -> Standing:
    stored = store.read(_STOCK, only={run.id for run in runs}) if store else []
    done = {row["run_id"]: row for row in stored if not (retry_failed and row["status"] == FAILED)}
    sweeps = sweeping.group(runs)
    missing = [part for sweep in sweeps for part in sweeping.missing_parts(sweep, done)]
    if store and (before := sweeping.predecessors(sweeps, done)):
        covers = {row["run_id"]: row for row in store.read(["run_id", *COLUMNS], set(before.values()))}
        missing = [replace(part, start=Start.of(covers.get(before.get(part.runs[0].id)))) for part in missing]
    return Standing(list(done.values()), missing)


def run_missing(
    standing: Standing,
    store: Store,
    on_row: Callable[[Row], None],
    workers: int | None = None,
    address: str | None = None,
) -> None:
    """The caller holds the store's lock. `on_row` hears of each run once it is saved."""

    def keep(rows: list[Row]) -> None:
        store.append(rows)
        for row in rows:
            on_row(row)

    store.forget({run.id for run in standing.missing_runs})  # failures that are to run again
    for cpus_each, sweeps in sweeping.by_workers(standing.missing).items():
        if address or (workers != 1 and len(sweeps) > 1):
            run_side_by_side(sweeps, keep, workers, address, cpus_each)
        else:
            _run_here(sweeps, keep)


def _run_here(sweeps: Sequence[Sweep], keep: Callable[[list[Row]], None]) -> None:
    waiting: list[Row] = []
    saved_at = time.monotonic()

    def save() -> None:
        nonlocal waiting, saved_at
        # Emptied first: an interrupt may then cost these runs, but cannot store them twice.
        rows, waiting = waiting, []
        try:
            keep(rows)
        except OSError:
            waiting = rows
            raise
        saved_at = time.monotonic()

    def save_during_long_run() -> None:
        deliver_sigterm()
        with suppress(OSError):  # not this run's failure; the next save raises it
            if waiting:
                save()

    with deferring_sigterm() as deliver_sigterm:
        try:
            for row in work_through(sweeps, save_during_long_run):
                waiting.append(row)
                deliver_sigterm()
                if time.monotonic() - saved_at > GATHER_SECONDS:
                    save()
        finally:
            save()
