"""Questions that are asked again until the answer can be used."""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from distbb.cli import console
from distbb.model import checks
from distbb.model.errors import InputError

Value = TypeVar("Value")


def allow_editing() -> None:
    """Lets the arrow keys move in an answer and recall earlier ones."""
    if sys.stdin.isatty():
        with suppress(ImportError):
            import readline  # noqa: F401


def ask(question: str, parse: Callable[[str], Value], default: str = "") -> Value:
    """`parse` raises InputError at a bad answer. At the end of the input this raises EOFError."""
    while True:
        answer = input(f"{question} [{default}]: " if default else f"{question}: ").strip()
        try:
            return parse(answer or default)
        except InputError as error:
            console.error(str(error))


def ask_choice(question: str, choices: Sequence[str], default: str | None = None) -> str:
    """A choice may be given by its name or its number. The default is the first, unless given."""
    by_number = {str(number): choice for number, choice in enumerate(choices, 1)}

    def parse(answer: str) -> str:
        choice = by_number.get(answer, answer.lower())
        checks.one_of("the answer", choice, choices)
        return choice

    listing = ", ".join(f"{number} {choice}" for number, choice in by_number.items())
    console.say(f"{question}: {listing}")
    return ask("Your choice", parse, default or choices[0])


def ask_whole_number(question: str, least: int, default: str = "") -> int:
    return ask(question, lambda text: checks.whole_number("the answer", _number(text, int), least), default)


def ask_share(question: str, least: float, default: float) -> float:
    return ask(
        question, lambda text: checks.number("the answer", _number(text, float), least, 1), repr(default)
    )


def _number(text: str, kind: type[int] | type[float]) -> object:
    """Text that is no number stays as it is, for the check to quote."""
    try:
        return kind(text)
    except ValueError:
        return text
