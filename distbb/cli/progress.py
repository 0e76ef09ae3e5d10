"""The state of a long search on standard error: redrawn in a terminal, line by line in a log."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from distbb.cli import console
from distbb.model.result import Progress
from distbb.plots import wording

_QUIET_SECONDS = 1.0
_LONGEST_SILENCE = 60.0
_ROW = "{:>14} {:>11} {:>13} {:>13} {:>9} {:>11}"
_HEADER = _ROW.format("nodes", "open", "bound", "best", "gap", "time")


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
        if progress.seconds < _QUIET_SECONDS:
            return
        if not live.is_started:
            stack.enter_context(live)
        live.update(Text.assemble((_HEADER, "dim"), "\n", _row(progress), no_wrap=True), refresh=True)

    return show


class _Log:
    """The lines come ever further apart, up to a minute, so that a run of days leaves a readable log."""

    def __init__(self) -> None:
        self._due = _QUIET_SECONDS

    def __call__(self, progress: Progress) -> None:
        if progress.seconds < self._due:
            return
        if self._due == _QUIET_SECONDS:
            console.note(_HEADER)
        console.note(_row(progress))
        self._due = progress.seconds + min(max(progress.seconds / 2, 1.0), _LONGEST_SILENCE)


def _row(progress: Progress) -> str:
    return _ROW.format(
        f"{progress.nodes:,}",
        f"{progress.open_nodes:,}",
        f"{progress.lower_bound:.7g}",
        f"{progress.objective:.7g}",
        wording.percent(progress.gap),
        wording.duration(progress.seconds),
    )
