"""Tells a worker that is slow from one that is frozen."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

HEARTBEAT_INTERVAL = 4.0
_LONGEST_SLICE = 600.0  # seconds; a kernel call that lasts this long is taken to be stuck


class Heartbeat:
    """Renews a long lease for as long as the thread that made it gets processor time.

    So compiling, or one long call into a library, is no freeze; a deadlock or a stopped process is.
    """

    def __init__(self, renew: Callable[[int], object]) -> None:
        self._renew = renew
        self._lease_id: int | None = None
        self._last_slice = time.monotonic()
        self._processor_time = _processor_clock()
        threading.Thread(target=self._beat, name="distbb-heartbeat", daemon=True).start()

    @contextmanager
    def renewing(self, lease_id: int) -> Iterator[None]:
        self.note_slice()
        self._lease_id = lease_id
        try:
            yield
        finally:
            self._lease_id = None

    def note_slice(self) -> None:
        self._last_slice = time.monotonic()

    def _beat(self) -> None:
        while True:
            lease_id, used = self._lease_id, self._processor_time()
            time.sleep(HEARTBEAT_INTERVAL)
            if lease_id is None or lease_id != self._lease_id:
                continue
            if self._processor_time() > used and time.monotonic() - self._last_slice < _LONGEST_SLICE:
                self._renew(lease_id)


def _processor_clock() -> Callable[[], float]:
    """The calling thread's processor clock, in a form that another thread can read."""
    if hasattr(time, "pthread_getcpuclockid"):
        return partial(time.clock_gettime, time.pthread_getcpuclockid(threading.get_ident()))
    return time.process_time
