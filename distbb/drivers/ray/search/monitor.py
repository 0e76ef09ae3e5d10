"""Keeps the caller in touch with a search that runs on Ray."""

import logging
from contextlib import suppress
from dataclasses import replace

from distbb.coordination.coordinator import Coordinator
from distbb.coordination.state import Outcome
from distbb.drivers.ray.connection.session import Session, SessionError
from distbb.drivers.ray.search.messages import Notice, Snapshot, Stop
from distbb.drivers.watch import Watch
from distbb.model.result import Status

_LISTEN = 0.05
_LONGEST_SILENCE = 30.0
_LONGEST_STOP = 1.8  # without a checkpoint to wait for, the last snapshot will do after this


class Monitor:
    """Shows progress, passes on the wish to stop, and keeps the last snapshot in case Ray dies."""

    def __init__(self, session: Session, coordinator: Coordinator, watch: Watch, private: bool) -> None:
        self._session = session
        self._settings = coordinator.settings
        self._watch = watch
        self._private = private
        self._last = Snapshot(coordinator.state, coordinator.progress(watch.now()), 1, (0, 0))
        self._stop: Status | None = None
        self._stopped_at = 0.0

    def wait_for_outcome(self) -> Outcome:
        try:
            return self._await_outcome(showing=True)
        except SessionError as error:
            return self._outcome_from_snapshot(f"Ray failed during the search: {error}")
        except BaseException:  # from the progress callback: the checkpoint is still owed
            with suppress(SessionError):
                self._ask_to_stop("interrupted")
                self._await_outcome(showing=False)
            raise

    def _await_outcome(self, showing: bool) -> Outcome:
        silence = 0.0  # counted, not read off the clock: a suspended job has not been silent
        while silence < _LONGEST_SILENCE:
            self._check_limits()
            message = self._session.receive(_LISTEN)
            silence = silence + _LISTEN if message is None else 0.0
            if isinstance(message, Outcome):
                return message
            if isinstance(message, Notice):
                logging.getLogger("distbb").warning(message.text)
            elif isinstance(message, Snapshot):
                self._note(message, showing)
            elif message is None and self._has_waited_enough():
                return self._outcome_from_snapshot(None)
        raise SessionError(f"the coordinator has not answered for {_LONGEST_SILENCE:.0f} s")

    def _check_limits(self) -> None:
        if self._watch.signal_number:
            self._ask_to_stop("interrupted")
        elif self._settings.time_limit is not None and self._watch.now() >= self._settings.time_limit:
            self._ask_to_stop("time_limit")

    def _ask_to_stop(self, status: Status) -> None:
        if self._stop is None:
            self._stop, self._stopped_at = status, self._watch.now()
            self._session.send(Stop(status))

    def _has_waited_enough(self) -> bool:
        if self._stop is None or self._settings.checkpoint is not None:
            return False
        return self._watch.now() > self._stopped_at + _LONGEST_STOP

    def _note(self, snapshot: Snapshot, showing: bool) -> None:
        self._last = snapshot
        if self._private:
            self._watch.measure_memory(with_children=True)
        else:
            self._watch.measure_memory(elsewhere=snapshot.memory_use)
        if showing and self._watch.progress_is_due and not self._session.has_news:
            self._watch.show(snapshot.progress)

    def _outcome_from_snapshot(self, error: str | None) -> Outcome:
        last = self._last
        return Outcome(
            state=replace(last.state, banked=last.progress.lower_bound),
            stop=self._stop or "interrupted",
            error=error,
            workers=last.searchers,
            history=(last.progress,),
        )
