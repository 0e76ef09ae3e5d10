"""On sites, the best single ball is found exactly."""

from collections.abc import Callable

import numpy as np

from distbb.methods.direct.answer import Direct
from distbb.methods.heuristics.general import Heuristics
from distbb.model.options import Strategy
from distbb.spaces import covers
from distbb.work.steps import finish_within


class SiteHeuristics(Heuristics):
    def answer_directly(self, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
        if self.problem.k > 1:
            return None
        labels = np.zeros(len(self.problem.points), np.int64)
        ball = finish_within(covers.fit(self.space, labels), np.inf, keep_going)
        return None if ball is None else Direct(ball, labels, ball.value)
