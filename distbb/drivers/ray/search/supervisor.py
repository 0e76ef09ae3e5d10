"""The job behind a search: it starts the actors, replaces lost workers and keeps the caller informed."""

import math
import pickle
import time
from collections import deque
from typing import Any

import ray

from distbb.coordination.state import Outcome
from distbb.drivers.ray.connection.channel import Channel
from distbb.drivers.ray.connection.shipping import actor_class, ship
from distbb.drivers.ray.connection.target import Target
from distbb.drivers.ray.search.messages import Adopt, Busy, Exchange, Leased, Notice, Ready, Stop
from distbb.drivers.ray.search.worker_pool import WorkerPool, cause_of, on_this_node

_POLL_INTERVAL = 0.2
_HASTY_INTERVAL = 0.03  # while the search waits to begin or to end
_PING_INTERVAL = 1.0
_LONGEST_STRAGGLING = 3.0
_LONGEST_QUIET_WAIT = 30.0  # for a first worker, which may have to compile


def serve(channel: Channel, target: Target) -> None:
    job = channel.receive(None)
    shipped = ship()
    # Spill files and checkpoints are on the caller's disk, so the coordinator stays beside it.
    placed = actor_class("Coordinator", "distbb.drivers.ray.search.coordinator_actor").options(
        num_cpus=0, scheduling_strategy=on_this_node()
    )
    coordinator = placed.remote(shipped, target.scratch)
    pool = WorkerPool(target, shipped, ray.put(job.points), ray.put(job.setup), coordinator)
    del job
    try:
        outcome = Supervisor(channel, coordinator, pool, target).run()
    except (ray.exceptions.RayActorError, ray.exceptions.OutOfMemoryError) as error:
        raise RuntimeError(f"its coordinator has died ({cause_of(error)})") from error
    finally:
        pool.close()
        ray.kill(coordinator)
    channel.send(outcome)


class Supervisor:
    def __init__(self, channel: Channel, coordinator: Any, pool: WorkerPool, target: Target) -> None:
        self._target = target
        self._channel = channel
        self._coordinator = coordinator
        self._pool = pool
        self._orders: deque[object] = deque()

    def run(self) -> Outcome:
        self._await_workers()
        self._channel.send(Ready())
        news = None
        while True:
            interval = _HASTY_INTERVAL if news is None else _POLL_INTERVAL
            order = self._orders.popleft() if self._orders else self._channel.receive(interval)
            if isinstance(order, Adopt):
                self._ask("adopt", order.packed_coordinator, order.now)
            elif isinstance(order, Stop):
                self._ask("stop", order.status)
            elif isinstance(order, Exchange):
                self._channel.send(Leased(self._ask("exchange_with_caller", order.packed_report)))
            self._maintain_pool()
            frozen, packed_news = self._ask("poll")
            for name in frozen:
                self._pool.remove(name)
                self._channel.send(Notice("a worker froze or was cut off; another takes over its work"))
            if isinstance(news := pickle.loads(packed_news), Outcome):
                return news
            if news is not None:
                self._channel.send(news)

    def _await_workers(self) -> None:
        """Waits until as many workers are ready as the caller has threads, or the rest are slow to come."""
        seen, deadline, notice_due = 0, math.inf, time.monotonic() + _LONGEST_QUIET_WAIT
        self._maintain_pool()
        while (count := self._ask("count_workers")) < min(self._target.threads, self._pool.wanted):
            now = time.monotonic()
            if count != seen:
                seen, deadline = count, now + _LONGEST_STRAGGLING if count else math.inf
            if now > deadline:
                return
            if now > notice_due and not count and not self._target.private:
                notice_due = math.inf
                self._channel.send(Notice(self._target.vacancy))
            self._channel.receive(_HASTY_INTERVAL)  # only to notice a hang-up
            self._maintain_pool()

    def _maintain_pool(self) -> None:
        for loss in self._pool.losses():
            if self._ask("remove", loss.name, loss.cause, loss.blame):
                self._channel.send(Notice(f"a worker was lost ({loss.cause}); another takes over its work"))
            elif self._pool.note_failed_start(loss.cause, alone=not self._ask("count_workers")):
                self._channel.send(Notice(f"a worker could not start: {loss.cause}"))
        self._pool.fill()

    def _ask(self, method: str, *arguments: Any) -> Any:
        """While the answer is out, the caller hears whether the coordinator is busy or frozen."""
        answer, ping = self._coordinator.call.remote(method, *arguments), None
        while not ray.wait([answer], timeout=_PING_INTERVAL)[0]:
            if order := self._channel.receive():  # which also notices a hang-up
                self._orders.append(order)
            if ping is not None and ray.wait([ping], timeout=0)[0]:
                self._channel.send(Busy())
                ping = None
            ping = ping or self._coordinator.ping.remote()
        return ray.get(answer)
