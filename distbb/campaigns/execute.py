"""Solving runs one after another, in the caller's process or in a task."""

import gc
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache

from distbb.api.search import Venue
from distbb.api.solve import solve_knowing
from distbb.campaigns import record
from distbb.campaigns.record import Row
from distbb.campaigns.run import Instance
from distbb.campaigns.sweep import Sweep
from distbb.campaigns.warm_up import warm_up
from distbb.model.arrays import Floats
from distbb.model.errors import SearchError
from distbb.model.result import Progress

# Short runs are gathered for this long, as a file and a task for each would cost more than the runs.
GATHER_SECONDS = 0.5


class _Postponed(BaseException):
    """No Exception, because it is not a failure of the run."""


def work_through(sweeps: Iterable[Sweep], when_long: Callable[[], None]) -> Iterator[Row]:
    """Yields a row for each run. `when_long` is called again and again while a run proves to be long."""

    def watch(progress: Progress) -> None:
        if progress.seconds > GATHER_SECONDS:
            when_long()

    try:
        for sweep in sweeps:
            while sweep.runs:
                row = _attempt(sweep, watch)
                gc.collect(0)  # or the arrays of one run could count towards the memory of the next
                yield row
                sweep = sweep.after(row)
    finally:
        _points_of.cache_clear()


def work_briefly(sweeps: Sequence[Sweep]) -> list[Row]:
    """The task. It finishes the first run however long that takes, and then as many as it can in a moment.

    A later run that proves long is left for another task, so that the finished ones do not wait for it.
    """
    rows: list[Row] = []

    def postpone() -> None:
        if rows:
            raise _Postponed

    deadline = time.monotonic() + GATHER_SECONDS
    with suppress(_Postponed):
        for row in work_through(sweeps, postpone):
            rows.append(row)
            if time.monotonic() > deadline:
                break
    return rows


def _attempt(sweep: Sweep, watch: Callable[[Progress], None]) -> Row:
    """Of the sweep's first run."""
    run, start = sweep.runs[0], sweep.start
    setup, sample = run.setup, start.sample if start else None
    inherited = {"start_k": start.k if start else None, "start_bound": sweep.lower_bound or None}
    is_free_euclidean = not run.instance.problem
    try:
        points = _points_of(run.instance)
        warm_up(run, points)
        began = time.process_time()
        result, learned = solve_knowing(
            points,
            setup.k,
            objective=setup.objective,
            fixed_centers=None,
            settings=setup.settings(sample),
            start=start.cover(setup.k, setup.objective, is_free_euclidean) if start else None,
            venue=Venue(setup.workers, address=None),
            progress=watch,
            lower_bound=sweep.lower_bound,
            **run.instance.problem,
        )
    except SearchError as error:
        return record.finished(run, error.result) | inherited | record.failed(run, error)
    except Exception as error:
        return record.failed(run, error)
    # The solver's clock leaves compiling out, so it caps the processor's.
    cpu_seconds = min(time.process_time() - began, result.stats.seconds) if setup.workers == 1 else None
    sample = sample if learned is None else learned
    return record.finished(run, result) | inherited | {"cpu_seconds": cpu_seconds, "sample": sample}


@lru_cache(maxsize=1)
def _points_of(instance: Instance) -> Floats:
    return instance.points()
