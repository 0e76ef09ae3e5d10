"""Steers the ejection search: its target falls after a success and backs off after a failure."""

from collections.abc import Callable

import numpy as np

from distbb.methods.euclidean.ejection import eject, make_ejection
from distbb.methods.euclidean.measure import spread_out
from distbb.model.job import Problem, Solution
from distbb.work.meter import Meter, pass_operations

_BOLDEST, _MOST_TIMID = 0.03, 1e-5  # as shares of the incumbent


class Shrink:
    def __init__(self, problem: Problem, best: Solution, random: np.random.Generator) -> None:
        self._random = random
        self._step = _BOLDEST
        self._patience = 20 * problem.k + 50
        self.follow(problem, best)

    def follow(self, problem: Problem, solution: Solution) -> None:
        """Goes on from these balls, on these points."""
        self._problem = problem
        spare = problem.points[
            self._random.integers(len(problem.points), size=problem.k - len(solution.centers))
        ]
        centers = np.concatenate([solution.centers, spare])
        seed = int(self._random.integers(2**30))
        self._state = make_ejection(problem.points, centers, len(problem.fixed_centers), seed)
        self._target = 0.0

    def advance(self, best: Solution, meter: Meter, keep_going: Callable[[], bool]) -> Solution | None:
        """One slice. Returns balls that beat `best` on the points, if it finds some."""
        target, state = best.value * (1 - self._step), self._state
        covered = eject(state, self._problem.points, target**2, target != self._target, meter.next_slice)
        self._target = target
        meter.add(state.core.ball.operations[0])
        if covered:
            self._step = min(self._step * 1.5, _BOLDEST)
            return Solution(target, state.centers.copy(), np.full(len(state.centers), target))
        if state.clock[0] > self._patience:
            self._back_off(best, meter, keep_going)
        return None

    def _back_off(self, best: Solution, meter: Meter, keep_going: Callable[[], bool]) -> None:
        self._step /= 4
        self._patience += self._patience // 8
        problem = self._problem
        if self._step < _MOST_TIMID:
            self._step = _BOLDEST / 10
            best = spread_out(problem, int(self._random.integers(len(problem.points))), keep_going)[0]
            meter.add(pass_operations(len(problem.points) * problem.k, problem.points.shape[1]), problem.k)
        self.follow(problem, best)
