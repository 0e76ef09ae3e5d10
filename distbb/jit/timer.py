"""The time spent compiling, which no limit counts."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

_NOTICE = "compiling the kernels; later runs load them from a cache, which `distbb compile` fills"


class _CompileTimer(event.Listener):  # type: ignore[misc]
    """Adds up the time spent compiling distbb's kernels, and says so in the log when it begins."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self.when_first_running: list[Callable[[], None]] = []
        self._depth = 0
        self._began = 0.0

    @property
    def is_running(self) -> bool:
        return self._depth > 0

    def other_seconds(self) -> float:
        """A clock that stands still while any thread compiles."""
        return (self._began if self.is_running else time.monotonic()) - self.seconds

    @contextmanager
    def running(self) -> Iterator[None]:
        try:
            self._enter()
            yield
        finally:
            self._leave()

    def on_start(self, compilation: Any) -> None:
        if _is_kernel(compilation):
            self._enter()

    def on_end(self, compilation: Any) -> None:
        if _is_kernel(compilation):
            self._leave()

    def _enter(self) -> None:
        is_first = not self._began
        if not self.is_running:
            self._began = time.monotonic()
        self._depth += 1
        if is_first:
            logging.getLogger("distbb").info(_NOTICE)
            for call in self.when_first_running:
                call()

    def _leave(self) -> None:
        if self._depth == 1:
            now = time.monotonic()
            self.seconds, self._began = self.seconds + now - self._began, now
        self._depth -= 1


def _is_kernel(compilation: Any) -> bool:
    return str(compilation.data["dispatcher"].py_func.__module__).startswith("distbb.")


compile_timer = _CompileTimer()
event.register("numba:compile", compile_timer)
