"""The cover and the bound that a search begins with."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from distbb.methods.euclidean.polish import polish
from distbb.methods.euclidean.subset import affordable_subset
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Solution
from distbb.spaces.euclidean.furthest_first import furthest_first
from distbb.spaces.euclidean.measure import measure
from distbb.spaces.euclidean.one_ball import one_ball_cover
from distbb.work.meter import Meter

_ROUNDS = 4  # of taking in the points that the subset's cover misses


class _Keeper:
    """A host with no lease."""

    is_recalled = False

    def __init__(self, best: Solution, keep_going: Callable[[], bool]) -> None:
        self.best = best
        self.keep_going = keep_going

    def offer(self, solution: Solution) -> None:
        self.best = min(self.best, solution, key=lambda cover: cover.value)

    def cutoff(self) -> float:
        return self.best.value


def first_cover(
    problem: Problem, known: Solution | None, seed: int, keep_going: Callable[[], bool]
) -> tuple[Solution, float]:
    """A cover no worse than the `known` one, and a lower bound."""
    random = np.random.default_rng(seed)
    # Many balls fitted to even data add up to far more than one ball does.
    tries_one_ball = problem.objective == "sum" and not len(problem.fixed_centers)
    lone = [one_ball_cover(problem, keep_going)[0]] if tries_one_ball else []
    spread = furthest_first(problem, int(random.integers(len(problem.points))), keep_going)
    covers = [spread.solution] if known is None else [_completed(problem, known, keep_going), spread.solution]
    if spread.solution.value > 0:
        covers = [_polished(problem, cover, spread.picked, random, keep_going) for cover in covers]
    return min(covers + lone, key=lambda cover: cover.value), spread.lower_bound


def _completed(problem: Problem, known: Solution, keep_going: Callable[[], bool]) -> Solution:
    """Spare balls go to the furthest points."""
    spare = problem.k - len(known.centers)
    if not spare or not keep_going():
        return known
    centers = furthest_first(replace(problem, fixed_centers=known.centers), 0, keep_going).solution.centers
    completed = measure(problem, centers, np.pad(known.radii, (0, len(centers) - len(known.centers))))
    return min(known, completed, key=lambda cover: cover.value)


def _polished(
    problem: Problem, cover: Solution, far: Ints, random: np.random.Generator, keep_going: Callable[[], bool]
) -> Solution:
    keeper, meter, subset = _Keeper(cover, keep_going), Meter(0), affordable_subset(problem, random)
    missed: Ints | None = far
    for _ in range(1 if subset.is_whole else _ROUNDS):
        if missed is None or not len(missed) or not keep_going():
            break
        if not subset.is_whole:
            subset.add(missed)
        missed = polish(subset, keeper.best, keeper, meter)
    return keeper.best
