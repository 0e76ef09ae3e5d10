"""The one worker under every driver."""

import math
import threading
from collections.abc import Callable

from distbb.methods.interface import Kernel
from distbb.methods.registry import flat_kernel, methods_of
from distbb.model.job import Problem, Settings, Solution
from distbb.model.messages import FLAT, Lease, Report, Task


class Worker:
    """Runs leases, one at a time. `offer` and `recall` may be called from another thread."""

    def __init__(self, problem: Problem, settings: Settings, best: Solution, number: int = 0) -> None:
        self.best = best
        self._problem = problem
        self._settings = settings
        self._number = number
        self._methods = methods_of(settings)
        self._kernels: dict[tuple[str, str], Kernel] = {}
        self._lock = threading.Lock()
        self._ceiling = math.inf
        self._lease_id = 0
        self._recalled_id = -1
        self.keep_going: Callable[[], bool] = lambda: True

    @property
    def tasks(self) -> list[Task]:
        """All that it may be leased."""
        return [Task(name, task) for name, method in self._methods.items() for task in method.shares]

    def run(self, lease: Lease, keep_going: Callable[[], bool] = lambda: True) -> Report:
        """`keep_going` is asked between slices; once it says no, what is open is handed back."""
        self.offer(lease.best)
        self._lease_id, self._ceiling = lease.id, lease.ceiling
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

    def recall(self, lease_id: int) -> None:
        self._recalled_id = max(self._recalled_id, lease_id)

    @property
    def is_recalled(self) -> bool:
        return self._recalled_id >= self._lease_id

    def cutoff(self) -> float:
        return min(self._ceiling, self._settings.cutoff(self.best.value))

    def _kernel(self, task: Task) -> Kernel:
        """Each is made, and so loaded, only when a lease first needs it."""
        method = self._methods[task.method]
        key = ("", FLAT) if task.name == FLAT else (task.method, method.kernel_key(task.name))
        if key not in self._kernels and task.name == FLAT:
            self._kernels[key] = flat_kernel(self._problem)
        elif key not in self._kernels:
            self._kernels[key] = method.make_kernel(task.name, self._problem, self._number)
        return self._kernels[key]
