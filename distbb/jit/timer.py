"""The time spent compiling, which no limit counts."""

import logging
import time
from typing import Any

from numba.core import event


class _CompileTimer(event.Listener):  # type: ignore[misc]
    """Adds up the time spent compiling distbb's kernels, and says so in the log when it begins."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._outermost: object = None
        self._began = 0.0

    @property
    def is_running(self) -> bool:
        return self._outermost is not None

    def on_start(self, compilation: Any) -> None:
        dispatcher = compilation.data["dispatcher"]
        if self._outermost is None and str(dispatcher.py_func.__module__).startswith("distbb."):
            if not self._began:
                logging.getLogger("distbb").info("compiling the kernels; later runs load them from a cache")
            self._outermost, self._began = dispatcher, time.monotonic()

    def on_end(self, compilation: Any) -> None:
        if compilation.data["dispatcher"] is self._outermost:
            self._outermost = None
            self.seconds += time.monotonic() - self._began


compile_timer = _CompileTimer()
event.register("numba:compile", compile_timer)
