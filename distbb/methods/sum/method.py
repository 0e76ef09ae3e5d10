"""Branch and price has one task: its proof finds its own covers."""

import numpy as np

from distbb.methods.interface import Kernel, Method, Standing
from distbb.model.job import Problem, Settings
from distbb.model.messages import PROVE, Findings

MOST_BALLS = 500  # the master has rows for a few times as many points, and a dense inverse

# By the work of a whole race. A tree that has not ended within a second seldom ends much before this method.
_WORKS, _CLAIMS = (0.15, 1.5), (0.1, 0.4)


class SumMethod(Method):
    name = "sum"
    is_bounded_by_nodes = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.shares = {PROVE: 1.0}

    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        from distbb.methods.sum.kernel import SumKernel

        return SumKernel(problem, self.settings, np.random.default_rng(self.settings.seed))

    def absorb(self, task: str, findings: Findings, standing: Standing) -> float:
        self.claim = float(np.interp(standing.work, _WORKS, _CLAIMS))
        return findings.proven
