"""The count of a campaign's finished runs: a bar in a terminal, now and then a line in a log."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

from distbb.campaigns.record import FAILED, Row, outcome
from distbb.cli import console

_LOG_INTERVAL = 10.0
_FAILURES_SHOWN = 5


class Tally:
    def __init__(self, total: int, done: Iterable[Row]) -> None:
        self._total = total
        self._counts = Counter(map(outcome, done))
        self._warnings_left = _FAILURES_SHOWN
        self._logged_at = time.monotonic()
        self._show: Callable[[], None] = self._log

    @property
    def failed(self) -> int:
        return self._counts[FAILED]

    def __str__(self) -> str:
        parts = "".join(f", {count:,} {name}" for name, count in sorted(self._counts.items(), reverse=True))
        return f"{self._counts.total():,} of {self._total:,} runs done{parts}"

    def add(self, row: Row) -> None:
        self._counts[outcome(row)] += 1
        if outcome(row) == FAILED and self._warnings_left:
            self._warnings_left -= 1
            console.warning(f"{row['instance']} at k={row['k']} failed: {row['error']}")
        self._show()

    @contextmanager
    def showing(self) -> Iterator[None]:
        screen = Console(stderr=True)
        if not (sys.stderr and sys.stderr.isatty() and screen.is_interactive):
            yield
            return
        columns = BarColumn(bar_width=20), TimeElapsedColumn(), TextColumn("{task.description}")
        with Progress(*columns, console=screen, transient=True, refresh_per_second=2) as bar:
            task = bar.add_task("", total=self._total)
            self._show = lambda: bar.update(task, completed=self._counts.total(), description=str(self))
            self._show()
            yield

    def _log(self) -> None:
        if time.monotonic() - self._logged_at > _LOG_INTERVAL:
            self._logged_at = time.monotonic()
            console.note(str(self))
