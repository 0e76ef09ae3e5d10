"""The tasks of branch and price."""

import numpy as np

from distbb.geometries.registry import space_of
from distbb.methods.interface import Kernel, Method
from distbb.methods.stepped import SteppedKernel
from distbb.model.job import Problem, Settings
from distbb.model.messages import FLAT, IMPROVE, PROVE

MOST_BALLS = 500  # the master has rows for a few times as many points, and a dense inverse


class SumMethod(Method):
    name = "sum"
    is_bounded_by_nodes = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.shares = {PROVE: 0.9, IMPROVE: 0.05, FLAT: 0.05}

    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        if task == IMPROVE:
            from distbb.methods.sum.local_search import LocalSearch

            random = np.random.default_rng([self.settings.seed, worker, 1])
            return SteppedKernel(lambda _, host: LocalSearch(space_of(problem), host, random).steps())
        from distbb.methods.sum.kernel import SumKernel

        return SumKernel(problem, self.settings, np.random.default_rng(self.settings.seed))
