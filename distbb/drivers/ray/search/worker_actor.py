"""The worker, as a Ray actor. One thread runs `work`, and another takes what the coordinator pushes."""

import pickle
import threading
from dataclasses import replace
from functools import partial
from typing import Any

import ray

from distbb.drivers.ray.connection.channel import pack
from distbb.drivers.ray.search.heartbeat import Heartbeat
from distbb.drivers.ray.search.messages import own_memory_use
from distbb.drivers.watch import Watch
from distbb.model.arrays import Floats, frozen
from distbb.model.job import Solution
from distbb.model.messages import Lease, Task
from distbb.model.nodes import Nodes
from distbb.worker.worker import Worker

_LONGEST_IDLE_WAIT = 5.0  # asking for work is an idle worker's sign of life
_LONGEST_REHEARSAL = 0.5  # compiling apart


class WorkerActor:
    def __init__(self, points: Floats, setup: bytes, coordinator: Any, number: int) -> None:
        problem, settings, best = pickle.loads(setup)
        self._worker = Worker(replace(problem, points=frozen(points)), settings, best, number)
        self._coordinator = coordinator.call
        self._number = number
        self._shared_value = best.value  # the coordinator knows a cover this good
        self._woken = threading.Event()
        self._halted = False

    def work(self) -> None:
        """Pulls leases until the actor is killed."""
        for task in self._worker.tasks:
            self._rehearse(task)
        heartbeat = Heartbeat(partial(self._coordinator.remote, "renew"))
        ray.get(self._coordinator.remote("register", self._number, ray.get_runtime_context().current_actor))
        report = None
        while True:
            self._woken.clear()
            lease = ray.get(self._coordinator.remote("exchange", self._number, report, own_memory_use()))
            if lease is None:
                report = None
                self._woken.wait(_LONGEST_IDLE_WAIT)
            else:
                report = self._run(pickle.loads(lease), heartbeat)

    def offer(self, packed_solution: bytes) -> None:
        self._learn(pickle.loads(packed_solution))

    def wake(self) -> None:
        self._woken.set()

    def halt(self) -> None:
        self._halted = True

    def _rehearse(self, task: Task) -> None:
        """Compiles a kernel, if this node must, before it holds a lease that the proof would wait for."""
        nodes = Nodes.root() if task.proves else Nodes.empty()
        lease = Lease(id=0, task=task, best=self._worker.best, lower_bound=0.0, budget=0.002, nodes=nodes)
        watch = Watch()
        self._worker.run(lease, lambda: watch.now() < _LONGEST_REHEARSAL)

    def _run(self, lease: Lease, heartbeat: Heartbeat) -> bytes:
        def keep_going() -> bool:
            heartbeat.note_slice()
            if (best := self._worker.best).value < self._shared_value:
                self._shared_value = best.value
                self._coordinator.remote("offer", pack(best))
            return not self._halted

        self._learn(lease.best)
        with heartbeat.renewing(lease.id):
            return pack(self._worker.run(lease, keep_going))

    def _learn(self, solution: Solution) -> None:
        self._shared_value = min(self._shared_value, solution.value)
        self._worker.offer(solution)
