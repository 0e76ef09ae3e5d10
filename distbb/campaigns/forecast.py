"""The most time that the missing runs can take."""

import math
from collections.abc import Sequence

from distbb.campaigns.sweep import Sweep


def most_seconds(sweeps: Sequence[Sweep], workers: int) -> float:
    """By the time limits alone: starting Ray, compiling and drawing points come on top."""
    single = [_seconds(sweep) for sweep in sweeps if sweep.runs[0].setup.workers == 1]
    one_at_a_time = sum(_seconds(sweep) for sweep in sweeps if sweep.runs[0].setup.workers > 1)
    # Graham's bound: until the sweep that ends last begins, every worker is busy with the others.
    longest = max(single, default=0.0)
    return (sum(single) - longest) / workers + longest + one_at_a_time


def _seconds(sweep: Sweep) -> float:
    return sum(run.setup.time_limit or math.inf for run in sweep.runs)
