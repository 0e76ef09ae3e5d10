"""How the work is shared between the methods, and between each method's proof and the tasks that help it."""

import math
from collections import Counter
from collections.abc import Collection

from distbb.coordination.balance import Load, shared_budget
from distbb.methods.interface import Method, Standing
from distbb.methods.race import Race
from distbb.model.messages import FLAT, PROVE, Findings, Lease, Task

_HEAD_START = 0.02  # most proofs end within this, and need no help
_LEASES_PER_WORK = 3  # a lone worker's lease is this part of its method's work so far
_SHORTEST_LEASE = 0.002  # in work; a shorter one costs more to hand over than to run


class Schedule:
    """Serves the task that is furthest behind its share. It never reads a clock."""

    def __init__(self, methods: dict[str, Method]) -> None:
        self.methods = methods
        self.race = Race(list(methods), next(iter(methods.values())).settings.handicap)
        # The work that a task has had, each piece divided by the task's share at the time.
        # It is infinite once the task has nothing more to do.
        self._served = {
            Task(name, task): 0.0 if task == PROVE else _HEAD_START
            for name, method in methods.items()
            for task in method.shares
        }
        self._work_of = dict.fromkeys(methods, 0.0)

    @property
    def work(self) -> float:
        return sum(self._work_of.values())

    def choose(self, queued: Collection[str], leased: Counter[Task]) -> Task | None:
        """`queued` names the methods that have nodes waiting. None means that the worker had better wait."""
        choices = (self._task_of(name, name in queued, leased) for name in self.race.turns())
        return next(filter(None, choices), None)

    def budget(self, task: Task, load: Load, smallness: float | None, nbytes: int) -> float:
        """A share of the method's work so far."""
        work = self._work_of[task.method]
        if load.workers > 1:
            return shared_budget(load, work, smallness, nbytes)
        method = self.methods[task.method]
        if method.helps_when_idle and not task.proves:  # or a task with a small share would overshoot it
            work *= method.shares[task.name] / max(method.shares.values())
        return max(min(work / _LEASES_PER_WORK, method.longest_lease), _SHORTEST_LEASE)

    def open(self, lease: Lease) -> None:
        """A lease is charged its budget as it goes out, and the difference when it ends.

        The proof's leases often end early, so the tasks that help it are measured by those that have ended.
        """
        self._charge(lease.task, lease.budget, served=0.0 if lease.task.proves else lease.budget)

    def settle(self, lease: Lease, work: float) -> None:
        self._charge(
            lease.task, work - lease.budget, served=work if lease.task.proves else work - lease.budget
        )

    def absorb(self, task: Task, findings: Findings, standing: Standing) -> float:
        """Tells the method what its lease found. Returns a lower bound."""
        if findings.is_last:
            self._served.update({each: math.inf for each in self._served if each.name == task.name})
        if task.name == FLAT:
            return findings.proven
        bound = self.methods[task.method].absorb(task.name, findings, standing)
        self.race.note(task.method, bound, standing)
        return max(bound, findings.proven)

    def _charge(self, task: Task, work: float, served: float) -> None:
        self._served[task] += served / self.methods[task.method].shares[task.name]
        self._work_of[task.method] += work
        self.race.charge(task.method, work)

    def _task_of(self, name: str, has_nodes: bool, leased: Counter[Task]) -> Task | None:
        """The proof, or a task that lags behind it."""
        method, served = self.methods[name], self._served
        available = [
            task
            for task in served
            if task.method == name
            and served[task] < math.inf
            and (has_nodes if task.proves else leased[task] < method.most_at_once(task.name))
        ]
        first = min(available, key=served.__getitem__, default=None)
        if first is None or not method.helps_when_idle:
            return first if first and served[first] <= served[Task(name, PROVE)] else None
        for task in served.keys() - available:
            if task.method == name and not leased[task]:  # one that has nothing to do saves up no share
                served[task] = max(served[task], served[first])
        return first
