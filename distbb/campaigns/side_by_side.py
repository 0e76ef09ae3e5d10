"""Handing sweeps to Ray tasks in batches, and taking back what the tasks did not reach."""

import math
import time
from collections import deque
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from itertools import count, takewhile

from distbb.campaigns import sittings
from distbb.campaigns.campaign import Campaign
from distbb.campaigns.execute import GATHER_SECONDS, Assignment, News, Saved, Tell, sit
from distbb.campaigns.record import Row
from distbb.campaigns.signals import Stop
from distbb.campaigns.sweep import Sweep
from distbb.drivers.ray.connection.target import choose_target
from distbb.drivers.ray.tasks.pool import run_tasks

_LARGEST_BATCH = 256
_NEWS_INTERVAL = 1.0  # seconds
_LONGEST_STOP = 20.0  # seconds for the tasks to save; Slurm and Kubernetes kill after 30
_LONG_LIFE = 600.0  # seconds; a task that dies after this has lost its node, and its run is not to blame
_WORTH_A_MOVE = 10.0  # seconds that a run must have left, to be stopped and given more cores


class _Postponed(BaseException):
    """Not an Exception, so that it is not recorded as a failure of the run."""


def work_briefly(assignments: Sequence[Assignment], tell: Tell) -> list[Saved]:
    """The task. It sees the first run out however long that takes, and then as many as it can in a moment.

    A later run that proves long is left for another task, so that the finished ones do not wait for it.
    """
    ended: list[Saved] = []
    deadline, news_due = time.monotonic() + GATHER_SECONDS, 0.0

    def pass_on(news: News) -> bool:
        nonlocal news_due
        if ended:
            raise _Postponed
        if not news.saved and time.monotonic() < news_due:
            return not stop
        news_due = time.monotonic() + _NEWS_INTERVAL
        return tell(news) and not stop

    with Stop().on_signals() as stop, suppress(_Postponed):
        for assignment in assignments:
            while assignment.sweep.runs and not (ended and (stop or time.monotonic() > deadline)):
                ended.append(sit(assignment, pass_on, stop))
                assignment = replace(assignment, sweep=assignment.sweep.after(ended[-1].row), past=None)
    return ended


@dataclass
class _Task:
    sweeps: list[Sweep]
    workers: int
    is_trial: bool
    began: float = field(default_factory=time.monotonic)
    is_long: bool = False


class Batches:
    """An iterator that fills up again: the rest of a sweep joins it when a task returns.

    A batch is about as many sweeps as a task finishes in a moment. If a task dies, each of its sweeps gets
    one more try from its last checkpoint in a task of its own, so that only a run that dies alone is blamed.
    """

    def __init__(self, sweeps: Sequence[Sweep], campaign: Campaign, cpus_each: int) -> None:
        self.places = 1  # the pool keeps this current
        self._campaign, self._cpus_each = campaign, cpus_each
        self._is_remote = False
        self._ready = deque(sweeps)
        self._suspects: deque[Sweep] = deque()
        self._under_way: dict[int, _Task] = {}
        self._numbers = count()
        self._size = 1
        self._give_up_at = math.inf

    @property
    def left(self) -> list[Sweep]:
        return [*self._suspects, *self._ready]

    def run(self) -> None:
        workers, address = self._campaign.options.workers, self._campaign.options.address
        self._is_remote = not choose_target(workers, address).private
        outcomes = run_tasks(
            work_briefly, self, workers=workers, address=address, cpus_each=self._cpus_each, overseer=self
        )
        with closing(outcomes):
            for number, outcome in outcomes:
                self.settle(number, outcome)

    def __iter__(self) -> "Batches":
        return self

    def __next__(self) -> list[Assignment]:
        if self._campaign.stop or not (self._suspects or self._ready):
            raise StopIteration
        workers, is_trial = self._workers_each(), bool(self._suspects)
        sweeps = [(self._suspects or self._ready).popleft()]
        # A run that goes on is no short one.
        while not is_trial and self._ready and len(sweeps) < self._size and workers == self._cpus_each:
            if self._campaign.stock.row_of(self._ready[0].runs[0]):
                break
            sweeps.append(self._ready.popleft())
        self._under_way[next(self._numbers)] = _Task(sweeps, workers, is_trial)
        return [
            self._campaign.assign(self._stretch(each, is_trial), workers, self._is_remote) for each in sweeps
        ]

    def cpus_for(self, assignments: Sequence[Assignment]) -> int:
        return assignments[0].workers

    def hear(self, number: int, news: News) -> bool:
        """False calls the task back: to stop, or to hand its run out again with the cores that are idle."""
        task = self._under_way[number]
        task.is_long = True
        # The task will not reach its other sweeps, which need not wait while cores are free.
        self._ready.extendleft(reversed(task.sweeps[1:]))
        del task.sweeps[1:]
        self._campaign.hear(news)
        if self._campaign.stop:
            return False
        run = task.sweeps[0].runs[0]
        if self._workers_each() < 2 * task.workers or not (row := self._campaign.stock.row_of(run)):
            return True
        seconds_left = sittings.limits_left(run.setup, row | {"seconds": news.seconds})[0]
        return seconds_left is not None and seconds_left < _WORTH_A_MOVE

    def gives_up(self) -> bool:
        """After a stop, only tasks with a long run are waited for."""
        if not self._campaign.stop:
            return False
        self._give_up_at = min(self._give_up_at, time.monotonic() + _LONGEST_STOP)
        return time.monotonic() > self._give_up_at or not any(t.is_long for t in self._under_way.values())

    def settle(self, number: int, outcome: list[Saved] | Exception) -> None:
        campaign, task = self._campaign, self._under_way.pop(number)
        if not isinstance(outcome, Exception):
            for saved in outcome:
                campaign.keep(saved)
            rows = [saved.row for saved in outcome]
        elif task.is_trial and time.monotonic() - task.began < _LONG_LIFE and not campaign.stop:
            rows = [campaign.stock.note_failure(task.sweeps[0].runs[0], outcome)]
            campaign.audience.add(rows[0])
        else:
            self._suspects += task.sweeps
            return
        campaign.stock.save()
        left = {sweep.runs[0].id: sweep for sweep in task.sweeps}
        for row in rows:
            if (rest := left.pop(row["run_id"]).after(row)).runs:
                left = {rest.runs[0].id: rest} | left
        self._ready.extendleft(reversed(left.values()))
        self._resize(len(task.sweeps) - len(left), rows)

    def _stretch(self, sweep: Sweep, is_trial: bool) -> Sweep:
        """Cuts the sweep before the next run that has a past, since a task cannot read the folder."""
        fresh = takewhile(lambda run: not is_trial and not self._campaign.stock.row_of(run), sweep.runs[1:])
        return replace(sweep, runs=(sweep.runs[0], *fresh))

    def _workers_each(self) -> int:
        """Sweeps only ever get fewer, so these shares never add up to more than there is."""
        if not self._campaign.options.use_idle_cores:
            return self._cpus_each
        sweeps = len(self._ready) + len(self._suspects) + sum(len(t.sweeps) for t in self._under_way.values())
        return self._cpus_each * max(self.places // sweeps, 1)

    def _resize(self, finished: int, rows: list[Row]) -> None:
        seconds = sum(row.get("seconds") or 0.0 for row in rows)
        fitting = finished * GATHER_SECONDS / max(seconds, 1e-6)
        self._size = max(1, int(min(fitting, 2 * self._size, _LARGEST_BATCH)))
