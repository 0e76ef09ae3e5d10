"""SIGTERM stops a campaign as Ctrl-C does."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn


class Terminated(KeyboardInterrupt):
    signal_number = signal.SIGTERM


@contextmanager
def raising_on_sigterm() -> Iterator[None]:
    def stop(*_: object) -> NoReturn:
        raise Terminated

    with _handling_sigterm(stop):
        yield


@contextmanager
def deferring_sigterm() -> Iterator[Callable[[], None]]:
    """Yields a function that raises once the signal has come. Raising inside a kernel would crash it."""
    arrivals: list[object] = []

    def deliver() -> None:
        if arrivals:
            raise Terminated

    with _handling_sigterm(lambda number, _: arrivals.append(number)):
        yield deliver
    deliver()


@contextmanager
def _handling_sigterm(handler: Callable[[int, object], None]) -> Iterator[None]:
    previous = signal.signal(signal.SIGTERM, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
