"""Ctrl-C and SIGTERM ask a campaign to stop, so that the runs under way can be saved first."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Stop:
    signal_number: int | None = None

    def __bool__(self) -> bool:
        return self.signal_number is not None

    def ask(self, number: int, _frame: object = None) -> None:
        """A second Ctrl-C does not wait."""
        if self and number == signal.SIGINT:
            raise KeyboardInterrupt
        self.signal_number = self.signal_number or number

    @contextmanager
    def on_signals(self) -> Iterator["Stop"]:
        is_main = threading.current_thread() is threading.main_thread()
        wanted = [signal.SIGTERM] * is_main
        if is_main and signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:  # as in a background job
            wanted.append(signal.SIGINT)
        previous = {number: signal.signal(number, self.ask) for number in wanted}
        try:
            yield self
        finally:
            for number, handler in previous.items():
                signal.signal(number, signal.SIG_DFL if handler is None else handler)
