"""A bound for `sum`: the exact optimum of the points' shadow on a line.

A map that stretches no distance sends a ball into an interval of no larger radius, so a cover of the
points gives a cover of the shadow. Fixed centres only make covers dearer.
"""

import numpy as np

from distbb.methods.euclidean.subset import affordable_subset
from distbb.methods.interface import Host
from distbb.model.arrays import Floats
from distbb.model.job import Problem
from distbb.model.messages import Findings, Lease
from distbb.spaces.euclidean.line import half_lengths, runs_of_least_sum
from distbb.work.meter import Meter, pass_operations


class ProjectionBound:
    """Tries the line through a far pair of points, and small turns of the best line so far."""

    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        points = affordable_subset(problem, random).problem.points
        self._offsets = points - points[0]
        self._k = problem.k
        self._random = random
        self._best_direction: Floats | None = None
        self._proven = 0.0
        longest = float(np.linalg.norm(self._offsets, axis=1).max())
        self._rounding = 4 * problem.k * (points.shape[1] + 2) * np.finfo(float).eps * longest

    def run(self, lease: Lease, host: Host) -> Findings:
        meter, (m, n) = Meter(lease.budget), self._offsets.shape
        while not meter.spent and host.keep_going():
            direction = self._next_direction()
            if length := np.linalg.norm(direction):
                shadow = np.sort(self._offsets @ (direction / length))
                bound = float(half_lengths(shadow, runs_of_least_sum(shadow, self._k)).sum() - self._rounding)
                if bound > self._proven:
                    self._proven, self._best_direction = bound, direction / length
            meter.add(4 * pass_operations(m, n + 20), calls=6)
        return Findings(work=meter.work, proven=self._proven)

    def _next_direction(self) -> Floats:
        offsets, random = self._offsets, self._random
        if self._best_direction is not None and random.random() < 0.8:
            turn = random.normal(size=offsets.shape[1]) / np.sqrt(offsets.shape[1])
            return np.asarray(self._best_direction + turn * 10 ** random.uniform(-3, -0.5))
        origin = offsets[random.integers(len(offsets))]
        return np.asarray(offsets[np.argmax(np.linalg.norm(offsets - origin, axis=1))] - origin)
