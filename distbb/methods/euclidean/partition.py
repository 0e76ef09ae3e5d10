"""Points divided among balls that are fitted to them."""

import copy
from collections.abc import Callable

import numpy as np

from distbb.balls.core_set import make_core_set
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem, Solution, solution_of
from distbb.spaces.euclidean.passes import assign_points, refit_balls
from distbb.work.meter import SLICE_OPERATIONS, Meter, pass_operations


class Partition:
    """Always has k balls. A free ball with no point has radius -1."""

    def __init__(
        self, problem: Problem, centers: Floats, radii: Floats, meter: Meter, labels: Ints | None = None
    ) -> None:
        m, n = problem.points.shape
        self.problem = problem
        self.meter = meter
        self.centers = np.zeros((problem.k, n))
        self.radii = np.full(problem.k, -1.0)
        self.centers[: len(centers)], self.radii[: len(radii)] = centers, radii
        self._core = make_core_set(m, n)
        self._scratch = np.empty(m + 1, np.int64)
        self._stale = np.ones(problem.k, np.bool_)
        self.labels = self.best_labels() if labels is None else labels

    @property
    def value(self) -> float:
        return solution_of(self.problem, self.centers, np.maximum(self.radii, 0)).value

    def solution(self) -> Solution:
        used = self.radii >= 0
        return solution_of(self.problem, self.centers[used], self.radii[used])

    def copy(self) -> "Partition":
        twin = copy.copy(self)
        twin.centers, twin.radii, twin.labels = self.centers.copy(), self.radii.copy(), self.labels.copy()
        twin._stale = self._stale.copy()
        return twin

    def move(self, points: Ints, balls: Ints | int) -> None:
        self._stale[self.labels[points]] = self._stale[balls] = True
        self.labels[points] = balls

    def refit(self, keep_going: Callable[[], bool]) -> bool:
        """False if it was called off, and some balls do not fit their points yet."""
        points, fixed, counter = (
            self.problem.points,
            len(self.problem.fixed_centers),
            self._core.ball.operations,
        )
        while True:
            counter[0] = 0
            refit_balls(
                self._core,
                points,
                self.labels,
                self._scratch,
                self._stale,
                fixed,
                self.centers,
                self.radii,
                SLICE_OPERATIONS,
            )
            self.meter.add(counter[0])
            if not self._stale.any():
                return True
            if not keep_going():
                return False

    def best_labels(self) -> Ints:
        """No point ends further outside its ball than it was, so refitting cannot raise the value."""
        points, used = self.problem.points, np.flatnonzero(self.radii >= 0)
        credit = self.radii[used] * (self.problem.objective == "sum")
        labels = np.empty(len(points), np.int64)
        assign_points(points, self.centers[used], credit, labels, np.zeros(len(used)), np.empty_like(used))
        self.meter.add(pass_operations(len(points) * len(used), points.shape[1]), calls=2)
        return used[labels]

    def alternate(self, rounds: int, keep_going: Callable[[], bool]) -> bool:
        """Fits and reassigns in turn, until no point moves. False if it was called off."""
        for _ in range(rounds - 1):
            if not self.refit(keep_going):
                return False
            if not keep_going():
                return True
            labels = self.best_labels()
            moved = np.flatnonzero(labels != self.labels)
            if not len(moved):
                return True
            self.move(moved, labels[moved])
        return self.refit(keep_going)
