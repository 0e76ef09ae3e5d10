"""Runs a search for the user, so that there is a result to show however it ends."""

import gc
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from typing import Any, Literal

import distbb
from distbb.cli import console
from distbb.cli.answer import Answer
from distbb.cli.instance import Instance
from distbb.cli.progress import showing_progress
from distbb.model.errors import Interrupted, SearchError

Question = Literal["solve", "fewest", "most"]


def run_search(question: Question, instance: Instance, arguments: Mapping[str, Any]) -> tuple[Answer, int]:
    """The answer and the exit code. The arguments are those of the library's function of that name."""
    _load_solver()
    from distbb.precompile.first_run import sharing_first_compile

    search, points = getattr(distbb, question), instance.dataset.demand
    given = {**instance.arguments(), **arguments}
    try:
        with instance.naming_points(), sharing_first_compile(), showing_progress() as progress:
            return Answer(search(points, progress=progress, **given), instance), 0
    except (Interrupted, SearchError) as ending:
        answer = Answer(ending.fewest or ending.most or ending.result, instance)
        if isinstance(ending, Interrupted):
            return answer, 128 + ending.signal_number
        console.error(str(ending))
        return answer, 1


@cache
def _load_solver() -> None:
    """Importing numba makes many objects and no garbage, so the collector need never look at them."""
    gc.disable()
    try:
        import_module("distbb.api.solve")
        gc.freeze()
    finally:
        gc.enable()
