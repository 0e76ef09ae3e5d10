"""The tasks of branch and price, and how they share the work."""

import numpy as np

from distbb.methods.interface import Host, Kernel, Method
from distbb.model.job import Problem, Settings
from distbb.model.messages import PROVE, Findings, Lease

IMPROVE = "improve"  # local search

MOST_BALLS = 500  # the master has rows for a few times as many points, and a dense inverse

_SHARES = {PROVE: 0.95, IMPROVE: 0.05}


class _Idle:
    """For a space with no local search."""

    def run(self, lease: Lease, host: Host) -> Findings:
        return Findings(work=lease.budget)


class SumMethod(Method):
    name = "sum"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.shares = _SHARES

    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        random = np.random.default_rng([self.settings.seed, worker, 1])
        if task == IMPROVE and not problem.is_free_euclidean:
            return _Idle()
        if task == IMPROVE:
            from distbb.methods.heuristics.local_search import LocalSearch

            return LocalSearch(problem, random)
        from distbb.methods.sum.kernel import SumKernel

        return SumKernel(problem, self.settings, random)
