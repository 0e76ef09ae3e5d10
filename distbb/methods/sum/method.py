"""Branch and price has one task: its proof finds its own covers."""

import numpy as np

from distbb.methods.interface import Kernel, Method
from distbb.model.job import Problem, Settings
from distbb.model.messages import PROVE

MOST_BALLS = 500  # the master has rows for a few times as many points, and a dense inverse


class SumMethod(Method):
    name = "sum"
    is_bounded_by_nodes = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.shares = {PROVE: 1.0}

    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        from distbb.methods.sum.kernel import SumKernel

        return SumKernel(problem, self.settings, np.random.default_rng(self.settings.seed))
