"""The most time that the missing runs can take."""

import math
from collections.abc import Sequence

from distbb.campaigns.sweep import Sweep, by_workers


def most_seconds(sweeps: Sequence[Sweep], workers: int) -> float:
    """By the time limits alone: starting Ray, compiling and drawing points come on top."""
    return sum(_side_by_side(part, max(workers // each, 1)) for each, part in by_workers(sweeps).items())


def _side_by_side(sweeps: Sequence[Sweep], places: int) -> float:
    """Graham's bound: until the sweep that ends last begins, every place is busy with the others."""
    seconds = [_seconds(sweep) for sweep in sweeps]
    return (sum(seconds) - max(seconds)) / places + max(seconds)


def _seconds(sweep: Sweep) -> float:
    return sum(run.setup.time_limit or math.inf for run in sweep.runs)
