"""Keeps the caller in touch with a search that runs on Ray."""

import logging
import pickle
from contextlib import suppress
from dataclasses import replace

from distbb.coordination.coordinator import Coordinator
from distbb.coordination.state import Outcome
from distbb.drivers.ray.connection.channel import pack
from distbb.drivers.ray.connection.session import Session, SessionError
from distbb.drivers.ray.connection.target import Target
from distbb.drivers.ray.search.messages import Exchange, Leased, Notice, Snapshot, Stop
from distbb.drivers.watch import Watch
from distbb.model.job import Problem
from distbb.model.messages import Lease
from distbb.model.result import Status
from distbb.worker.worker import Worker

_LISTEN = 0.05
_LONGEST_SILENCE = 30.0
_LONGEST_STOP = 1.8  # seconds; after this, a search with no checkpoint ends with its last snapshot
_LONGEST_VACANCY = 4.0  # seconds, within which a cluster replaces a lost worker

_log = logging.getLogger("distbb")


class SearchLost(Exception):
    """The coordinator has gone, with its open nodes. `outcome` is a valid result to end with."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome.error)
        self.outcome = outcome


class Monitor:
    """Shows progress, passes on the wish to stop, and keeps the last snapshot in case Ray dies.

    While a cluster has no worker, it searches too.
    """

    def __init__(
        self, session: Session, problem: Problem, coordinator: Coordinator, watch: Watch, target: Target
    ) -> None:
        self._session = session
        self._problem = problem
        self._settings = coordinator.settings
        self._watch = watch
        self._target = target
        self._last = Snapshot(coordinator.state, coordinator.progress(watch.now()), 1, 1, (0, 0))
        self._outcome: Outcome | None = None
        self._is_showing = True
        self._stop: Status | None = None
        self._stopped_at = 0.0
        self._last_had_workers = watch.now()
        self._worker: Worker | None = None
        self._is_exchanging = False

    def wait_for_outcome(self) -> Outcome:
        """Raises SearchLost, unless the search was about to stop anyway."""
        try:
            return self._await_outcome()
        except SessionError as error:
            outcome = self._outcome_from_snapshot(f"Ray failed during the search: {error}")
            if self._stop:
                return outcome
            raise SearchLost(outcome) from None
        except BaseException:  # from the progress callback; the checkpoint must still be written
            with suppress(SessionError):
                self._is_showing = False
                self._ask_to_stop("interrupted")
                self._await_outcome()
            raise

    def _await_outcome(self) -> Outcome:
        silence = 0.0  # counted, not read off the clock: a suspended job has not been silent
        while self._outcome is None:
            message = self._listen(_LISTEN)
            silence = silence + _LISTEN if message is None else 0.0
            if isinstance(message, Leased):
                self._search(pickle.loads(message.packed_lease))
            elif message is None and self._has_waited_enough():
                return self._outcome_from_snapshot(None)
            elif silence >= _LONGEST_SILENCE:
                raise SessionError(f"the coordinator has not answered for {_LONGEST_SILENCE:.0f} s")
        return self._outcome

    def _listen(self, timeout: float) -> object:
        if self._watch.signal_number:
            self._ask_to_stop("interrupted")
        elif self._settings.time_limit is not None and self._watch.now() >= self._settings.time_limit:
            self._ask_to_stop("time_limit")
        message = self._session.receive(timeout)
        if isinstance(message, Outcome):
            self._outcome = message
        elif isinstance(message, Notice):
            _log.warning(message.text)
        elif isinstance(message, Snapshot):
            self._note(message)
        return message

    def _ask_to_stop(self, status: Status) -> None:
        if self._stop is None:
            self._stop, self._stopped_at = status, self._watch.now()
            self._session.send(Stop(status))

    def _has_waited_enough(self) -> bool:
        if self._stop is None or self._settings.checkpoint is not None:
            return False
        return self._watch.now() > self._stopped_at + _LONGEST_STOP

    def _note(self, snapshot: Snapshot) -> None:
        self._last = snapshot
        if self._target.private:
            self._watch.measure_memory(with_children=True)
        else:
            self._watch.measure_memory(elsewhere=snapshot.memory_use)
            self._stand_in(snapshot)
        if self._is_showing and self._watch.progress_is_due and not self._session.has_news:
            self._watch.show(snapshot.progress)

    def _stand_in(self, snapshot: Snapshot) -> None:
        if snapshot.workers:
            if self._worker and not self._is_exchanging:
                _log.warning("a worker has come; the search goes on in the cluster")
                self._worker = None
            self._last_had_workers = self._watch.now()
        elif self._watch.now() > self._last_had_workers + _LONGEST_VACANCY and not self._is_exchanging:
            if self._worker is None:
                _log.warning(self._target.vacancy)
                self._worker = Worker(self._problem, self._settings, snapshot.state.best)
            self._is_exchanging = True
            self._session.send(Exchange(None))

    def _search(self, lease: Lease | None) -> None:
        def keep_going() -> bool:
            while self._outcome is None and self._listen(0.0) is not None:
                pass
            return not (self._outcome or self._stop or self._last.workers)

        if lease is None or self._worker is None:
            self._is_exchanging = False
            return
        with self._watch.calling_off_compiling():
            report = self._worker.run(lease, keep_going)
            if self._outcome is None:
                self._session.send(Exchange(pack(report)))

    def _outcome_from_snapshot(self, error: str | None) -> Outcome:
        last = self._last
        return Outcome(
            state=replace(last.state, global_bound=last.progress.lower_bound),
            stop=self._stop or "interrupted",
            error=error,
            workers=last.searchers,
            history=(last.progress,),
        )
