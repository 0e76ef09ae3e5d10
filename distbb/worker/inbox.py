"""What is sent to a worker, from any thread, while it works or waits."""

import queue
from contextlib import suppress
from dataclasses import dataclass

from distbb.model.job import Solution
from distbb.model.messages import Lease
from distbb.worker.worker import Worker


@dataclass(frozen=True)
class Recall:
    """Asks for a lease's report early. It may overtake its lease, or come after the report.

    The worker first ends any step that would have to be done again, unless the recall is `urgent`.
    """

    lease_id: int
    urgent: bool


Order = Lease | Recall | Solution


class Inbox:
    def __init__(self, worker: Worker) -> None:
        self.worker = worker
        self._leases: queue.SimpleQueue[Lease | None] = queue.SimpleQueue()
        self._cancelled = 0  # ids rise, and a worker holds one lease at a time
        self._shared_value = worker.best.value  # the coordinator knows a cover this good

    def put(self, order: Order) -> None:
        if isinstance(order, Recall):
            self.worker.recall(order.lease_id)
            self._cancelled = max(self._cancelled, order.lease_id if order.urgent else 0)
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

    def is_cancelled(self, lease: Lease) -> bool:
        return self._cancelled >= lease.id

    def unshared_cover(self) -> Solution | None:
        """One that this worker has found. It is given once."""
        if (best := self.worker.best).value >= self._shared_value:
            return None
        self._shared_value = best.value
        return best
