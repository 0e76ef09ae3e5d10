"""One sitting of a run, in the caller's process or in a task."""

import _thread
import gc
import logging
import signal
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from distbb.campaigns import record, sittings
from distbb.campaigns.asking import ask
from distbb.campaigns.record import Answer, Row
from distbb.campaigns.run import Instance
from distbb.campaigns.signals import Stop
from distbb.campaigns.start import Start
from distbb.campaigns.store import checkpoint_in
from distbb.campaigns.sweep import Sweep
from distbb.campaigns.warm_up import warm_up
from distbb.model.area import Area
from distbb.model.arrays import Floats
from distbb.model.errors import InputError, Interrupted, SearchError
from distbb.model.options import Checkpoint
from distbb.model.result import Progress, relative_gap

# Short runs are gathered for this long, as a file and a task for each would cost more than the runs.
GATHER_SECONDS = 0.5

_log = logging.getLogger("distbb")


@dataclass(frozen=True)
class Saved:
    """A run as far as it has come. The checkpoint is there if it lies outside the campaign's folder."""

    row: Row
    checkpoint: bytes | None = None


@dataclass(frozen=True)
class News:
    """The progress of a run under way, over all its sittings. `saved` comes with each new checkpoint."""

    run_id: str
    seconds: float
    gap: float
    share_done: float | None
    saved: Saved | None


@dataclass(frozen=True)
class Past:
    """The sittings that a run has had, and what it goes on from. The bound holds for this run alone."""

    saved: Saved
    start: Start | None
    lower_bound: float


@dataclass(frozen=True)
class Assignment:
    """The first run of the sweep may have a `past`, and the others have none.

    `checkpoints` is the campaign's folder of them, or None where that is out of reach.
    """

    sweep: Sweep
    workers: int
    checkpoints: Path | None
    checkpoint_interval: float
    past: Past | None = None


Tell = Callable[[News], bool]  # False asks the run to stop


class _GrowingCheckpoint(Checkpoint):
    """A kill costs a run at most a third of its sitting, and a short proof pays for no file."""

    earliest = 1.0

    def wait_after(self, seconds: float) -> float:
        return min(max(seconds / 2, self.earliest), self.interval)


def sit(assignment: Assignment, tell: Tell, stop: Stop) -> Saved:
    """Works on the first run. `stop` has to be catching signals, and learns of any that end the search."""
    with _folder_for(assignment) as folder:
        saved = _Sitting(assignment, folder, tell, stop).run()
    gc.collect(0)  # or the arrays of one run could count towards the memory of the next
    return saved


class _Sitting:
    def __init__(self, assignment: Assignment, folder: Path, tell: Tell, stop: Stop) -> None:
        self._assignment, self._tell, self._stop = assignment, tell, stop
        self._known, self._run = assignment.past or assignment.sweep, assignment.sweep.runs[0]
        self._past = assignment.past.saved.row if assignment.past else None
        self._path = checkpoint_in(folder, self._run.id)
        self._history: list[Progress] = []
        if assignment.past is None:  # its row has been removed, so that it runs again
            self._path.unlink(missing_ok=True)
        elif checkpoint := assignment.past.saved.checkpoint:
            self._path.write_bytes(checkpoint)
        self._stamp = self._checkpoint_stamp()
        self._from_checkpoint = self._stamp is not None

    def run(self) -> Saved:
        try:
            points = _points_of(self._run.instance)
            warm_up(self._run, points)
            with _without_notes():
                row = self._answer(points)
        except InputError as error:
            row = record.skipped(self._run, str(error))
        except Exception as error:
            row = record.failed(self._run, error)
        return self._saved(row)

    def _answer(self, points: Floats | Area) -> Row:
        run, assignment, sample, ending = self._run, self._assignment, None, {}
        began = time.process_time()
        try:
            answer, sample = ask(
                run,
                points,
                limits=sittings.limits_left(run.setup, self._past),
                workers=assignment.workers,
                start=self._known.start,
                lower_bound=self._known.lower_bound,
                checkpoint=_GrowingCheckpoint(self._path, assignment.checkpoint_interval),
                progress=self._watch,
            )
        except Interrupted as stopped:
            answer = _answer_in(stopped)
            self._stop.signal_number = self._stop.signal_number or stopped.signal_number
        except SearchError as error:
            answer, ending = _answer_in(error), record.failed(run, error)
        except InputError as error:
            if not self._from_checkpoint or self._path.name not in str(error):
                raise
            _log.warning("%s: %s; going on from its cover and bound", run, error)
            self._path.unlink()
            self._from_checkpoint = False
            return self._answer(points)
        row = record.answered(run, answer)
        # The solver's clock leaves compiling out, so it caps the processor's.
        cpu_seconds = min(time.process_time() - began, row["seconds"]) if assignment.workers == 1 else None
        return row | {"cpu_seconds": cpu_seconds, "sample": sample} | ending

    def _watch(self, progress: Progress) -> None:
        low, high = _span(progress)
        if len(self._history) > 1 and _span(self._history[-2]) == _span(self._history[-1]):
            self._history.pop()  # only the time had changed
        self._history.append(progress)
        if progress.seconds < GATHER_SECONDS:
            return
        saved = None
        if (stamp := self._checkpoint_stamp()) != self._stamp:
            self._stamp = stamp
            saved = self._saved(record.under_way(self._run, self._history, self._assignment.workers))
        seconds = progress.seconds + ((self._past or {}).get("seconds") or 0.0)
        if not self._tell(News(self._run.id, seconds, relative_gap(low, high), progress.share_done, saved)):
            _thread.interrupt_main(signal.SIGTERM)  # on which a search saves, and gives what it has

    def _saved(self, row: Row) -> Saved:
        start, bound = self._known.start, self._known.lower_bound
        if row.get("value") is not None:
            row |= {"start_k": start.k if start else None, "start_bound": bound or None}
        row = sittings.added(self._past, row, self._from_checkpoint, bound)
        if self._assignment.checkpoints or row["solved"] or not self._path.exists():
            return Saved(row)
        return Saved(row, self._path.read_bytes())

    def _checkpoint_stamp(self) -> tuple[int, int] | None:
        with suppress(FileNotFoundError):
            status = self._path.stat()
            return status.st_ino, status.st_mtime_ns
        return None


def _span(progress: Progress) -> tuple[float, float]:
    return progress.bracket or (progress.lower_bound, progress.objective)


def _answer_in(ending: Interrupted | SearchError) -> Answer:
    return ending.fewest or ending.most or ending.result


@contextmanager
def _folder_for(assignment: Assignment) -> Iterator[Path]:
    if assignment.checkpoints:
        yield assignment.checkpoints
    else:
        with tempfile.TemporaryDirectory(prefix="distbb-run-") as scratch:
            yield Path(scratch)


@contextmanager
def _without_notes() -> Iterator[None]:
    """What one search has to tell is noise among many. Warnings still pass."""

    def is_warning(entry: logging.LogRecord) -> bool:
        return entry.levelno >= logging.WARNING

    _log.addFilter(is_warning)
    try:
        yield
    finally:
        _log.removeFilter(is_warning)


@lru_cache(maxsize=1)
def _points_of(instance: Instance) -> Floats | Area:
    return instance.points()
