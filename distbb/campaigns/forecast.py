"""The most time that the missing runs can take."""

import math
from collections.abc import Mapping, Sequence

from distbb.campaigns.record import LIMITED, outcome
from distbb.campaigns.sittings import limits_left
from distbb.campaigns.stock import Stock
from distbb.campaigns.sweep import Sweep, by_workers


def seconds_to_come(stock: Stock, retry_failed: bool, more_time: float | None) -> dict[str, float]:
    """By the id of each run that may get any."""
    more = more_time if more_time and not stock.is_giving(more_time) else 0.0
    limits = {row["run_id"]: more for row in stock.rows if more and outcome(row) == LIMITED}
    for run in (run for sweep in stock.missing(retry_failed) for run in sweep.runs):
        seconds = limits_left(run.setup, stock.row_of(run))[0]
        limits[run.id] = more + (math.inf if seconds is None else seconds)
    return limits


def most_seconds(sweeps: Sequence[Sweep], limits: Mapping[str, float], workers: int) -> float:
    """By the `limits` of the runs alone: starting Ray, compiling and drawing points come on top."""
    return sum(
        _side_by_side([sum(limits[run.id] for run in sweep.runs) for sweep in part], max(workers // each, 1))
        for each, part in by_workers(sweeps).items()
    )


def _side_by_side(seconds: Sequence[float], places: int) -> float:
    """Graham's bound: until the sweep that ends last begins, every place is busy with the others."""
    return (sum(seconds) - max(seconds)) / places + max(seconds)
