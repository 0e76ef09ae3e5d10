"""The worker actors of one search."""

import time
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from distbb.drivers.ray.connection.channel import describe
from distbb.drivers.ray.connection.shipping import actor_class
from distbb.drivers.ray.connection.target import Target

_RECOUNT_INTERVAL = 1.0
_MOST_FAILED_STARTS = 3  # for each place in the pool
_LONGEST_PAUSE = 60.0


class Loss(NamedTuple):
    name: str
    cause: str
    blame: bool


class _Member(NamedTuple):
    actor: Any
    working: Any  # resolves only if the worker fails
    on_held_cpu: bool


class WorkerPool:
    """Keeps up one worker for each CPU that is wanted. Those without a CPU wait in Ray for a node."""

    def __init__(self, target: Target, shipped: Any, points: Any, setup: Any, coordinator: Any) -> None:
        self._target = target
        self._arguments = (shipped, points, setup, coordinator)
        self._class = actor_class("Worker", "distbb.drivers.ray.search.worker_actor")
        self._members: dict[str, _Member] = {}
        self._numbers = count(1)
        self.wanted = 0
        self._failed_starts = 0
        self._next_recount = 0.0
        self._paused_until = 0.0

    def fill(self) -> None:
        now = time.monotonic()
        if now >= self._next_recount:
            self._next_recount = now + _RECOUNT_INTERVAL
            # One worker waits even on a cluster without CPUs, so that an autoscaler sees a demand.
            self.wanted = self._target.cpus or max(int(ray.cluster_resources().get("CPU", 0)), 1)
        while len(self._members) < self.wanted and now >= self._paused_until:
            self._add(next(self._numbers))

    def losses(self) -> Iterator[Loss]:
        names = {member.working: name for name, member in self._members.items()}
        for working in ray.wait(list(names), num_returns=max(len(names), 1), timeout=0)[0]:
            try:
                ray.get(working)
            except ray.exceptions.RayError as error:
                self.remove(names[working])
                yield Loss(names[working], cause_of(error), not getattr(error, "preempted", False))

    def note_failed_start(self, cause: str, alone: bool) -> bool:
        """A broken node would be tried without end, so refilling slows down. True the first time."""
        self._failed_starts += 1
        rounds = self._failed_starts / self.wanted
        if alone and rounds >= _MOST_FAILED_STARTS:
            raise RuntimeError(f"no worker could start: {cause}")
        self._paused_until = time.monotonic() + (
            0.0 if alone else min(self._failed_starts**2, _LONGEST_PAUSE)
        )
        return self._failed_starts == 1

    def remove(self, name: str) -> None:
        if member := self._members.pop(name, None):
            ray.kill(member.actor)

    def close(self) -> None:
        for name in list(self._members):
            self.remove(name)

    def _add(self, number: int) -> None:
        # A caller that is a task or an actor only waits for us, so its own CPUs are ours to use.
        on_held_cpu = sum(member.on_held_cpu for member in self._members.values()) < self._target.held_cpus
        place = {"num_cpus": 0, "scheduling_strategy": on_this_node()} if on_held_cpu else {"num_cpus": 1}
        actor = self._class.options(max_concurrency=2, **place).remote(*self._arguments, number)
        self._members[str(number)] = _Member(actor, actor.call.remote("work"), on_held_cpu)


def on_this_node() -> NodeAffinitySchedulingStrategy:
    return NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)


def cause_of(error: Exception) -> str:
    if isinstance(error, ray.exceptions.OutOfMemoryError):
        return "its node ran out of memory"
    if isinstance(error, ray.exceptions.RayActorError) and not error.actor_init_failed:
        return "its process or its node died"
    return describe(error)
