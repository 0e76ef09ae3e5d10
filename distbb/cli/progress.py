"""The state of a long search on standard error: redrawn in a terminal, line by line in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from distbb.cli import console
from distbb.model.result import Progress, relative_gap
from distbb.plots import wording

QUIET_SECONDS = 1.0
_LONGEST_SILENCE = 60.0
_ROW = "{:>13} {:>10} {:>12} {:>12} {:>8} {:>8} {:>11}"  # 80 characters
_DIGITS = 7


@contextmanager
def showing_progress() -> Iterator[Callable[[Progress], None]]:
    with ExitStack() as stack:
        yield _live(stack) if _can_redraw() else _Log()


def _can_redraw() -> bool:
    if sys.stderr is None or not sys.stderr.isatty():
        return False
    from rich.console import Console

    return Console(stderr=True).is_interactive


def _live(stack: ExitStack) -> Callable[[Progress], None]:
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    live = Live(console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False)

    def show(progress: Progress) -> None:
        if progress.seconds < QUIET_SECONDS:
            return
        if not live.is_started:
            stack.enter_context(live)
        live.update(
            Text.assemble((_header(progress), "dim"), "\n", _row(progress), no_wrap=True), refresh=True
        )

    return show


class _Log:
    """The lines come ever further apart, up to a minute, so that a run of days leaves a readable log."""

    def __init__(self) -> None:
        self._due = QUIET_SECONDS

    def __call__(self, progress: Progress) -> None:
        if progress.seconds < self._due:
            return
        if self._due == QUIET_SECONDS:
            console.note(_header(progress))
        console.note(_row(progress))
        self._due = progress.seconds + min(max(progress.seconds / 2, 1.0), _LONGEST_SILENCE)


def _header(progress: Progress) -> str:
    ends = ("bound", "best") if progress.bracket is None else ("at least", "at most")
    return _ROW.format("nodes", "open", *ends, "gap", "done", "time")


def _row(progress: Progress) -> str:
    least, most = progress.bracket or (progress.lower_bound, progress.objective)
    return _ROW.format(
        f"{progress.nodes:,}",
        f"{progress.open_nodes:,}",
        f"{wording.down(least, _DIGITS):.{_DIGITS}g}",
        f"{wording.up(most, _DIGITS):.{_DIGITS}g}",
        wording.percent(relative_gap(least, most)),
        "-" if progress.share_done is None else wording.share_done(progress.share_done),
        wording.duration(progress.seconds),
    )
