"""The caller's side of a search that moves onto Ray."""

import logging
from contextlib import suppress
from dataclasses import replace

from distbb.coordination.coordinator import Coordinator
from distbb.coordination.state import Outcome
from distbb.drivers.ray.connection.channel import pack
from distbb.drivers.ray.connection.session import Session, SessionError, why_no_ray
from distbb.drivers.ray.connection.target import Target
from distbb.drivers.ray.search.messages import Adopt, Job, Notice, Ready
from distbb.drivers.ray.search.monitor import Monitor
from distbb.drivers.watch import Watch
from distbb.model.errors import InputError
from distbb.model.job import Problem

_CLUSTER_AFTER = 1.0  # seconds; most searches have ended by then, and never pay for Ray
# A private Ray that nobody asked for has only the cores that the threads have. It is started once they
# have lost as much to the GIL as its start costs, or else once that is a small part of the search even on
# two cores.
_START_COST = 1.0
_PRIVATE_AFTER = 45.0

_log = logging.getLogger("distbb")


class Handover:
    """Starts Ray beside the search, and hands the coordinator over once workers are waiting there.

    Once the hand-over is `made`, the caller's coordinator is a stale copy.
    """

    def __init__(
        self, problem: Problem, coordinator: Coordinator, watch: Watch, target: Target, is_first: bool
    ) -> None:
        self._is_first = is_first
        self._due = watch.now() + (
            _PRIVATE_AFTER if target.private and not target.is_named else _CLUSTER_AFTER
        )
        self.made = False
        self._problem = problem
        self._coordinator = coordinator
        self._watch = watch
        self._target = target
        self._session: Session | None = None
        self._ready = False
        self._failure: Exception | None = None

    def prepare(self, lost_seconds: float) -> bool:
        """Takes the next step without waiting. True when the search should leave this process."""
        is_due = self._watch.now() >= self._due or lost_seconds >= _START_COST
        if is_due and not self._ready and self._failure is None:
            try:
                self._step()
            except (SessionError, InputError) as error:  # kept, so that it passes through no kernel
                self._give_up(error)
        return self._ready or bool(self._failure and self._target.address)

    def complete(self) -> Outcome | None:
        """Follows the search on Ray to its end, or gives None if it has ended here."""
        if isinstance(self._failure, InputError):
            raise self._failure
        if self._failure and (address := self._target.address):
            self._coordinator.fail(f"cannot search on the Ray cluster at {address!r}: {self._failure}")
        if self._coordinator.finished:
            return None
        assert self._session is not None
        monitor = Monitor(self._session, self._problem, self._coordinator, self._watch, self._target)
        handover = Adopt(pack(self._coordinator), self._watch.now())
        self.made = True
        with suppress(SessionError):  # the monitor finds that out too
            self._session.send(handover)
        return monitor.wait_for_outcome()

    def close(self) -> None:
        if self._session is not None:
            self._session.close()
            self._session = None

    def _step(self) -> None:
        if self._session is None:
            self._session = Session("distbb.drivers.ray.search.supervisor", self._target)
        elif not self._session.connected:
            if self._session.await_connection(0.0):
                self._session.send(self._job())
        elif isinstance(message := self._session.receive(), Notice):
            _log.warning(message.text)
        else:
            self._ready = isinstance(message, Ready)

    def _job(self) -> Job:
        problem, coordinator = self._problem, self._coordinator
        pointless = replace(problem, points=problem.points[:0])
        return Job(
            problem.points, pack((pointless, coordinator.settings_for_newcomer, coordinator.state.best))
        )

    def _give_up(self, error: Exception) -> None:
        self.close()
        if isinstance(error, InputError) and self._is_first:
            self._failure = error
            return
        self._failure = SessionError(error)
        if not self._target.address:
            _log.warning("%s; going on in this process, on threads", why_no_ray(error))
