"""Carries the hub's orders and the workers' reports in virtual time."""

import heapq
import itertools
import pickle
import random
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from benchmarks.simulated.runners import InOneSlice, Runner, SlicedRunner, Slices
from distbb.coordination.coordinator import Coordinator
from distbb.coordination.hub import Hub
from distbb.model.job import Solution
from distbb.model.messages import Lease, Report
from distbb.worker.inbox import Order

Action = Callable[[], object]


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """Times are in seconds. The last five are chances: for each message, or for each lease that begins."""

    latency: float = 0.0  # one way
    service: float = 0.0  # the coordinator's time to take a call and answer it
    sending: float = 0.0  # and to make one
    timed: bool = False  # whether its own processor time is added, packing included; then no run repeats
    pace: float = 1.0  # seconds for a nominal second of work, for a runner that has no slices
    heartbeat: float = 1.0
    poll: float = 1.0
    lateness: float = 60.0  # the longest delay of a late message
    lost: float = 0.0
    late: float = 0.0
    repeated: float = 0.0
    dies: float = 0.0
    freezes: float = 0.0


@dataclass(eq=False)
class _Machine:
    name: str
    runner: SlicedRunner
    leases: deque[Lease] = field(default_factory=deque)  # it is running the first
    slices: Slices | None = None


class Simulation:
    """One seed gives one schedule. A worker that dies or misses a deadline is replaced by a fresh one."""

    def __init__(
        self,
        coordinator: Coordinator,
        make_runner: Callable[[int], Runner | SlicedRunner],
        workers: int,
        conditions: Conditions,
        seed: int = 0,
    ) -> None:
        self.now = 0.0
        self.exchanges = 0
        self.recalls_and_pushes = 0
        self.replacements = 0
        self.busy_seconds = 0.0  # the coordinator's
        self._coordinator = coordinator
        self._hub = Hub(coordinator, conditions.sending)
        self._make_runner = make_runner
        self._conditions = conditions
        self._random = random.Random(seed)
        self._events: list[tuple[float, int, Action]] = []
        self._event_numbers = itertools.count()
        self._machines: dict[str, _Machine] = {}
        self._calls: deque[tuple[Action, str | None]] = deque()  # the coordinator is serving the first
        self._calls_served = 0
        for _ in range(workers):
            self._add_machine()
        self._call(self._poll)

    def steps(self) -> Iterator[float]:
        """Yields the time after each call on the coordinator, until it is finished. The caller closes it."""
        try:
            while not self._coordinator.finished:
                self.now, _, action = heapq.heappop(self._events)
                served = self._calls_served
                action()
                if self._calls_served > served:
                    yield self.now
        finally:
            for machine in self._machines.values():
                if machine.slices:
                    machine.slices.close()

    def _at(self, moment: float, action: Action) -> None:
        heapq.heappush(self._events, (moment, next(self._event_numbers), action))

    def _happens(self, chance: float) -> bool:
        return bool(chance) and self._random.random() < chance

    def _send(self, moment: float, arrival: Action) -> None:
        conditions = self._conditions
        for _ in range(1 + self._happens(conditions.repeated)):
            if not self._happens(conditions.lost):
                delay = self._random.uniform(0, conditions.lateness) if self._happens(conditions.late) else 0
                self._at(moment + conditions.latency * self._random.uniform(0.5, 1.5) + delay, arrival)

    # The coordinator's side.

    def _call(self, action: Action, caller: str | None = None) -> None:
        self._calls.append((action, caller))
        if len(self._calls) == 1:
            self._at(self.now, self._serve)

    def _serve(self) -> None:
        """One call, and then the orders. The caller's lease is the answer, which leaves last."""
        conditions, (action, caller) = self._conditions, self._calls[0]
        clock = time.thread_time if conditions.timed else float
        began, spent, answer = clock(), conditions.service, None
        self._calls_served += 1
        action()
        for name, order in self._hub.orders(self.now):
            if conditions.timed:
                pickle.dumps(order, protocol=5)
            arrival = partial(self._receive, self._machines[name], order)
            if name == caller and isinstance(order, Lease):
                answer = arrival
            else:
                spent += conditions.sending
                self.recalls_and_pushes += not isinstance(order, Lease)
                self._send(self.now + spent + clock() - began, arrival)
        spent += clock() - began
        if answer:
            self._send(self.now + spent, answer)
        self.busy_seconds += spent
        self._at(self.now + spent, self._serve_next)

    def _serve_next(self) -> None:
        self._calls.popleft()
        if self._calls:
            self._serve()

    def _add_machine(self) -> None:
        number = len(self._machines)
        runner = self._make_runner(number)
        sliced = runner if isinstance(runner, SlicedRunner) else InOneSlice(runner, self._conditions.pace)
        machine = self._machines[f"worker-{number}"] = _Machine(f"worker-{number}", sliced)
        self._hub.add(machine.name)

    def _replace(self, name: str) -> None:
        if name in self._hub.leases:
            self._hub.remove(name, blame=True)
            self.replacements += 1
            self._add_machine()

    def _poll(self) -> None:
        for name in self._coordinator.tick(self.now):
            self._replace(name)
        self._coordinator.progress(self.now)
        self._at(self.now + self._conditions.poll, partial(self._call, self._poll))

    def _accept(self, name: str, report: Report | bytes) -> None:
        self.exchanges += 1
        self._hub.accept(name, pickle.loads(report) if isinstance(report, bytes) else report, self.now)

    def _offer(self, cover: Solution) -> None:
        self._coordinator.offer(cover, self.now)

    def _renew(self, lease: Lease) -> None:
        self._coordinator.renew(lease.id, self.now)

    # The worker's side.

    def _tell(self, action: Action, caller: str | None = None) -> None:
        self._send(self.now, partial(self._call, action, caller))

    def _receive(self, machine: _Machine, order: Order) -> None:
        if not isinstance(order, Lease):
            machine.runner.receive(order)
        elif self._happens(self._conditions.dies):
            self._tell(partial(self._replace, machine.name))
        elif not self._happens(self._conditions.freezes):
            machine.leases.append(order)
            if len(machine.leases) == 1:
                self._begin(machine)

    def _begin(self, machine: _Machine) -> None:
        machine.slices = machine.runner.slices(machine.leases[0])
        self._at(self.now + self._conditions.heartbeat, partial(self._beat, machine, machine.slices))
        self._advance(machine)

    def _beat(self, machine: _Machine, slices: Slices) -> None:
        if machine.slices is slices:
            self._tell(partial(self._renew, machine.leases[0]))
            self._at(self.now + self._conditions.heartbeat, partial(self._beat, machine, slices))

    def _advance(self, machine: _Machine, cover: Solution | None = None) -> None:
        """A slice is computed as it begins, and what it found is known as it ends."""
        assert machine.slices is not None
        if cover:
            self._tell(partial(self._offer, cover))
        try:
            seconds, cover = next(machine.slices)
        except StopIteration as end:
            report = pickle.dumps(end.value, protocol=5) if self._conditions.timed else end.value
            self._tell(partial(self._accept, machine.name, report), machine.name)
            machine.slices = None
            machine.leases.popleft()
            if machine.leases:
                self._begin(machine)
        else:
            self._at(self.now + seconds, partial(self._advance, machine, cover))
