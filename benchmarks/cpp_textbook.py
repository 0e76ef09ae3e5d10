"""The textbook branch and bound in C++, as a peer."""

import json
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from distbb.model.arrays import Floats

SOURCE = Path(__file__).with_name("textbook.cpp")


class Attempt(NamedTuple):
    objective: float
    nodes: int
    seconds: float
    finished: bool


@contextmanager
def compiled() -> Iterator[Callable[[Floats, int, str, float], Attempt]]:
    """Gives a function of the points, k, the objective and a time limit."""
    with tempfile.TemporaryDirectory() as folder:
        program, table = Path(folder, "textbook"), Path(folder, "points.csv")
        subprocess.run(["g++", "-O3", "-march=native", "-ffast-math", "-o", program, SOURCE], check=True)

        def solve(points: Floats, k: int, objective: str, time_limit: float) -> Attempt:
            np.savetxt(table, points, delimiter=",", fmt="%.17g")
            printed = subprocess.check_output([program, table, str(k), objective, str(time_limit)])
            return Attempt(**json.loads(printed))

        yield solve
