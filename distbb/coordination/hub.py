"""Who is sent what, and when. Threads, Ray and the simulation only carry the orders."""

import math
from collections import deque
from collections.abc import Iterator

from distbb.coordination.coordinator import Coordinator
from distbb.model.messages import Lease, Report
from distbb.worker.inbox import Order, Recall

_IDLE_PER_RECALL = 8
_PUSHING_SHARE = 0.1  # of the coordinator's time, at most, goes on telling the workers of better covers
_PUSHING_BURST = 0.2  # seconds over which that share may be saved up


class Hub:
    """The workers of one coordinator. Each holds one lease or is idle.

    `message_cost` is the time that it takes the driver to send one order.
    """

    def __init__(self, coordinator: Coordinator, message_cost: float = 0.0) -> None:
        self.coordinator = coordinator
        self.leases: dict[str, Lease] = {}  # oldest first
        self._idle: deque[str] = deque()
        self._recalled: set[str] = set()
        self._cancelled: set[str] = set()
        self._is_draining = False
        self._message_cost = message_cost
        self._pushed_value = coordinator.state.best.value
        self._uninformed: deque[str] = deque()
        self._next_push = -math.inf
        coordinator.forget_workers()

    def __len__(self) -> int:
        return len(self.leases) + len(self._idle)

    def __contains__(self, worker: str) -> bool:
        return worker in self.leases or worker in self._idle

    def add(self, worker: str) -> None:
        self._idle.append(worker)
        self.coordinator.workers = len(self)

    def remove(self, worker: str, blame: bool = False) -> None:
        """Its lease goes to another. With `blame`, the lease may be what ended the worker."""
        if self.leases.pop(worker, None):
            self._recalled.discard(worker)
            self.coordinator.lose(worker, blame)
        elif worker in self._idle:
            self._idle.remove(worker)
        self.coordinator.workers = max(len(self), 1)

    def accept(self, worker: str, report: Report, now: float) -> None:
        """Its worker is then the first in line, since it is waiting for the answer."""
        self.coordinator.accept(report, now)
        if (lease := self.leases.get(worker)) and lease.id == report.lease_id:
            del self.leases[worker]
            self._recalled.discard(worker)
            self._idle.appendleft(worker)

    def drain(self) -> None:
        """Recalls every lease, and gives out no more."""
        self._is_draining = True

    def orders(self, now: float) -> Iterator[tuple[str, Order]]:
        """All that is to be sent now. Call this after every change."""
        while self._idle and not self._is_draining and (lease := self.coordinator.lease(self._idle[0], now)):
            worker = self._idle.popleft()
            self.leases[worker] = lease
            yield worker, lease
        if self._is_draining or self.coordinator.finished:
            for worker in [worker for worker in self.leases if worker not in self._cancelled]:
                self._cancelled.add(worker)
                yield worker, Recall(self.leases[worker].id, urgent=True)
            return
        for worker in self._holders_to_recall():
            self._recalled.add(worker)
            yield worker, Recall(self.leases[worker].id, urgent=False)
        yield from self._push_incumbent(now)

    def _holders_to_recall(self) -> list[str]:
        """Their reports bring nodes for the idle."""
        wanted = math.ceil(len(self._idle) / _IDLE_PER_RECALL) - len(self._recalled)
        holders = self.coordinator.largest_holders() if wanted > 0 else []
        return [worker for worker in holders if worker in self.leases and worker not in self._recalled][
            :wanted
        ]

    def _push_incumbent(self, now: float) -> Iterator[tuple[str, Order]]:
        """A few at a time, so that the leases do not wait. A new lease brings the incumbent anyway."""
        best = self.coordinator.state.best
        if best.value < self._pushed_value:
            self._pushed_value, self._uninformed = best.value, deque(self.leases)
        self._next_push = max(self._next_push, now - _PUSHING_BURST)
        while self._uninformed and self._next_push <= now:
            lease = self.leases.get(worker := self._uninformed.pop())
            if lease and lease.best.value > best.value:
                self._next_push += self._message_cost / _PUSHING_SHARE
                yield worker, best
