"""Local search for `sum`: merge two balls, spend the spare one elsewhere, and keep what is no worse.

Good sums are a few large balls and many lone outliers, so the search starts from few balls as often
as from many.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from distbb.methods.euclidean.measure import spread_out
from distbb.methods.euclidean.partition import Partition
from distbb.model.arrays import Floats
from distbb.model.job import Problem, Solution
from distbb.work.meter import Meter, pass_operations


class Regroup:
    def __init__(self, problem: Problem, best: Solution, random: np.random.Generator) -> None:
        self._random = random
        self._restarts = 0
        self.follow(problem, best)
        self._patience = 0

    def follow(self, problem: Problem, solution: Solution) -> None:
        """Goes on from these balls, on these points."""
        self._problem = problem
        self._start = solution
        self._current: Partition | None = None
        self._patience = 10 * problem.k + 20

    def advance(self, best: Solution, meter: Meter, keep_going: Callable[[], bool]) -> Solution | None:
        """One move. Returns balls that beat `best` on the points, if it finds some."""
        if self._patience <= 0:
            self._restart(best, meter, keep_going)
        if self._current is None:
            trial = Partition(self._problem, self._start.centers, self._start.radii, meter)
        else:
            trial = self._current.copy()
            trial.meter = meter
            self._patience -= 1
            if not self._perturb(trial, keep_going):
                return None
        if not trial.refit(keep_going) or (self._current and trial.value > self._current.value):
            return None
        if self._current and trial.value < self._current.value * (1 - 1e-9):
            self._patience = 10 * self._problem.k + 20
        self._current = trial
        return trial.solution() if trial.value < best.value * (1 - 1e-9) else None

    def _restart(self, best: Solution, meter: Meter, keep_going: Callable[[], bool]) -> None:
        """From one ball at first; then in turn from the incumbent and from a random number of balls."""
        problem, fixed = self._problem, len(self._problem.fixed_centers)
        if self._restarts % 2 == 0:
            free = int((problem.k - fixed + 1) ** self._random.random()) if self._restarts else 1
            fewer = replace(problem, k=min(fixed + free, problem.k))
            best = spread_out(fewer, int(self._random.integers(len(problem.points))), keep_going)[0]
            meter.add(pass_operations(len(problem.points) * fewer.k, problem.points.shape[1]), fewer.k)
        self._restarts += 1
        self.follow(problem, best)

    def _perturb(self, trial: Partition, keep_going: Callable[[], bool]) -> bool:
        fixed = len(self._problem.fixed_centers)
        spare = np.flatnonzero(trial.radii < 0)
        if not len(spare) or self._random.random() < 0.2:
            dissolved = int(self._random.integers(self._problem.k))
            if not self._merge(trial, dissolved, keep_going):
                return False
            spare = np.flatnonzero(trial.radii < 0)
        if len(spare) and trial.radii.max() > 0:
            self._split_off(trial, int(spare[0]))
        elif fixed:
            self._swallow(trial, int(self._random.integers(fixed)), self._random.random())
        return True

    def _merge(self, trial: Partition, dissolved: int, keep_going: Callable[[], bool]) -> bool:
        """Into the ball that has least far to reach, which then takes whatever else it covers."""
        distances = np.linalg.norm(trial.centers - trial.centers[dissolved], axis=1)
        shortfall = np.where(trial.radii >= 0, distances - trial.radii, np.inf)
        shortfall[dissolved] = np.inf
        heir = int(np.argmin(shortfall))
        if trial.radii[dissolved] < 0 or shortfall[heir] == np.inf:
            return True
        trial.move(np.flatnonzero(trial.labels == dissolved), heir)
        if not trial.refit(keep_going):
            return False
        self._swallow(trial, heir)
        return trial.refit(keep_going)

    def _swallow(self, trial: Partition, ball: int, share: float | None = None) -> None:
        """Takes the points that the ball covers, or a share of all the points that are nearest to it."""
        distances = self._distances(trial, trial.centers[ball])
        radius = trial.radii[ball] if share is None else np.quantile(distances, share)
        trial.move(np.flatnonzero((distances <= radius) & (trial.labels != ball)), ball)

    def _split_off(self, trial: Partition, spare: int) -> None:
        """A point on the rim of a large ball leaves: alone, with its neighbours, or with its half."""
        sizes = np.maximum(trial.radii, 0)
        ball = int(self._random.choice(len(sizes), p=sizes / sizes.sum()))
        inside = trial.labels == ball
        distances = np.where(inside, self._distances(trial, trial.centers[ball]), 0)
        rim = self._random.choice(np.flatnonzero(distances >= distances.max() * (1 - 1e-6)))
        to_rim = self._distances(trial, self._problem.points[rim])
        kind = self._random.random()
        if kind < 0.6:
            leaving = to_rim == 0
        elif kind < 0.8:
            leaving = to_rim <= trial.radii[ball] * self._random.random() ** 2
        else:
            opposite = self._problem.points[np.argmax(np.where(inside, to_rim, 0))]
            leaving = to_rim < self._distances(trial, opposite)
        trial.move(np.flatnonzero(inside & leaving), spare)

    def _distances(self, trial: Partition, origin: Floats) -> Floats:
        offsets = self._problem.points - origin
        trial.meter.add(4 * pass_operations(*offsets.shape), calls=3)
        distances: Floats = np.sqrt(np.einsum("ij,ij->i", offsets, offsets))
        return distances
