"""How many threads are worth running. Between its kernels a worker needs the GIL, and some need it a lot."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from distbb import jit

_WINDOW = 0.25
_CROWDED = 0.6  # threads that run for less of their leases than this only get in one another's way
_ROOMY = 0.8


class Usage(NamedTuple):
    """Seconds so far, over all the threads: with a lease, and not blocked."""

    leased: float
    runnable: float


class Throttle:
    """Begins with every thread. `lost_seconds` is how much sooner processes would have come this far."""

    def __init__(self, most: int) -> None:
        self.lost_seconds = 0.0
        self._most = self._count = most
        self._last: tuple[float, float, Usage] | None = None

    def count(self, now: float, measure: Callable[[], Usage]) -> int:
        if self._last is None or now >= self._last[0] + _WINDOW:
            last, usage = self._last, measure()
            self._last = now, jit.compile_timer.seconds, usage
            # Threads also wait for the compiler, but only once.
            if last and last[1] == jit.compile_timer.seconds and usage.leased > last[2].leased:
                running = (usage.runnable - last[2].runnable) / (usage.leased - last[2].leased)
                self._adjust(now - last[0], min(max(running, 0.0), 1.0))
        return self._count

    def _adjust(self, seconds: float, running: float) -> None:
        self.lost_seconds += seconds * (1 - running * self._count / self._most)
        if running < _CROWDED:
            self._count = max(math.ceil(running * self._count / _ROOMY), 2)
        elif running > _ROOMY:
            self._count = min(math.ceil(1.5 * self._count), self._most)


def runnable_seconds(thread: threading.Thread) -> float:
    """On a core or waiting for one, which is no fault of the GIL's. Outside Linux, only the first."""
    with suppress(OSError, ValueError):
        running, waiting, *_ = Path(f"/proc/self/task/{thread.native_id}/schedstat").read_text().split()
        if int(running):
            return (int(running) + int(waiting)) / 1e9
    return time.process_time() if thread is threading.current_thread() else 0.0
