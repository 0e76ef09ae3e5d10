"""The leases that are on the books."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

from distbb.model.messages import Lease


@dataclass
class Entry:
    lease: Lease
    worker: str
    deadline: float
    losses: int


class Ledger:
    """A lease is either held by one worker or orphaned, until one report of it is accepted."""

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._held: dict[int, Entry] = {}
        self._orphans: deque[Entry] = deque()

    def __iter__(self) -> Iterator[Lease]:
        return (entry.lease for entries in (self._held.values(), self._orphans) for entry in entries)

    def open(self, lease: Lease, worker: str, now: float, losses: int = 0) -> None:
        self._held[lease.id] = Entry(lease, worker, now + self._patience, losses)

    def renew(self, lease_id: int, now: float) -> bool:
        if entry := self._held.get(lease_id):
            entry.deadline = now + self._patience
        return entry is not None

    def settle(self, lease_id: int) -> Entry | None:
        """None for a late or repeated report."""
        return self._held.pop(lease_id, None)

    def overdue_workers(self, now: float) -> list[str]:
        return sorted({entry.worker for entry in self._held.values() if entry.deadline < now})

    def orphan(self, worker: str, blame: bool) -> int:
        """Takes back a worker's leases. Returns the most workers that one of them has now cost."""
        lost = [entry for entry in self._held.values() if entry.worker == worker]
        for entry in lost:
            entry.losses += blame
            self._orphans.append(self._held.pop(entry.lease.id))
        return max((entry.losses for entry in lost), default=0)

    def adopt(self) -> Entry | None:
        return self._orphans.popleft() if self._orphans else None
