"""The three ways in which `distbb menu` gets its points."""

import math
import os
import re
import shlex
from dataclasses import dataclass

import numpy as np

import distbb
from distbb import files
from distbb.cli import console
from distbb.cli.inputs import read_dataset
from distbb.cli.questions import ask, ask_choice, ask_whole_number
from distbb.model.arrays import Floats
from distbb.model.errors import InputError


@dataclass(frozen=True)
class Source:
    """Points, and how a command line gets the same: from `file`, or through the command `feed`."""

    dataset: files.Dataset
    file: str = "-"
    feed: tuple[str, ...] = ()

    def command(self, flags: list[str]) -> str:
        solve = shlex.join(["distbb", "solve", self.file, *flags])
        return f"{shlex.join(self.feed)} | {solve}" if self.feed else solve


def ask_points() -> Source:
    ways = {"typed": _typed, "file": lambda: ask("File", _read), "random": _random}
    while True:
        try:
            return ways[ask_choice("Points", list(ways))]()
        except InputError as error:
            console.error(str(error))


def path_from(answer: str) -> str:
    """A path as a shell would take it, and that no command takes for a flag."""
    if not answer or "\0" in answer:
        raise InputError("the answer must be the name of a file")
    path = os.path.expanduser(answer)  # noqa: PTH111 - Path.expanduser raises for an unknown user
    return f"./{path}" if path.startswith("-") else path


def _read(answer: str) -> Source:
    path = path_from(answer)
    return Source(read_dataset(path, files.ReadOptions(takes_area=True)), file=path)


def _typed() -> Source:
    console.say("Type a point on each line, such as 1.5 2. An empty line ends the list.")
    rows: list[list[float]] = []
    while row := ask(f"Point {len(rows) + 1}", lambda answer: _next_row(answer, rows)):
        rows.append(row)
    lines = (" ".join(map(repr, row)) for row in rows)
    return Source(_dataset(np.array(rows)), feed=("printf", r"%s\n", *lines))


def _next_row(answer: str, rows: list[list[float]]) -> list[float]:
    if not answer and rows:
        return []
    if re.search(r"\d,\d", answer) and re.search(r"\d[\s;]+[-+]?\d", answer):
        raise InputError("write decimals with a point, such as 1.5 2")
    try:
        row = [float(word) for word in re.split(r"[\s,;]+", answer.strip("()[] "))]
    except ValueError:
        raise InputError(f"a point must be numbers with spaces between them, not {answer!r}") from None
    if not all(map(math.isfinite, row)):
        raise InputError(f"coordinates must be finite, not {answer!r}")
    if rows and len(row) != len(rows[0]):
        raise InputError(f"each point needs as many coordinates as the first, {len(rows[0])}, not {len(row)}")
    return row


def _random() -> Source:
    m = ask_whole_number("How many points", 1, default="100")
    n = ask_whole_number("How many dimensions", 1, default="2")
    seed = ask_whole_number("Seed", 0, default="0")
    feed = ("distbb", "generate", "uniform", "-m", str(m), "-n", str(n), "--seed", str(seed))
    return Source(_dataset(distbb.generate("uniform", m=m, n=n, seed=seed)), feed=feed)


def _dataset(points: Floats) -> files.Dataset:
    return files.Dataset(points=points, names=tuple(f"x{axis + 1}" for axis in range(points.shape[1])))
