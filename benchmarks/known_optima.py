"""Problems whose optima are known.

DATA/optima.csv has the columns file, columns, k, objective and optimum.
"""

import csv
from collections.abc import Sequence
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

import distbb
from distbb.model.arrays import Floats
from distbb.model.result import Objective


class Known(NamedTuple):
    path: Path
    columns: str | None
    k: int
    objective: Objective
    optimum: float

    def __str__(self) -> str:
        return f"{self.path.name} k={self.k} {self.objective}"

    def points(self) -> Floats:
        return distbb.read_points(self.path, columns=self.columns)


def matching(data: Path, patterns: Sequence[str]) -> list[Known]:
    problems = [
        Known(
            data / row["file"], row["columns"] or None, int(row["k"]), row["objective"], float(row["optimum"])
        )
        for row in _rows(data / "optima.csv")
    ]
    chosen = [
        problem
        for problem in problems
        if any(fnmatch(problem.path.relative_to(data).as_posix(), pattern) for pattern in patterns)
    ]
    if not chosen:
        raise SystemExit(f"{data} lists no optimum for {' or '.join(patterns)}")
    return chosen


def _rows(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines())) if path.is_file() else []
