"""The one worker under every driver."""

import math
import threading
from collections.abc import Callable

from distbb.kernels.interface import Kernel
from distbb.model.job import Problem, Settings, Solution
from distbb.model.messages import Lease, Report, Task
from distbb.worker.toolbox import make_kernel


class Worker:
    """Runs leases, one at a time. `offer` alone may be called from another thread."""

    def __init__(self, problem: Problem, settings: Settings, best: Solution, number: int = 0) -> None:
        self.best = best
        self._problem = problem
        self._settings = settings
        self._number = number
        self._kernels: dict[Task, Kernel] = {}
        self._lock = threading.Lock()
        self._ceiling = math.inf
        self.keep_going: Callable[[], bool] = lambda: True

    def run(self, lease: Lease, keep_going: Callable[[], bool] = lambda: True) -> Report:
        """`keep_going` is asked between slices; once it says no, what is open is handed back."""
        self.offer(lease.best)
        self._ceiling = lease.ceiling
        self.keep_going = keep_going
        try:
            return Report(lease.id, self._kernel(lease.task).run(lease, self), self.best)
        finally:
            # The driver's callback refers to this worker, and the cycle would keep its arrays alive.
            self.keep_going = lambda: True

    def offer(self, solution: Solution) -> None:
        with self._lock:
            if solution.value < self.best.value:
                self.best = solution

    def cutoff(self) -> float:
        return min(self._ceiling, self._settings.cutoff(self.best.value))

    def _kernel(self, task: Task) -> Kernel:
        # The cover kernel serves every task, so that they share its sample.
        task = Task.PROVE if task is Task.PROBE or self._settings.kernel == "cover" else task
        if task not in self._kernels:
            self._kernels[task] = make_kernel(task, self._problem, self._settings, self._number)
        return self._kernels[task]
