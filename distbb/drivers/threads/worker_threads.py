"""Workers that share the coordinator under one lock. Their kernels run without the GIL."""

import contextvars
import logging
import threading
import time
from collections.abc import Callable

from distbb.coordination.coordinator import Coordinator
from distbb.coordination.hub import Hub
from distbb.drivers.threads.throttle import Usage, runnable_seconds
from distbb.drivers.watch import Watch
from distbb.model.job import Problem
from distbb.model.messages import Lease
from distbb.model.result import Progress
from distbb.worker.inbox import Inbox
from distbb.worker.worker import Worker

CALLER = "thread-0"
_FIRST_NUMBER = 2**20  # beyond those of Ray's workers, whose local searches would otherwise be the same


class WorkerThreads:
    """The calling thread is the worker `CALLER`, and it alone uses what has no underscore, `run` apart."""

    def __init__(self, problem: Problem, coordinator: Coordinator, watch: Watch) -> None:
        self.has_ended = False
        self._problem = problem
        self._coordinator = coordinator
        self._watch = watch
        self._lock = threading.Lock()
        self._hub = Hub(coordinator)
        self._inboxes = {CALLER: Inbox(Worker(problem, coordinator.settings, coordinator.state.best))}
        self._threads: dict[str, threading.Thread] = {}
        self._wanted = {CALLER}
        self._most = 2**62  # falls when memory or threads run out
        self._error: Exception | None = None
        self._is_abandoned = False
        self._leased_seconds = 0.0
        self._last_change = time.monotonic()
        self._hub.add(CALLER)

    def tick(self) -> float:
        """Keeps the limits, and returns the time. A thread cannot be replaced, so no lease runs out."""
        with self._lock:
            now = self._watch.now()
            for lease in self._hub.leases.values():
                self._coordinator.renew(lease.id, now)
            self._coordinator.tick(now)
            if self._watch.signal_number:
                self._coordinator.stop("interrupted")
            self._deliver()
        return now

    def progress(self) -> Progress:
        with self._lock:
            return self._coordinator.progress(self._watch.now())

    def usage(self) -> Usage:
        threads = [threading.current_thread(), *self._threads.values()]
        return Usage(self._leased_seconds, sum(map(runnable_seconds, threads)))

    def resize(self, count: int) -> None:
        """A thread that is no longer wanted ends its lease, and keeps what it has learned."""
        if (count := min(count, self._most)) == len(self._wanted):
            return
        names = [f"thread-{number}" for number in range(count)]
        while len(self._inboxes) < min(count, self._most):
            self._start(len(self._inboxes))
        with self._lock:
            self._wanted = set(names[: self._most])
            for name in self._inboxes:
                if name in self._wanted and name not in self._hub:
                    self._hub.add(name)
                elif name not in self._wanted and name not in self._hub.leases:
                    self._hub.remove(name)
            self._deliver()

    def next_lease(self, name: str, timeout: float | None = None) -> Lease | None:
        return self._inboxes[name].next_lease(timeout)

    def run(self, name: str, lease: Lease, supervise: Callable[[], bool] = lambda: True) -> None:
        inbox = self._inboxes[name]

        def keep_going() -> bool:
            if cover := inbox.unshared_cover():
                self._change(lambda: self._coordinator.offer(cover, self._watch.now()))
            return supervise() and not inbox.is_cancelled(lease)

        def settle() -> None:
            self._hub.accept(name, report, self._watch.now())
            if name not in self._wanted:
                self._hub.remove(name)

        report = inbox.worker.run(lease, keep_going)
        self._change(settle)

    def close(self) -> None:
        """Collects the reports. A thread that is compiling is waited for, unless a signal has come."""
        self._change(self._hub.drain)
        for name, thread in self._threads.items():
            self._inboxes[name].wake()
            while thread.is_alive() and not self._watch.should_call_off_compiling:
                thread.join(0.05)
        with self._lock:
            self._is_abandoned = True
            for name, inbox in self._inboxes.items():
                self._hub.remove(name)
                inbox.wake()
        self._watch.call_off_compiling_in(self._threads.values())
        if self._error:
            raise self._error

    def _start(self, number: int) -> None:
        name, coordinator = f"thread-{number}", self._coordinator
        settings, best = coordinator.settings_for_newcomer, coordinator.state.best
        self._inboxes[name] = Inbox(Worker(self._problem, settings, best, _FIRST_NUMBER + number))
        context = contextvars.copy_context()  # holds numpy's error state
        thread = threading.Thread(None, context.run, f"distbb-{name}", (self._serve, name), daemon=True)
        try:
            thread.start()
        except RuntimeError as error:
            del self._inboxes[name]
            self._most = number
            logging.getLogger("distbb").warning("going on with %d threads: %s", number, error)
        else:
            self._threads[name] = thread

    def _serve(self, name: str) -> None:
        try:
            with self._watch.ending_if_called_off():
                while lease := self.next_lease(name):
                    self.run(name, lease)
        except MemoryError:
            logging.getLogger("distbb").warning("a thread ran out of memory; another takes over its work")
            self._most = min(self._most, list(self._inboxes).index(name))
            self._change(lambda: self._hub.remove(name, blame=True))
        except Exception as error:
            self._error = error
            self._change(lambda: self._coordinator.fail(repr(self._error)))

    def _change(self, change: Callable[[], object]) -> None:
        if not self._is_abandoned:  # a thread that is called off must not be holding the lock
            with self._lock:
                if not self._is_abandoned:
                    self._count_leased_time()
                    change()
                    self._deliver()

    def _deliver(self) -> None:
        self._count_leased_time()
        for name, order in self._hub.orders(self._watch.now()):
            self._inboxes[name].put(order)
        if not self.has_ended and self._coordinator.finished:
            self.has_ended = True
            self._inboxes[CALLER].wake()

    def _count_leased_time(self) -> None:
        before, self._last_change = self._last_change, time.monotonic()
        self._leased_seconds += len(self._hub.leases) * (self._last_change - before)
