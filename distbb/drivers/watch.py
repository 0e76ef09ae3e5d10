"""The caller's side of a running search: its clock, its signals, its progress callback, its memory."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

import psutil

from distbb import jit
from distbb.model.result import Progress

_PROGRESS_INTERVAL = 0.2
_FAMILY_INTERVAL = 1.0  # listing child processes takes milliseconds


class _CompilingCalledOff(BaseException):
    """No `Exception`, which the compiler would take for an error of its own."""


class Watch:
    """`signal_number` is set once Ctrl-C or SIGTERM has asked the search to stop."""

    def __init__(self, on_progress: Callable[[Progress], object] | None = None) -> None:
        self.signal_number: int | None = None
        self.peak_rss_bytes = 0
        self.peak_virtual_bytes = 0
        self._on_progress = on_progress
        self._origin = _uncompiled_time()
        self._next_progress = _PROGRESS_INTERVAL
        self._next_family_count = _FAMILY_INTERVAL
        self._process = psutil.Process()
        self._may_call_off_compiling = False

    def now(self) -> float:
        """Seconds since the solve began. Compiling, which happens once, is not counted."""
        return _uncompiled_time() - self._origin

    @property
    def progress_is_due(self) -> bool:
        return self.now() >= self._next_progress

    def show(self, progress: Progress) -> None:
        self._next_progress = self.now() + _PROGRESS_INTERVAL
        if self._on_progress:
            self._on_progress(progress)

    def measure_memory(self, with_children: bool = False, elsewhere: tuple[int, int] = (0, 0)) -> None:
        """`elsewhere` is the resident and virtual memory of workers that are no children of ours."""
        processes = [self._process]
        if with_children:
            if self.now() < self._next_family_count:
                return
            self._next_family_count = self.now() + _FAMILY_INTERVAL
            processes += self._process.children(recursive=True)
        rss, virtual = elsewhere
        for process in processes:
            with suppress(psutil.Error):
                memory = process.memory_info()
                rss, virtual = rss + memory.rss, virtual + memory.vms
        self.peak_rss_bytes = max(self.peak_rss_bytes, rss)
        self.peak_virtual_bytes = max(self.peak_virtual_bytes, virtual)

    @contextmanager
    def catching_signals(self, terminate_too: bool) -> Iterator[None]:
        """Turns a signal into a request, so that it cannot land between two entries in the books.

        A handler of the caller's own for SIGTERM is set aside only with `terminate_too`.
        """
        terminate_too = terminate_too or signal.getsignal(signal.SIGTERM) is signal.SIG_DFL
        wanted = [signal.SIGINT, signal.SIGTERM] if terminate_too else [signal.SIGINT]
        if threading.current_thread() is not threading.main_thread():
            wanted = []
        previous = {
            number: signal.signal(number, self._note_signal)
            for number in wanted
            if signal.getsignal(number) not in (signal.SIG_IGN, None)
        }
        try:
            yield
        finally:
            for number, handler in previous.items():
                signal.signal(number, handler)

    @contextmanager
    def calling_off_compiling(self) -> Iterator[None]:
        """A signal that arrives while a kernel compiles ends the block at once."""
        with suppress(_CompilingCalledOff):
            self._may_call_off_compiling = True
            try:
                yield
            finally:
                self._may_call_off_compiling = False

    def _note_signal(self, number: int, _frame: FrameType | None) -> None:
        self.signal_number = self.signal_number or number
        if self._may_call_off_compiling and jit.compile_timer.is_running:
            raise _CompilingCalledOff


def _uncompiled_time() -> float:
    return time.monotonic() - jit.compile_timer.seconds
