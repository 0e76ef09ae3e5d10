"""The worker, as a Ray actor. One thread runs `work`, and another takes what the coordinator pushes."""

import pickle
from dataclasses import replace
from functools import partial
from typing import Any

import ray

from distbb.drivers.ray.connection.channel import pack
from distbb.drivers.ray.search.heartbeat import Heartbeat
from distbb.drivers.ray.search.messages import own_memory_use
from distbb.drivers.watch import Watch
from distbb.model.arrays import Floats, frozen
from distbb.model.messages import Lease, Task
from distbb.model.nodes import Nodes
from distbb.worker.inbox import Inbox
from distbb.worker.worker import Worker

_LONGEST_IDLE_WAIT = 5.0  # an idle worker gives a sign of life this often
_LONGEST_WARM_UP = 0.5  # seconds, not counting compilation


class WorkerActor:
    def __init__(self, points: Floats, setup: bytes, coordinator: Any, number: int) -> None:
        problem, settings, best = pickle.loads(setup)
        self._worker = Worker(replace(problem, points=frozen(points)), settings, best, number)
        self._inbox = Inbox(self._worker)
        self._coordinator = coordinator.call
        self._name = str(number)

    def work(self) -> None:
        """Runs leases until the actor is killed."""
        for task in self._worker.tasks:
            self._warm_up(task)
        heartbeat = Heartbeat(partial(self._coordinator.remote, "renew"))
        ray.get(self._coordinator.remote("register", self._name, ray.get_runtime_context().current_actor))
        while True:
            lease = self._inbox.next_lease(_LONGEST_IDLE_WAIT)
            report = lease and self._run(lease, heartbeat)
            if answer := ray.get(self._coordinator.remote("exchange", self._name, report, own_memory_use())):
                self.receive(answer)

    def receive(self, packed_order: bytes) -> None:
        self._inbox.put(pickle.loads(packed_order))

    def _warm_up(self, task: Task) -> None:
        """Compiles a kernel, if this node must, before it holds a lease that the proof would wait for."""
        nodes = Nodes.root() if task.proves else Nodes.empty()
        lease = Lease(id=0, task=task, best=self._worker.best, lower_bound=0.0, budget=0.002, nodes=nodes)
        watch = Watch()
        self._worker.run(lease, lambda: watch.now() < _LONGEST_WARM_UP)

    def _run(self, lease: Lease, heartbeat: Heartbeat) -> bytes:
        def keep_going() -> bool:
            heartbeat.note_slice()
            if cover := self._inbox.unshared_cover():
                self._coordinator.remote("offer", pack(cover))
            return not self._inbox.is_cancelled(lease)

        with heartbeat.renewing(lease.id):
            return pack(self._worker.run(lease, keep_going))
