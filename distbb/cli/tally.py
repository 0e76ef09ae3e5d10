"""How far a campaign has come: a bar and the runs under way in a terminal, now and then lines in a log."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

from rich.console import Console, Group
from rich.live import Live
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.text import Text

from distbb.campaigns.execute import News
from distbb.campaigns.record import FAILED, LIMITED, SKIPPED, SOLVED, UNFINISHED, Row, outcome
from distbb.campaigns.run import Run
from distbb.cli import console
from distbb.plots import wording

_LOG_INTERVAL = 10.0
_MOST_WARNINGS = 5
_RUNS_SHOWN = 8


class Tally:
    def __init__(self, runs: Mapping[str, Run], stored: Iterable[Row]) -> None:
        self.new = self.given_more_time = 0
        self._runs = runs
        self._outcomes = {row["run_id"]: outcome(row) for row in stored}
        self._counts = Counter(self._outcomes.values())
        self._under_way: dict[str, News] = {}
        self._warned: set[str] = set()
        self._logged_at = time.monotonic()
        self._show: Callable[[], None] = self._log

    @property
    def failed(self) -> int:
        return self._counts[FAILED]

    def __str__(self) -> str:
        names = (SOLVED, LIMITED, SKIPPED, FAILED, UNFINISHED)
        parts = "".join(f", {self._counts[name]:,} {name}" for name in names if self._counts[name])
        return f"{self._done:,} of {len(self._runs):,} runs done{parts}"

    def add(self, row: Row) -> None:
        name, ending = row["run_id"], outcome(row)
        self._under_way.pop(name, None)
        if name in self._outcomes:
            self._counts[self._outcomes[name]] -= 1
        self._outcomes[name] = ending
        self._counts[ending] += 1
        if ending != UNFINISHED:
            self.new += not row.get("more_time")
            self.given_more_time += bool(row.get("more_time"))
        if ending in (FAILED, SKIPPED) and len(self._warned) < _MOST_WARNINGS:
            if row["error"] not in self._warned:
                console.warning(f"{self._runs[name]} {'was ' * (ending == SKIPPED)}{ending}: {row['error']}")
            self._warned.add(row["error"])
        self._show()

    def follow(self, news: News) -> None:
        self._under_way[news.run_id] = news
        self._show()

    @contextmanager
    def showing(self) -> Iterator[None]:
        screen = Console(stderr=True)
        if not (sys.stderr and sys.stderr.isatty() and screen.is_interactive):
            yield
            return
        bar = Progress(BarColumn(bar_width=20), TimeElapsedColumn(), TextColumn("{task.description}"))
        task = bar.add_task("", total=len(self._runs))

        def picture() -> Group:
            bar.update(task, completed=self._done, description=str(self))
            return Group(bar, *(Text(wording.printable(line), no_wrap=True) for line in self._lines()))

        self._show = lambda: None
        with Live(get_renderable=picture, console=screen, transient=True, refresh_per_second=2):
            yield

    @property
    def _done(self) -> int:
        return len(self._outcomes) - self._counts[UNFINISHED]

    def _lines(self) -> Iterator[str]:
        under_way = list(self._under_way.values())
        for news in under_way[:_RUNS_SHOWN]:
            share = (
                "" if news.share_done is None else f", proof about {wording.percent(news.share_done)} done"
            )
            figures = f"gap {wording.percent(news.gap)} after {wording.duration(news.seconds)}{share}"
            yield f"  {self._runs[news.run_id]}: {figures}"
        if others := under_way[_RUNS_SHOWN:]:
            yield f"  and {len(others):,} more, with gaps up to {wording.percent(max(n.gap for n in others))}"

    def _log(self) -> None:
        if time.monotonic() - self._logged_at > _LOG_INTERVAL:
            self._logged_at = time.monotonic()
            for line in (str(self), *self._lines()):
                console.note(line)
