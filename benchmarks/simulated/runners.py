"""Workers, as the simulation runs them: a slice at a time, so that orders can reach them in between."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from queue import SimpleQueue
from typing import NamedTuple, Protocol

from distbb.model.job import Solution
from distbb.model.messages import Lease, Report
from distbb.worker.inbox import Inbox, Recall
from distbb.worker.worker import Worker


class Slice(NamedTuple):
    seconds: float
    cover: Solution | None = None  # a better one, found in this slice


Slices = Generator[Slice, None, Report]


class Runner(Protocol):
    """A worker, or a stand-in, that runs a whole lease at once and hears nothing meanwhile."""

    def run(self, lease: Lease) -> Report: ...


class SlicedRunner(ABC):
    @abstractmethod
    def slices(self, lease: Lease) -> Slices: ...

    @abstractmethod
    def receive(self, order: Recall | Solution) -> None: ...


class InOneSlice(SlicedRunner):
    def __init__(self, runner: Runner, pace: float) -> None:
        self._runner, self._pace = runner, pace

    def slices(self, lease: Lease) -> Slices:
        report = self._runner.run(lease)
        yield Slice(report.findings.work * self._pace)
        return report

    def receive(self, order: Recall | Solution) -> None:
        """Too late: the lease has been run."""


class SlicedWorker(SlicedRunner):
    """A real worker, on a thread that runs only when it is its turn. That thread's `clock` times a slice."""

    def __init__(self, worker: Worker, clock: Callable[[], float]) -> None:
        self._inbox = Inbox(worker)
        self._clock = clock

    def receive(self, order: Recall | Solution) -> None:
        self._inbox.put(order)

    def slices(self, lease: Lease) -> Slices:
        turns: SimpleQueue[bool] = SimpleQueue()
        results: SimpleQueue[Slice | Report | BaseException] = SimpleQueue()
        self._inbox.put(lease.best)
        thread = threading.Thread(target=self._run, args=(lease, turns, results), daemon=True)
        thread.start()
        try:
            while isinstance(result := results.get(), Slice):
                yield result
                turns.put(True)
        finally:
            turns.put(False)
            thread.join()
        if isinstance(result, BaseException):
            raise result
        return result

    def _run(
        self, lease: Lease, turns: SimpleQueue[bool], results: SimpleQueue[Slice | Report | BaseException]
    ) -> None:
        began, is_wanted = self._clock(), True

        def end_slice() -> bool:
            nonlocal began, is_wanted
            results.put(Slice(self._clock() - began, self._inbox.unshared_cover()))
            is_wanted = is_wanted and turns.get()
            began = self._clock()
            return is_wanted and not self._inbox.is_cancelled(lease)

        try:
            report = self._inbox.worker.run(lease, end_slice)
            end_slice()
            results.put(report)
        except BaseException as error:
            results.put(error)
