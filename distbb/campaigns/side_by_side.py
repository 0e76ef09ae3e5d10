"""Handing sweeps to Ray tasks in batches, and taking back what the tasks did not reach."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import count

from distbb.campaigns import record
from distbb.campaigns.execute import GATHER_SECONDS, work_briefly
from distbb.campaigns.record import Row
from distbb.campaigns.sweep import Sweep
from distbb.drivers.ray.tasks.pool import run_tasks

_LARGEST_BATCH = 256


class Batches:
    """An iterator that fills up again: the rest of a sweep joins it when a task returns.

    A batch is about as many sweeps as a task finishes in a moment. If a task dies, each of its
    sweeps gets one more try in a task of its own, so that only a run that dies alone is blamed.
    """

    def __init__(self, sweeps: Sequence[Sweep]) -> None:
        self._ready = deque(sweeps)
        self._suspects: deque[Sweep] = deque()
        self._under_way: dict[int, list[Sweep]] = {}
        self._on_trial: set[int] = set()
        self._numbers = count()
        self._size = 1

    def __iter__(self) -> "Batches":
        return self

    def __next__(self) -> list[Sweep]:
        if not self._suspects and not self._ready:
            raise StopIteration
        number = next(self._numbers)
        if self._suspects:
            suspect = self._suspects.popleft()
            self._under_way[number] = [suspect]
            self._on_trial.add(number)
            return [replace(suspect, runs=suspect.runs[:1])]
        self._under_way[number] = [self._ready.popleft() for _ in range(min(self._size, len(self._ready)))]
        return self._under_way[number]

    def settle(self, number: int, outcome: list[Row] | Exception) -> list[Row]:
        """Takes what a task gave, and returns the rows to store."""
        left = deque(self._under_way.pop(number))
        if isinstance(outcome, Exception):
            if number not in self._on_trial:
                self._suspects += left
                return []
            outcome = [record.failed(left[0].runs[0], outcome)]
        handed_out = len(left)
        for row in outcome:
            if (rest := left.popleft().after(row)).runs:
                left.appendleft(rest)
        self._ready.extendleft(reversed(left))
        self._resize(handed_out - len(left), outcome)
        return outcome

    def _resize(self, finished: int, rows: list[Row]) -> None:
        seconds = sum(row.get("seconds", 0.0) for row in rows)
        fitting = finished * GATHER_SECONDS / max(seconds, 1e-6)
        self._size = max(1, int(min(fitting, 2 * self._size, _LARGEST_BATCH)))


def run_side_by_side(
    sweeps: Sequence[Sweep],
    keep: Callable[[list[Row]], None],
    workers: int | None,
    address: str | None,
    cpus_each: int,
) -> None:
    batches = Batches(sweeps)
    outcomes = run_tasks(work_briefly, batches, workers=workers, address=address, cpus_each=cpus_each)
    with closing(outcomes):
        for number, outcome in outcomes:
            keep(batches.settle(number, outcome))
