"""The job behind `pool.run_tasks`. It passes calls and results on without unpacking them."""

import time
from collections.abc import Collection
from typing import Any

import ray

from distbb.drivers.ray.connection.channel import Channel, describe, pack
from distbb.drivers.ray.connection.shipping import actor_class, call_packed, ship
from distbb.drivers.ray.connection.target import Target
from distbb.drivers.ray.search.worker_pool import on_this_node
from distbb.drivers.ray.tasks.mailbox import poster
from distbb.drivers.ray.tasks.pool import Done, FreeSlot, Recall, Told

_RECOUNT_INTERVAL = 1.0
_MAIL_INTERVAL = 0.2


def serve(channel: Channel, target: Target) -> None:
    cpus_each, is_overseen = channel.receive(None)
    shipped = ship()
    task: Any = ray.remote(call_packed)
    mailbox = _Mail(channel, shipped) if is_overseen else None
    running: dict[Any, int] = {}
    offered, next_recount = 0, 0.0
    try:
        while True:
            if time.monotonic() >= next_recount:
                next_recount = time.monotonic() + _RECOUNT_INTERVAL
                slots, most_cpus = _capacity(target, cpus_each)
            while len(running) + offered < slots:
                channel.send(FreeSlot(slots))
                offered += 1
            # Block on whichever is expected next: a call to fill the room, or else a result.
            while order := channel.receive(0.01 if offered else 0.0):
                if mailbox and isinstance(order, Recall):
                    mailbox.recalled.append(order.index)
                    continue
                offered -= 1
                post = [poster(mailbox.actor, order.index)] if mailbox else []
                placed = task.options(num_cpus=min(order.cpus, most_cpus), max_retries=0)
                running[placed.remote(shipped, order.packed, *post)] = order.index
            for reference in ray.wait(list(running), timeout=0.0 if offered else 0.1)[0]:
                result, has_failed = _packed_result(reference)
                if mailbox and has_failed:  # its last news is all that is left of it
                    mailbox.deliver_all(running.values())
                channel.send(Done(running.pop(reference), result))
            if mailbox:
                mailbox.deliver(running.values())
    finally:
        for reference in running:
            ray.cancel(reference, force=True)
        if mailbox:
            ray.kill(mailbox.actor)


class _Mail:
    """Passes on the news of tasks. Once a task has returned, its news is stale."""

    def __init__(self, channel: Channel, shipped: Any) -> None:
        kind = actor_class("Mailbox", "distbb.drivers.ray.tasks.mailbox")
        self.actor = kind.options(num_cpus=0, scheduling_strategy=on_this_node()).remote(shipped)
        self.recalled: list[int] = []
        self._channel = channel
        self._asked: Any = None
        self._next_asking = 0.0

    def deliver(self, running: Collection[int]) -> None:
        if self._asked is None and time.monotonic() >= self._next_asking:
            self._ask()
        elif self._asked is not None and ray.wait([self._asked], timeout=0)[0]:
            self._pass_on(running)

    def deliver_all(self, running: Collection[int]) -> None:
        if self._asked is not None:
            self._pass_on(running)
        self._ask()
        self._pass_on(running)

    def _ask(self) -> None:
        self._asked, self.recalled = self.actor.call.remote("collect", self.recalled), []
        self._next_asking = time.monotonic() + _MAIL_INTERVAL

    def _pass_on(self, running: Collection[int]) -> None:
        letters, self._asked = ray.get(self._asked), None
        for index, packed in letters:
            if index in running:
                self._channel.send(Told(index, packed))


def _capacity(target: Target, cpus_each: int) -> tuple[int, int]:
    """How many tasks fit at once, and the most CPUs that one may hold.

    One larger than every node would never run, and one larger than the others might wait for a node to
    empty. A search finds its further workers elsewhere.
    """
    nodes = [int(node["Resources"].get("CPU", 0)) for node in ray.nodes() if node["Alive"]]  # type: ignore[no-untyped-call]
    cpus = min(cpus_each, max(nodes, default=0) or cpus_each)
    slots = target.cpus // cpus_each if target.cpus else sum(count // cpus for count in nodes)
    return max(slots, 1), max(nodes[0], cpus) if len(nodes) == 1 else cpus


def _packed_result(reference: Any) -> tuple[bytes, bool]:
    try:
        return bytes(ray.get(reference)), False
    except ray.exceptions.RayError as error:
        # Ray's own exception would make the caller import Ray.
        return pack(RuntimeError(f"the Ray worker failed: {describe(error)}")), True
