"""`distbb menu`."""

import sys
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any, get_args

import typer

from distbb.cli import console, outputs
from distbb.cli.answer import Answer
from distbb.cli.instance import Instance
from distbb.cli.menu_points import Source, ask_points, path_from
from distbb.cli.questions import allow_editing, ask, ask_choice, ask_share, ask_whole_number
from distbb.cli.searching import run_search
from distbb.cli.summary import summarize
from distbb.model.errors import InputError
from distbb.model.options import BallMethod, Strategy, Traversal
from distbb.model.result import AREA_GAP, OPTIMAL_GAP, Objective

_DEFAULTS = {"objective": "max", "gap": OPTIMAL_GAP} | {each.name: each.default for each in fields(Strategy)}


def menu() -> None:
    """Be asked for the points and the settings, and learn the command that does the same."""
    if sys.stdin is None or sys.stdout is None:
        raise InputError("the menu needs standard input and output, and one of them is closed")
    allow_editing()
    console.say("Enter takes the answer in brackets. Ctrl-C leaves.")
    try:
        while _round():
            console.say("")
    except EOFError:
        console.say("")
        raise InputError("the input ended before the questions did") from None
    except KeyboardInterrupt:
        console.say("")
        raise


def _round() -> bool:
    """One problem from its points to its result. Returns whether the user wants another."""
    source = ask_points()
    k = ask_whole_number("Number of balls, k", 1)
    is_area = source.dataset.area is not None
    settings = {"objective": "max", "gap": _ask_gap(AREA_GAP)} if is_area else _ask_settings()
    console.say(f"\nThe same as a command:\n  {source.command(['-k', str(k), *_as_flags(settings)])}\n")
    objective, gap = settings.pop("objective"), settings.pop("gap")
    instance = Instance(source.dataset, metric=source.dataset.metric or "euclidean")
    arguments = {"k": k, "objective": objective, "gap": gap, "strategy": Strategy(**settings)}
    answer, code = run_search("solve", instance, arguments)
    console.say(summarize(answer) + "\n")
    again = _offer_to_save(answer, source, ["save", "quit"] if code else ["save", "start over", "quit"])
    if code:
        raise typer.Exit(code)
    return again


def _ask_settings() -> dict[str, Any]:
    settings: dict[str, Any] = {
        "objective": ask_choice("Minimise the largest radius or the sum of radii", get_args(Objective)),
        "traversal": ask_choice("Traversal", get_args(Traversal)),
        "ball": ask_choice("Ball method", get_args(BallMethod)),
    }
    if settings["ball"] != "active-set":
        settings["epsilon"] = ask_share("Accuracy of each ball, epsilon", 1e-9, Strategy.epsilon)
    settings["gap"] = _ask_gap(OPTIMAL_GAP)
    return settings


def _ask_gap(default: float) -> float:
    return ask_share("Tolerance, as a share of the optimum", 0, default)


def _as_flags(settings: dict[str, Any]) -> list[str]:
    changed = {name: value for name, value in settings.items() if value != _DEFAULTS[name]}
    return [word for name, value in changed.items() for word in (f"--{name}", str(value))]


def _offer_to_save(answer: Answer, source: Source, choices: list[str]) -> bool:
    """Returns whether to start over."""
    try:
        while (choice := ask_choice("Next", choices, default="quit")) == "save":
            ask(
                "Save as (.json, .csv, .parquet or .xlsx)",
                partial(_save, answer, source),
                default="result.json",
            )
    except EOFError:
        console.say("")
        return False
    return choice == "start over"


def _save(answer: Answer, source: Source, name: str) -> None:
    path = path_from(name)
    outputs.Outputs(paths=[path]).check(inputs=[source.file])
    if Path(path).exists() and ask_choice("Replace the file of that name", ["no", "yes"]) == "no":
        return
    outputs.write(path, answer)
