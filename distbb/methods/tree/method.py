"""The tree's tasks, and how they share the work."""

import math
from dataclasses import replace

import numpy as np

from distbb.geometries.registry import space_of
from distbb.methods.interface import Assignment, Kernel, Method, Standing
from distbb.methods.stepped import SteppedKernel
from distbb.methods.tree.probes import Probes
from distbb.model.job import Problem, Settings
from distbb.model.messages import FLAT, IMPROVE, PROVE, Findings

PROBE = "probe"  # the same search under a lower ceiling, which proves a loose bound early

_HOPELESS_FACTOR = 100.0  # of the time limit; the forecast is rough, and giving up on a proof is dear
_PROVING = {PROVE: 0.91, IMPROVE: 0.04, PROBE: 0.035, FLAT: 0.015}
_NARROWING = {PROVE: 0.1, IMPROVE: 0.4, PROBE: 0.2, FLAT: 0.3}


class TreeMethod(Method):
    name = "tree"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.shares = _PROVING
        self._probes = Probes()

    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        """The tree's bounds are those of free Euclidean centres, so it works on the space's embedding."""
        space, random = space_of(problem), np.random.default_rng([self.settings.seed, worker])
        if (embedding := space.embedding) is None or problem.outliers:
            raise NotImplementedError("the tree is sound only for free Euclidean centres")
        if task == IMPROVE and problem.objective == "sum":
            from distbb.methods.sum.local_search import LocalSearch

            return SteppedKernel(lambda _, host: LocalSearch(space, host, random).steps())
        if task == IMPROVE:
            from distbb.methods.euclidean.shrink import moves_in

            return SteppedKernel(lambda _, host: moves_in(space, embedding, host, random))
        from distbb.methods.euclidean.embedded import EmbeddedKernel
        from distbb.methods.tree.kernel import TreeKernel

        if embedding.is_identity:
            return TreeKernel(problem, self.settings)
        # The gap is in the space's distances, and comes with the cutoff. The tree must not take it off again.
        return EmbeddedKernel(
            TreeKernel(embedding.euclidean(), replace(self.settings, gap=1e-12)), space, embedding
        )

    def kernel_key(self, task: str) -> str:
        return PROVE if task == PROBE else task

    def most_at_once(self, task: str) -> float:
        return 1 if task == PROBE else super().most_at_once(task)

    def assign(self, task: str, standing: Standing) -> Assignment:
        if task != PROBE:
            return Assignment()
        self._probes.prepare(standing.lower_bound, standing.cutoff)
        return Assignment(self._probes.open_nodes, self._probes.ceiling)

    def absorb(self, task: str, findings: Findings, standing: Standing) -> float:
        """A proof that cannot end within the time limit gives way to the tasks that narrow the gap."""
        if task != PROBE:
            return 0.0
        bound, limit = self._probes.accept(findings), self.settings.time_limit
        if limit and max(bound, standing.lower_bound) < standing.cutoff:
            forecast = self._probes.log_work_to_reach(standing.cutoff)
            is_hopeless = forecast > math.log(_HOPELESS_FACTOR * limit * standing.workers)
            self.shares = _NARROWING if is_hopeless else _PROVING
        return bound
