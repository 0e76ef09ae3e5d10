"""The real coordinator and real workers under a virtual clock, on a network that fails at random."""

import heapq
import itertools
import random
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from distbb.coordination.coordinator import Coordinator
from distbb.model.messages import Lease, Report

_HEARTBEAT = 1.0

Action = Callable[[], object]


class Runner(Protocol):
    """A worker, or a stand-in for one."""

    def run(self, lease: Lease) -> Report: ...


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """Times are in seconds. The rest are chances: for each message, or for each lease a worker begins."""

    latency: float = 0.0  # one way
    service: float = 0.0  # the coordinator's time to accept a report and send a lease
    pace: float = 1.0  # seconds for a nominal second of work
    lateness: float = 60.0  # the longest delay of a late message
    lost: float = 0.0
    late: float = 0.0
    repeated: float = 0.0
    dies: float = 0.0
    freezes: float = 0.0


@dataclass(eq=False)
class _Machine:
    name: str
    runner: Runner
    free_at: float = 0.0


class Simulation:
    """One seed gives one schedule. A worker that dies or misses a deadline is replaced by a fresh one."""

    def __init__(
        self,
        coordinator: Coordinator,
        make_runner: Callable[[int], Runner],
        workers: int,
        conditions: Conditions,
        seed: int = 0,
    ) -> None:
        self.now = 0.0
        self.exchanges = 0
        self.replacements = 0
        self._coordinator = coordinator
        self._make_runner = make_runner
        self._conditions = conditions
        self._random = random.Random(seed)
        self._events: list[tuple[float, int, Action]] = []
        self._event_numbers = itertools.count()
        self._worker_numbers = itertools.count()
        self._idle: deque[_Machine] = deque()
        self._awaited: dict[str, int] = {}  # by worker, the lease that it holds
        self._free_at = 0.0  # the coordinator does one thing at a time
        coordinator.workers = workers
        for _ in range(workers):
            self._hire()
        self._at(0.0, self._tick)

    def steps(self) -> Iterator[float]:
        """Yields the time after each event, until the search is finished. The caller closes it."""
        while not self._coordinator.finished:
            self.now, _, action = heapq.heappop(self._events)
            action()
            self._hand_out()
            yield self.now

    def _at(self, moment: float, action: Action) -> None:
        heapq.heappush(self._events, (moment, next(self._event_numbers), action))

    def _happens(self, chance: float) -> bool:
        return self._random.random() < chance

    def _send(self, moment: float, arrival: Action) -> None:
        conditions = self._conditions
        for _ in range(1 + self._happens(conditions.repeated)):
            if not self._happens(conditions.lost):
                delay = self._random.uniform(0, conditions.lateness) if self._happens(conditions.late) else 0
                self._at(moment + conditions.latency * self._random.uniform(0.5, 1.5) + delay, arrival)

    def _serve(self) -> float:
        """Queues for half an exchange of the coordinator's time, and returns when that ends."""
        self._free_at = max(self._free_at, self.now) + self._conditions.service / 2
        return self._free_at

    # The coordinator's side.

    def _hire(self) -> None:
        number = next(self._worker_numbers)
        self._idle.append(_Machine(f"worker-{number}", self._make_runner(number)))

    def _replace(self, name: str) -> None:
        if self._awaited.pop(name, None) is not None:
            self._coordinator.lose(name)
            self.replacements += 1
            self._hire()

    def _tick(self) -> None:
        for name in self._coordinator.tick(self.now):
            self._replace(name)
        self._at(self.now + _HEARTBEAT, self._tick)

    def _hand_out(self) -> None:
        while self._idle and (lease := self._coordinator.lease(self._idle[0].name, self.now)):
            machine = self._idle.popleft()
            self._awaited[machine.name] = lease.id
            self._send(self._serve(), partial(self._work, machine, lease))

    def _receive(self, machine: _Machine, report: Report) -> None:
        self._at(self._serve(), partial(self._accept, machine, report))

    def _accept(self, machine: _Machine, report: Report) -> None:
        self.exchanges += 1
        self._coordinator.accept(report, self.now)
        if self._awaited.get(machine.name) == report.lease_id:
            del self._awaited[machine.name]
            self._idle.append(machine)

    def _renew(self, lease_id: int) -> None:
        self._coordinator.renew(lease_id, self.now)

    # The worker's side.

    def _work(self, machine: _Machine, lease: Lease) -> None:
        """The whole lease runs at once; what the worker says on the way is sent at the right times."""
        if self._happens(self._conditions.freezes):
            return
        if self._happens(self._conditions.dies):
            self._send(self.now, partial(self._replace, machine.name))
            return
        report = machine.runner.run(lease)
        began, seconds = max(self.now, machine.free_at), report.findings.work * self._conditions.pace
        machine.free_at = began + seconds
        for beat in range(1, int(seconds / _HEARTBEAT) + 1):
            self._send(began + beat * _HEARTBEAT, partial(self._renew, lease.id))
        self._send(machine.free_at, partial(self._receive, machine, report))
