"""The cover and the bound that a search begins with."""

from collections.abc import Callable

import numpy as np

from distbb.kernels.furthest_first import Spread
from distbb.kernels.polish import polish
from distbb.kernels.subset import affordable_subset
from distbb.kernels.work import Meter
from distbb.model.job import Problem, Solution

_ROUNDS = 4  # of taking in the points that the subset's cover misses


class _Keeper:
    """A host with no lease."""

    def __init__(self, best: Solution, keep_going: Callable[[], bool]) -> None:
        self.best = best
        self.keep_going = keep_going

    def offer(self, solution: Solution) -> None:
        self.best = min(self.best, solution, key=lambda cover: cover.value)

    def cutoff(self) -> float:
        return self.best.value


def improved_start(problem: Problem, spread: Spread, seed: int, keep_going: Callable[[], bool]) -> Solution:
    keeper, meter = _Keeper(spread.solution, keep_going), Meter(0)
    subset = affordable_subset(problem, np.random.default_rng(seed))
    missed = spread.picked
    for _ in range(_ROUNDS):
        if not keep_going():
            break
        if not subset.is_whole:
            subset.add(missed)
        outcome = polish(subset, keeper.best, keeper, meter)
        if outcome is None or subset.is_whole or not len(missed := outcome):
            break
    return keeper.best
