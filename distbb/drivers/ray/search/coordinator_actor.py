"""The coordinator, as a Ray actor. What it takes and gives of distbb's own types is packed."""

import math
import pickle
import tempfile
import time
from dataclasses import replace
from typing import Any

from distbb.coordination.coordinator import Coordinator
from distbb.coordination.state import Outcome
from distbb.drivers.ray.connection.channel import pack
from distbb.drivers.ray.search.messages import MemoryUse, Snapshot, own_memory_use
from distbb.drivers.ray.search.worker_registry import Member, WorkerRegistry
from distbb.model.result import Status

_IDLE_PATIENCE = 20.0
_LONGEST_STALL = 5.0
_LAST_REPORTS = 0.7  # how long the end waits for them; a lease that stays out counts as open
_PUSH_COST = 0.001  # for each worker; pushes of the incumbent lie at least this far apart


class CoordinatorActor:
    """Workers may register before there is a search, which comes with `adopt`."""

    def __init__(self, scratch: str | None) -> None:
        tempfile.tempdir = scratch  # where spill files go, unless the user has named a folder
        self._search: Coordinator | None = None
        self._registry = WorkerRegistry()
        self._origin = time.monotonic()
        self._last_poll = 0.0
        self._pushed_value = math.inf
        self._next_push = 0.0
        self._closing_time: float | None = None
        self._fatal_cause: str | None = None

    # The supervisor calls these.

    def has_workers(self) -> bool:
        return bool(self._registry.members)

    def adopt(self, packed_coordinator: bytes, now: float) -> None:
        self._origin, self._last_poll = time.monotonic() - now, now
        self._search = pickle.loads(packed_coordinator)
        self._count_workers()
        self._registry.forgive_silence(now)

    def stop(self, status: Status) -> None:
        assert self._search is not None
        self._search.stop(status)

    def remove(self, number: int, cause: str, blame: bool) -> bool:
        """False if the worker had never registered."""
        registered = self._registry.remove(number)
        if self._search is not None and not self._search.finished:
            self._search.lose(str(number), blame)
            self._fatal_cause = cause if self._search.finished else None
        self._count_workers()
        return registered

    def poll(self) -> tuple[list[int], bytes]:
        """The workers found frozen; and a snapshot, the outcome, or nothing before and between them."""
        if (search := self._search) is None:
            return [], pack(None)
        now = self._now()
        if now - self._last_poll > _LONGEST_STALL:  # a long checkpoint, or a suspended job
            self._registry.forgive_silence(now)
        self._last_poll = now
        frozen = [*map(int, search.tick(now)), *self._registry.silent_since(now - _IDLE_PATIENCE)]
        for number in frozen:
            self.remove(number, "it froze", blame=True)
        self._push_incumbent(search)
        self._registry.wake(1)
        return frozen, pack(self._finish(search) if search.finished else self._snapshot(search))

    # Workers call these.

    def register(self, number: int, actor: Any) -> None:
        self._registry.add(number, Member(actor, self._now()))
        self._count_workers()

    def exchange(self, number: int, packed_report: bytes | None, memory_use: MemoryUse) -> bytes | None:
        """Takes the report of the last lease, if there is one, and gives the next, if there is one."""
        search, lease = self._search, None
        if search is not None and packed_report is not None:
            report = pickle.loads(packed_report)
            search.accept(report, self._now())
            if report.findings.counters.nodes:
                self._registry.note_search(number)
            self._push_incumbent(search)
        if member := self._registry.members.get(number):
            member.heard, member.memory_use = self._now(), memory_use
            lease = search and search.lease(str(number), self._now())
            self._registry.assign(number, lease is not None)
        if not lease:
            return None
        self._registry.wake(2)  # where there was one lease there may be more
        return pack(lease)

    def renew(self, lease_id: int) -> None:
        assert self._search is not None
        self._search.renew(lease_id, self._now())

    def offer(self, packed_solution: bytes) -> None:
        assert self._search is not None
        self._search.offer(pickle.loads(packed_solution), self._now())
        self._push_incumbent(self._search)

    def _now(self) -> float:
        return time.monotonic() - self._origin

    def _count_workers(self) -> None:
        if self._search is not None:
            self._search.workers = max(len(self._registry.members), 1)

    def _push_incumbent(self, search: Coordinator) -> None:
        if search.state.best.value < self._pushed_value and self._now() >= self._next_push:
            self._pushed_value = search.state.best.value
            self._next_push = self._now() + _PUSH_COST * search.workers
            self._registry.tell_all("offer", pack(search.state.best))

    def _snapshot(self, search: Coordinator) -> Snapshot:
        progress = search.progress(self._now())
        resident, virtual = map(sum, zip(own_memory_use(), *self._registry.memory_uses, strict=True))
        return Snapshot(search.state, progress, self._registry.searchers, (resident, virtual))

    def _finish(self, search: Coordinator) -> Outcome | None:
        if self._closing_time is None:
            self._closing_time = self._now() + _LAST_REPORTS
            self._registry.tell_all("halt")
        if self._registry.anyone_works and self._now() < self._closing_time:
            return None
        outcome = replace(search.close(self._now()), workers=self._registry.searchers)
        if outcome.error and self._fatal_cause:
            return replace(outcome, error=f"{outcome.error} (the last: {self._fatal_cause})")
        return outcome
