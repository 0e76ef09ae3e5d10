"""The caller's side of a running search: its clock, its signals, its progress callback, its memory."""

import ctypes
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType

import psutil

from distbb import jit
from distbb.model.result import Progress

_PROGRESS_INTERVAL = 0.2
_FAMILY_INTERVAL = 1.0  # listing child processes takes milliseconds
_LONGEST_CALLING_OFF = 2.0


class _CompilingCalledOff(BaseException):
    """No `Exception`, which the compiler would take for an error of its own."""


class Watch:
    """`signal_number` is set once Ctrl-C or SIGTERM has asked the search to stop."""

    def __init__(self, on_progress: Callable[[Progress], object] | None = None) -> None:
        self.signal_number: int | None = None
        self.peak_rss_bytes = 0
        self.peak_virtual_bytes = 0
        self._on_progress = on_progress
        self._origin = jit.compile_timer.other_seconds()
        self._next_progress = _PROGRESS_INTERVAL
        self._next_family_count = _FAMILY_INTERVAL
        self._process = psutil.Process()
        self._may_call_off_compiling = False

    def now(self) -> float:
        """Seconds since the solve began. Compiling, which happens once, is not counted."""
        return jit.compile_timer.other_seconds() - self._origin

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

    @property
    def should_call_off_compiling(self) -> bool:
        return bool(self.signal_number) and jit.compile_timer.is_running

    def ending_if_called_off(self) -> suppress:
        """For the body of a thread that `call_off_compiling_in` may be given."""
        return suppress(_CompilingCalledOff)

    def call_off_compiling_in(self, threads: Iterable[threading.Thread]) -> None:
        """Signals reach the main thread alone, and a process that ends inside the compiler may crash."""
        deadline = time.monotonic() + _LONGEST_CALLING_OFF
        while (alive := [each for each in threads if each.is_alive()]) and time.monotonic() < deadline:
            frames = sys._current_frames()
            for thread in alive:
                if thread.ident and _is_in_compiler(frames.get(thread.ident)):
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(thread.ident), ctypes.py_object(_CompilingCalledOff)
                    )
            alive[0].join(0.1)

    def _note_signal(self, number: int, frame: FrameType | None) -> None:
        self.signal_number = self.signal_number or number
        if self._may_call_off_compiling and self.should_call_off_compiling and _is_in_compiler(frame):
            raise _CompilingCalledOff


def _is_in_compiler(frame: FrameType | None) -> bool:
    """Or waiting for it. Another thread may be compiling while this one is in the coordinator's books."""
    callers = traceback.walk_stack(frame) if frame else ()
    return any(caller.f_globals.get("__name__", "").startswith("numba.") for caller, _ in callers)
