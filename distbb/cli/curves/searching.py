"""A search for each k of a range, from the cover of the one before."""

import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from types import FrameType
from typing import Any

from distbb.cli import console
from distbb.cli.curves.answers import Answers, extended
from distbb.cli.curves.ranges import checkpoint_for
from distbb.cli.curves.summary import latest
from distbb.cli.instance import Instance
from distbb.cli.progress import QUIET_SECONDS
from distbb.cli.searching import Question, run_search


def run_range(question: Question, instance: Instance, arguments: Mapping[str, Any]) -> tuple[Answers, int]:
    """The answers and the exit code. Once there is an answer, no failure may lose it."""
    answers, code = None, 0
    with _terminating_like_ctrl_c() as terminated:
        try:
            for k in arguments["k"]:
                answer, code = run_search(question, instance, _arguments_for(k, arguments, answers))
                answers = extended(answers, k, answer)
                if code:
                    break
                if sum(entry.seconds for entry in answers.curve.entries) > QUIET_SECONDS:
                    console.note(latest(answers.curve))
        except (Exception, KeyboardInterrupt) as error:
            if answers is None and terminated:
                raise SystemExit(128 + signal.SIGTERM) from None
            if answers is None:
                raise
            code = 128 + signal.SIGINT if isinstance(error, KeyboardInterrupt) else 1
            if code == 1:
                console.error(f"k={k} failed: {str(error) or type(error).__name__}")
    assert answers is not None
    return answers, 128 + signal.SIGTERM if terminated else code


def _arguments_for(k: int, arguments: Mapping[str, Any], answers: Answers | None) -> dict[str, Any]:
    own = {**arguments, "k": k}
    if checkpoint := own.get("checkpoint"):
        own["checkpoint"] = replace(checkpoint, path=checkpoint_for(k, checkpoint.path))
    return own if answers is None else own | {"start": answers.best.result}


@contextmanager
def _terminating_like_ctrl_c() -> Iterator[list[int]]:
    """A search catches SIGTERM itself, but between two searches it would end the process at once."""
    received: list[int] = []

    def interrupt(number: int, frame: FrameType | None) -> None:
        received.append(number)
        on_ctrl_c = signal.getsignal(signal.SIGINT)
        (on_ctrl_c if callable(on_ctrl_c) else signal.default_int_handler)(number, frame)

    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
        yield received
        return
    signal.signal(signal.SIGTERM, interrupt)
    try:
        yield received
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
