"""Runs a search for the user, so that there is a result to show however it ends."""

import gc
from collections.abc import Callable
from functools import cache
from importlib import import_module

from distbb.cli import console
from distbb.cli.outputs import Answer
from distbb.cli.progress import showing_progress
from distbb.model.errors import Interrupted, SearchError
from distbb.model.result import Progress

OnProgress = Callable[[Progress], None]


def run_search(
    search: Callable[[OnProgress], Answer], unfinished: Callable[[Interrupted | SearchError], Answer]
) -> tuple[Answer, int]:
    """The answer and the exit code. `unfinished` words the result of a search that was cut short."""
    _load_solver()
    from distbb.precompile.first_run import sharing_first_compile

    try:
        with sharing_first_compile(), showing_progress() as progress:
            return search(progress), 0
    except Interrupted as interruption:
        return unfinished(interruption), 128 + interruption.signal_number
    except SearchError as error:
        console.error(str(error))
        return unfinished(error), 1


@cache
def _load_solver() -> None:
    """Importing numba makes many objects and no garbage, so the collector need never look at them."""
    gc.disable()
    try:
        import_module("distbb.api.solve")
        gc.freeze()
    finally:
        gc.enable()
