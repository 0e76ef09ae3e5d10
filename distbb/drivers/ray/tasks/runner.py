"""The job behind `pool.run_tasks`. It passes calls and results on without unpacking them."""

import time
from typing import Any

import ray

from distbb.drivers.ray.connection.channel import Channel, describe, pack
from distbb.drivers.ray.connection.shipping import call_packed, ship
from distbb.drivers.ray.connection.target import Target
from distbb.drivers.ray.tasks.pool import Done, FreeSlot

_RECOUNT_INTERVAL = 1.0


def serve(channel: Channel, target: Target) -> None:
    cpus_each = channel.receive(None)
    shipped = ship()
    task: Any = ray.remote(call_packed)
    running: dict[Any, int] = {}
    offered, next_recount = 0, 0.0
    try:
        while True:
            if time.monotonic() >= next_recount:
                next_recount = time.monotonic() + _RECOUNT_INTERVAL
                slots, cpus = _capacity(target, cpus_each)
            while len(running) + offered < slots:
                channel.send(FreeSlot())
                offered += 1
            # Block on whichever is expected next: a call to fill the room, or else a result.
            while call := channel.receive(0.01 if offered else 0.0):
                offered -= 1
                running[task.options(num_cpus=cpus, max_retries=0).remote(shipped, call[1])] = call[0]
            for reference in ray.wait(list(running), timeout=0.0 if offered else 0.1)[0]:
                channel.send(Done(running.pop(reference), _packed_result(reference)))
    finally:
        for reference in running:
            ray.cancel(reference, force=True)


def _capacity(target: Target, cpus_each: int) -> tuple[int, int]:
    """How many tasks fit at once, and what each asks for: one larger than every node would never run."""
    nodes = [int(node["Resources"].get("CPU", 0)) for node in ray.nodes() if node["Alive"]]  # type: ignore[no-untyped-call]
    cpus = min(cpus_each, max(nodes, default=0) or cpus_each)
    slots = target.cpus // cpus_each if target.cpus else sum(count // cpus for count in nodes)
    return max(slots, 1), cpus


def _packed_result(reference: Any) -> bytes:
    try:
        return bytes(ray.get(reference))
    except ray.exceptions.RayError as error:
        # Ray's own exception would make the caller import Ray.
        return pack(RuntimeError(f"the Ray worker failed: {describe(error)}"))
