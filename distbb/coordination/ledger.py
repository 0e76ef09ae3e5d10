"""The leases that are on the books."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

from distbb.model.job import Solution
from distbb.model.messages import PROVE, Lease, Task
from distbb.model.nodes import Nodes

_LONGEST_STEP = 0.25  # of the patience


@dataclass
class Entry:
    lease: Lease
    worker: str
    deadline: float
    losses: int
    smallness: float | None  # of a lease of a proof that is shared


class Ledger:
    """A lease is either held by one worker or orphaned, until one report of it is accepted.

    Nodes that are set aside belong together, and go out whole with their method's next lease.
    """

    def __init__(self, patience: float) -> None:
        self.tasks: Counter[Task] = Counter()
        self.open_nodes: Counter[str] = Counter()  # taken from each method's frontier
        self.smallness: defaultdict[str, list[float]] = defaultdict(list)  # by method, rising
        self.promised_nodes = 0  # the sum of the node limits
        self.patience = patience
        self._held: dict[int, Entry] = {}
        self._orphans: deque[Entry] = deque()
        self._aside: defaultdict[str, list[Nodes]] = defaultdict(list)
        self._last_id = 0
        self._last_heard = 0.0
        self._attended = 0.0

    def next_id(self) -> int:
        self._last_id += 1
        return self._last_id

    def nodes(self, method: str) -> Iterator[Nodes]:
        """The nodes of the method's frontier that are out."""
        for entry in (*self._held.values(), *self._orphans):
            if entry.lease.task == Task(method, PROVE):
                yield entry.lease.nodes
        yield from self._aside[method]

    @property
    def held(self) -> int:
        return len(self._held)

    def largest_holders(self) -> list[str]:
        """The workers that hold a part of a proof, those with the largest first."""
        provers = [entry for entry in self._held.values() if entry.lease.task.proves]
        return [entry.worker for entry in sorted(provers, key=lambda entry: entry.smallness or 0.0)]

    def set_aside(self, method: str, nodes: Nodes) -> None:
        self._aside[method].append(nodes)
        self.open_nodes[method] += len(nodes)

    def has_aside(self, method: str) -> bool:
        return bool(self._aside[method])

    def take_aside(self, method: str) -> Nodes:
        self.open_nodes[method] -= len(nodes := self._aside[method].pop())
        return nodes

    def open(self, lease: Lease, worker: str, now: float, smallness: float | None) -> None:
        entry = self._held[lease.id] = Entry(lease, worker, self._deadline(now), 0, smallness)
        self._count(entry, +1)

    def renew(self, lease_id: int, now: float) -> bool:
        if entry := self._held.get(lease_id):
            entry.deadline = self._deadline(now)
        return entry is not None

    def settle(self, lease_id: int) -> Entry | None:
        """None for a late or repeated report."""
        if entry := self._held.pop(lease_id, None):
            self._count(entry, -1)
        return entry

    def overdue_workers(self, now: float) -> list[str]:
        clock = self._clock(now)
        return sorted({entry.worker for entry in self._held.values() if entry.deadline < clock})

    def orphan(self, worker: str, blame: bool) -> int:
        """Takes back a worker's leases. Returns the most workers that one of them has now cost."""
        lost = [entry for entry in self._held.values() if entry.worker == worker]
        for entry in lost:
            entry.losses += blame
            self._orphans.append(self._held.pop(entry.lease.id))
        return max((entry.losses for entry in lost), default=0)

    def adopt(self, worker: str, best: Solution, now: float) -> Lease | None:
        """An orphan goes out under a new id, so that its first holder can no longer settle it."""
        if not self._orphans:
            return None
        orphan = self._orphans.popleft()
        lease = replace(orphan.lease, id=self.next_id(), best=best)
        self._held[lease.id] = Entry(lease, worker, self._deadline(now), orphan.losses, orphan.smallness)
        return lease

    def _count(self, entry: Entry, sign: int) -> None:
        lease, smallness = entry.lease, self.smallness[entry.lease.task.method]
        if entry.smallness is not None and sign > 0:
            insort(smallness, entry.smallness)
        elif entry.smallness is not None:
            del smallness[bisect_left(smallness, entry.smallness)]
        self.tasks[lease.task] += sign
        self.promised_nodes += sign * lease.node_limit
        if lease.task.proves:
            self.open_nodes[lease.task.method] += sign * len(lease.nodes)

    def _deadline(self, now: float) -> float:
        return self._clock(now) + self.patience

    def _clock(self, now: float) -> float:
        """Stands still while the coordinator is away (saving, suspended): that is no worker's fault."""
        self._attended += min(now - self._last_heard, _LONGEST_STEP * self.patience)
        self._last_heard = now
        return self._attended
