"""The coordinator, as a Ray actor. What it takes and gives of distbb's own types is packed."""

import pickle
import tempfile
import time
from dataclasses import replace
from typing import Any

from distbb.coordination.hub import Hub
from distbb.coordination.state import Outcome
from distbb.drivers.ray.connection.channel import pack
from distbb.drivers.ray.search.messages import MemoryUse, Snapshot, own_memory_use
from distbb.drivers.ray.search.worker_registry import WorkerRegistry
from distbb.model.messages import Lease
from distbb.model.result import Status

MESSAGE_COST = 0.0002  # seconds of an actor's time to call another
_IDLE_PATIENCE = 20.0
_LONGEST_STALL = 5.0
_LAST_REPORTS = 0.7  # seconds to wait for them; a lease that is not returned counts as open
_CALLER = "caller"


class CoordinatorActor:
    """Workers may register before there is a search, which comes with `adopt`."""

    def __init__(self, scratch: str | None) -> None:
        tempfile.tempdir = scratch  # where spill files go, unless the user has named a folder
        self._hub: Hub | None = None
        self._registry = WorkerRegistry()
        self._origin = time.monotonic()
        self._last_poll = 0.0
        self._callers_lease: Lease | None = None
        self._closing_time: float | None = None
        self._fatal_cause: str | None = None

    # The supervisor calls these.

    def count_workers(self) -> int:
        return len(self._registry.members)

    def adopt(self, packed_coordinator: bytes, now: float) -> None:
        self._origin, self._last_poll = time.monotonic() - now, now
        self._hub = Hub(pickle.loads(packed_coordinator), MESSAGE_COST)
        self._registry.forgive_silence(now)
        for name in self._registry.members:
            self._hub.add(name)
        self._deliver()

    def stop(self, status: Status) -> None:
        assert self._hub is not None
        self._hub.coordinator.stop(status)

    def remove(self, name: str, cause: str, blame: bool) -> bool:
        """False if the worker had never registered."""
        if (hub := self._hub) is not None:
            had_finished = hub.coordinator.finished
            hub.remove(name, blame and not had_finished)
            if hub.coordinator.finished and not had_finished:
                self._fatal_cause = cause
        return self._registry.members.pop(name, None) is not None

    def poll(self) -> tuple[list[str], bytes]:
        """The workers found frozen; and a snapshot, the outcome, or nothing before and between them."""
        if (hub := self._hub) is None:
            return [], pack(None)
        search, now = hub.coordinator, self._now()
        if now - self._last_poll > _LONGEST_STALL:  # a long checkpoint, or a suspended job
            self._registry.forgive_silence(now)
        self._last_poll = now
        if self._callers_lease:
            search.renew(self._callers_lease.id, now)
        had_finished = search.finished
        silent = [
            name for name in self._registry.silent_since(now - _IDLE_PATIENCE) if name not in hub.leases
        ]
        frozen = [*search.tick(now), *silent]
        if frozen and search.finished and not had_finished:
            self._fatal_cause = "it froze"
        for name in frozen:
            self.remove(name, "it froze", blame=True)
        self._deliver()
        return frozen, pack(self._finish(hub) if search.finished else self._snapshot(hub))

    def exchange_with_caller(self, packed_report: bytes | None) -> bytes:
        """The caller searches for as long as there is no worker."""
        assert self._hub is not None
        search = self._hub.coordinator
        if packed_report is not None:
            search.accept(pickle.loads(packed_report), self._now())
        self._callers_lease = None if self._registry.members else search.lease(_CALLER, self._now())
        return pack(self._callers_lease)

    # Workers call these.

    def register(self, name: str, actor: Any) -> None:
        self._registry.add(name, actor, self._now())
        if self._hub is not None:
            self._hub.add(name)
            self._deliver()

    def exchange(self, name: str, packed_report: bytes | None, memory_use: MemoryUse) -> bytes | None:
        """Takes a report, or an idle worker's sign of life. The next lease is the answer, or comes later."""
        self._registry.note(name, self._now(), memory_use)
        if self._hub is None or packed_report is None:
            return None
        self._hub.accept(name, pickle.loads(packed_report), self._now())
        return self._deliver(caller=name)

    def renew(self, lease_id: int) -> None:
        assert self._hub is not None
        self._hub.coordinator.renew(lease_id, self._now())

    def offer(self, packed_solution: bytes) -> None:
        assert self._hub is not None
        self._hub.coordinator.offer(pickle.loads(packed_solution), self._now())
        self._deliver()

    def _now(self) -> float:
        return time.monotonic() - self._origin

    def _deliver(self, caller: str | None = None) -> bytes | None:
        """Sends the hub's orders, but returns a lease for the worker that waits for this call."""
        assert self._hub is not None
        answer = None
        for name, order in self._hub.orders(self._now()):
            if name == caller and isinstance(order, Lease):
                answer = pack(order)
            else:
                self._registry.members[name].actor.call.remote("receive", pack(order))
        return answer

    def _snapshot(self, hub: Hub) -> Snapshot:
        search = hub.coordinator
        resident, virtual = map(sum, zip(own_memory_use(), *self._registry.memory_uses, strict=True))
        progress = search.progress(self._now())
        return Snapshot(search.state, progress, len(hub), search.searchers, (resident, virtual))

    def _finish(self, hub: Hub) -> Outcome | None:
        self._closing_time = self._closing_time or self._now() + _LAST_REPORTS
        if (hub.leases or self._callers_lease) and self._now() < self._closing_time:
            return None
        outcome = hub.coordinator.close(self._now())
        if outcome.error and self._fatal_cause:
            return replace(outcome, error=f"{outcome.error} (the last: {self._fatal_cause})")
        return outcome
