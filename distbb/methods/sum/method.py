"""The tasks of branch and price, and how they share the work."""

import numpy as np

from distbb.geometries.registry import space_of
from distbb.methods.interface import Kernel, Method, Standing
from distbb.methods.stepped import SteppedKernel
from distbb.model.job import Problem, Settings
from distbb.model.messages import FLAT, IMPROVE, PROVE, Findings

COUNT = "count"  # a bound that needs no master
ENUMERATE = "enumerate"  # try every cover, if they are few

_YOUNG = 1.0  # in work for each worker; most proofs end within it
_WHILE_YOUNG = {PROVE: 0.9, IMPROVE: 0.04, COUNT: 0.04, FLAT: 0.02, ENUMERATE: 0.4}
_LATER = {PROVE: 0.55, IMPROVE: 0.1, COUNT: 0.25, FLAT: 0.1, ENUMERATE: 0.5}


class SumMethod(Method):
    name = "sum"
    is_bounded_by_nodes = True

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.shares = _WHILE_YOUNG

    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        if task == IMPROVE:
            from distbb.methods.sum.local_search import LocalSearch

            random = np.random.default_rng([self.settings.seed, worker, 1])
            return SteppedKernel(lambda _, host: LocalSearch(space_of(problem), host, random).steps())
        if task == COUNT:
            from distbb.methods.sum.counting import Counting

            return SteppedKernel(lambda kernel, host: Counting(space_of(problem), kernel, host).steps())
        if task == ENUMERATE:
            from distbb.methods.sum.enumeration import Enumeration

            return SteppedKernel(lambda kernel, host: Enumeration(space_of(problem), kernel, host).steps())
        from distbb.methods.sum.kernel import SumKernel

        return SumKernel(problem, self.settings, np.random.default_rng(self.settings.seed))

    def most_at_once(self, task: str) -> float:
        return 1 if task in (COUNT, ENUMERATE) else super().most_at_once(task)

    def absorb(self, task: str, findings: Findings, standing: Standing) -> float:
        self.shares = _WHILE_YOUNG if standing.work < _YOUNG * standing.workers else _LATER
        return findings.proven
