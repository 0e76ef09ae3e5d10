"""What sites allow beyond the heuristics of any space."""

from collections.abc import Callable

import numpy as np

from distbb.methods.direct.answer import Direct
from distbb.methods.heuristics.general import Heuristics
from distbb.methods.heuristics.greedy_cover import greedy_cover
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.model.options import Strategy
from distbb.spaces import covers
from distbb.spaces.euclidean.furthest_first import furthest_first
from distbb.work.steps import finish_within

_MANY_POINTS = 10_000  # with more, a compiled traversal is worth its weaker count


class SiteHeuristics(Heuristics):
    def answer_directly(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        if self.problem.k > 1:
            return None
        labels = np.zeros(len(self.problem.points), np.int64)
        ball = finish_within(covers.fit(self.space, labels), np.inf, keep_going)
        return None if ball is None else Direct(ball, labels, ball.value)

    def greedy_cover(self, radius: float, keep_going: Callable[[], bool]) -> tuple[Solution, Ints, int]:
        """That for free centres puts them on points, and sites need no fewer balls than free centres do."""
        problem = self.problem
        if (
            problem.metric == "euclidean"
            and problem.sites is problem.points
            and len(problem.points) > _MANY_POINTS
        ):
            return greedy_cover(problem, radius, keep_going)
        return super().greedy_cover(radius, keep_going)

    def _first_centers(self, keep_going: Callable[[], bool]) -> tuple[Floats, float]:
        """Free centres do at least as well as sites, and no arc is shorter than its chord."""
        problem = self.problem
        if problem.metric == "precomputed":
            return super()._first_centers(keep_going)
        spread = furthest_first(problem, 0, keep_going)
        picked = spread.picked[:-1]
        sites = (
            problem.points[picked]
            if problem.sites is problem.points
            else covers.own_centers(self.space, picked)
        )
        return np.concatenate([problem.fixed_centers, np.unique(sites, axis=0)]), spread.lower_bound
