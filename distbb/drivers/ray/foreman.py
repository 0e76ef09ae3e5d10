"""The job behind a search: it starts the actors, replaces lost workers and keeps the caller informed."""

import pickle
from collections import deque
from typing import Any

import ray

from distbb.coordination.state import Outcome
from distbb.drivers.ray.channel import Channel
from distbb.drivers.ray.crew import Crew, on_this_node
from distbb.drivers.ray.messages import Busy, Handover, Notice, Ready, Stop
from distbb.drivers.ray.shipping import actor_class, ship
from distbb.drivers.ray.site import Site

_POLL_INTERVAL = 0.2
_HASTY_INTERVAL = 0.03  # while the search waits to begin or to end
_PING_INTERVAL = 1.0


def serve(channel: Channel, site: Site) -> None:
    job = channel.receive(None)
    shipped = ship()
    # Spill files and checkpoints are on the caller's disk, so the coordinator stays beside it.
    placed = actor_class("Coordinator", "distbb.drivers.ray.coordinator_actor").options(
        num_cpus=0, scheduling_strategy=on_this_node()
    )
    coordinator = placed.remote(shipped, site.scratch)
    crew = Crew(site, shipped, ray.put(job.points), ray.put(job.setup), coordinator)
    del job
    try:
        outcome = Foreman(channel, coordinator, crew).run()
    except ray.exceptions.RayActorError as error:
        raise RuntimeError("its coordinator has died") from error
    finally:
        crew.disband()
        ray.kill(coordinator)
    channel.send(outcome)


class Foreman:
    def __init__(self, channel: Channel, coordinator: Any, crew: Crew) -> None:
        self._channel = channel
        self._coordinator = coordinator
        self._crew = crew
        self._orders: deque[object] = deque()

    def run(self) -> Outcome:
        self._tend_crew()
        while not self._ask("has_workers"):
            self._channel.receive(_HASTY_INTERVAL)  # only to notice a hang-up
            self._tend_crew()
        self._channel.send(Ready())
        news = None
        while True:
            interval = _HASTY_INTERVAL if news is None else _POLL_INTERVAL
            order = self._orders.popleft() if self._orders else self._channel.receive(interval)
            if isinstance(order, Handover):
                self._ask("adopt", order.packed_coordinator, order.now)
            elif isinstance(order, Stop):
                self._ask("stop", order.status)
            self._tend_crew()
            frozen, packed_news = self._ask("poll")
            for number in frozen:
                self._crew.dismiss(number)
                self._channel.send(Notice("a worker froze or was cut off; another takes over its work"))
            if isinstance(news := pickle.loads(packed_news), Outcome):
                return news
            if news is not None:
                self._channel.send(news)

    def _tend_crew(self) -> None:
        for loss in self._crew.losses():
            if self._ask("dismiss", loss.number, loss.cause, loss.blame):
                self._channel.send(Notice(f"a worker was lost ({loss.cause}); another takes over its work"))
            elif self._crew.note_false_start(loss.cause, alone=not self._ask("has_workers")):
                self._channel.send(Notice(f"a worker could not start: {loss.cause}"))
        self._crew.hire()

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
