"""What is sent to a worker, from any thread, while it works or waits."""

import queue
from contextlib import suppress
from dataclasses import dataclass

from distbb.model.job import Solution
from distbb.model.messages import Lease
from distbb.worker.worker import Worker


@dataclass(frozen=True)
class Recall:
    """Asks for the report of a lease now. It may overtake its lease, or come after the report."""

    lease_id: int


Order = Lease | Recall | Solution


class Inbox:
    def __init__(self, worker: Worker) -> None:
        self.worker = worker
        self._leases: queue.SimpleQueue[Lease | None] = queue.SimpleQueue()
        self._recalled = 0  # ids rise, and a worker holds one lease at a time
        self._shared_value = worker.best.value  # the coordinator knows a cover this good

    def put(self, order: Order) -> None:
        if isinstance(order, Recall):
            self._recalled = max(self._recalled, order.lease_id)
            return
        best = order if isinstance(order, Solution) else order.best
        self._shared_value = min(self._shared_value, best.value)
        self.worker.offer(best)
        if isinstance(order, Lease):
            self._leases.put(order)

    def next_lease(self, timeout: float | None = None) -> Lease | None:
        """None if time runs out, or after `wake`."""
        with suppress(queue.Empty):
            return self._leases.get(timeout=timeout)
        return None

    def wake(self) -> None:
        self._leases.put(None)

    def is_recalled(self, lease: Lease) -> bool:
        return self._recalled >= lease.id

    def unshared_cover(self) -> Solution | None:
        """One that this worker has found. It is given once."""
        if (best := self.worker.best).value >= self._shared_value:
            return None
        self._shared_value = best.value
        return best
