"""Runs that must follow one another, because each starts from the cover before it."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from distbb.campaigns.record import Row
from distbb.campaigns.run import Run
from distbb.model.arrays import Floats


class Start(NamedTuple):
    k: int
    centers: Floats


@dataclass(frozen=True)
class Sweep:
    """Runs by rising k, and the cover that the first of them starts from. Most are a single run."""

    runs: tuple[Run, ...]
    start: Start | None = None

    def after(self, row: Row) -> "Sweep":
        """What is left once the first run has given `row`."""
        return Sweep(self.runs[1:], start_from(row) or self.start)


def start_from(row: Row | None) -> Start | None:
    return Start(row["k"], np.array(row["centers"])) if row and row.get("centers") else None


def group(runs: Sequence[Run]) -> list[Sweep]:
    groups: dict[object, list[Run]] = defaultdict(list)
    for run in runs:
        groups[run.id if run.setup.independent else (run.instance.id, replace(run.setup, k=0))].append(run)
    return [Sweep(tuple(sorted(members, key=lambda run: run.setup.k))) for members in groups.values()]


def by_workers(sweeps: Sequence[Sweep]) -> dict[int, list[Sweep]]:
    """By the number of workers that each of their runs has, fewest first."""
    groups: dict[int, list[Sweep]] = defaultdict(list)
    for sweep in sweeps:
        groups[sweep.runs[0].setup.workers].append(sweep)
    return dict(sorted(groups.items()))


def predecessors(sweeps: Sequence[Sweep], done: Collection[str]) -> dict[str, str]:
    """For each missing run that follows a finished one, that run's id."""
    pairs = (pair for sweep in sweeps for pair in pairwise(sweep.runs))
    return {run.id: before.id for before, run in pairs if before.id in done and run.id not in done}


def missing_parts(sweeps: Sequence[Sweep], done: Collection[str]) -> list[Sweep]:
    stretches = (part for sweep in sweeps for part in groupby(sweep.runs, key=lambda run: run.id in done))
    return [Sweep(tuple(runs)) for is_done, runs in stretches if not is_done]
