"""How the work is shared between the proof and the tasks that help it."""

import math

from distbb.model.job import Settings
from distbb.model.messages import Task

_HEAD_START = 0.02  # most proofs end within this, and need no help
_SHORTEST_SHARED_LEASE = 0.005
_EXCHANGE = 0.0015  # a lease lasts while the coordinator serves all the other workers, or they queue
_HOPELESS_FACTOR = 100.0  # the forecast is rough, and giving up on a proof that could end is dear

_PROVING = {Task.PROVE: 0.92, Task.IMPROVE: 0.04, Task.PROBE: 0.035, Task.PACK: 0.005}
_DOUBTING = {Task.PROVE: 0.6, Task.IMPROVE: 0.2, Task.PROBE: 0.15, Task.PACK: 0.05}
_NARROWING = {Task.PROVE: 0.1, Task.IMPROVE: 0.4, Task.PROBE: 0.3, Task.PACK: 0.2}

# The covering method climbs its own ladder, and its proof lends a hand for as long as it is out of reach.
_COVERING = {Task.PROVE: 0.8, Task.IMPROVE: 0.12, Task.PACK: 0.08}
_COVERING_IN_TIME = {Task.PROVE: 0.6, Task.IMPROVE: 0.2, Task.PACK: 0.2}


class Schedule:
    """Serves the task that is furthest behind its share. It never reads a clock."""

    def __init__(self, settings: Settings) -> None:
        self._time_limit = settings.time_limit
        self._is_covering = settings.kernel == "cover"
        self._shares = _PROVING
        if self._is_covering:
            self._shares = _COVERING_IN_TIME if settings.time_limit else _COVERING
        # The work that a task has had, each piece divided by the task's share at the time.
        self._served = {task: 0.0 if task is Task.PROVE else _HEAD_START for task in self._shares}
        self.work = 0.0

    def foresee(self, log_work_of_proof: float, workers: int) -> None:
        """A proof that cannot end in time gives way to the tasks that narrow the gap."""
        horizon = self._time_limit * workers if self._time_limit else 100 * (self.work + 1)
        if log_work_of_proof < math.log(_HOPELESS_FACTOR * horizon):
            self._shares = _PROVING
        else:
            self._shares = _NARROWING if self._time_limit else _DOUBTING

    def choose(self, available: set[Task]) -> Task | None:
        """The proof, or a task that lags behind it. With neither, the worker had better wait."""
        served = self._served
        due = [task for task in served if task in available and served[task] <= served[Task.PROVE]]
        if self._is_covering and not due:  # its proof may be one node for long, and every local search helps
            due = [task for task in served if task in available]
        return min(due, key=served.__getitem__, default=None)

    def budget(self, task: Task, workers: int, starving: bool) -> float:
        """A share of the work so far: a small one among several workers, lest one lease hold up the end."""
        longest = 0.1 if workers == 1 and not self._is_covering else max(0.5, workers / 250)
        budget = min(self.work / (20 * workers if workers > 1 else 3), longest)
        if starving:
            return max(budget / 10 if task is Task.PROVE else budget, _SHORTEST_SHARED_LEASE)
        if workers == 1:
            return max(budget, 0.002)
        return max(budget, _SHORTEST_SHARED_LEASE, workers * _EXCHANGE)

    def charge(self, task: Task, work: float) -> None:
        """A lease is charged its budget when it goes out, and the difference when it ends."""
        self._served[task] += work / self._shares[task]
        self.work += work
