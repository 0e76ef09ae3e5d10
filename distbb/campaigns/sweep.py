"""Runs that must follow one another, because each starts from what the one before it learned."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from distbb.campaigns.record import UNFINISHED, Row
from distbb.campaigns.run import Run, Setup
from distbb.campaigns.start import Start


@dataclass(frozen=True)
class Sweep:
    """Runs that differ only in k, or for `fewest` in the radius, and what the first of them starts from.

    `lower_bound` holds for them all. It was proven for more or larger balls, which can only do better.
    """

    runs: tuple[Run, ...]
    start: Start | None = None
    lower_bound: float = 0.0

    def after(self, row: Row) -> "Sweep":
        """What is left once the first run has given `row`."""
        if row["status"] == UNFINISHED:
            return self
        proven = (row.get("lower_bound") or 0.0) if self.runs[0].setup.order == "falling" else 0.0
        return Sweep(self.runs[1:], Start.of(row) or self.start, max(self.lower_bound, proven))


def group(runs: Sequence[Run]) -> list[Sweep]:
    groups: dict[object, list[Run]] = defaultdict(list)
    for run in runs:
        setup = run.setup
        groups[run.id if setup.independent else (run.instance.id, _without_room(setup))].append(run)
    return [
        Sweep(tuple(sorted(part, key=lambda run: run.setup.room, reverse=part[0].setup.order == "falling")))
        for part in groups.values()
    ]


def _without_room(setup: Setup) -> Setup:
    return replace(setup, radius=None) if setup.swept == "radius" else replace(setup, k=None)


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


def missing_parts(sweep: Sweep, done: Mapping[str, Row]) -> Iterator[Sweep]:
    """Each with the best bound that the sweep's finished runs have for it."""
    bounds = [(run.setup.room, done[run.id]["lower_bound"] or 0.0) for run in sweep.runs if run.id in done]
    for is_done, stretch in groupby(sweep.runs, key=lambda run: run.id in done):
        if not is_done:
            runs = tuple(stretch)
            largest = max(run.setup.room for run in runs)
            yield Sweep(
                runs, lower_bound=max((bound for room, bound in bounds if room > largest), default=0.0)
            )
