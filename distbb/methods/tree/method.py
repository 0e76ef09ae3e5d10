"""The tree's tasks, and how they share the work."""

import math
from dataclasses import replace

import numpy as np

from distbb.geometries.registry import space_of
from distbb.methods.interface import Assignment, Kernel, Method, Standing
from distbb.methods.tree.probes import Probes
from distbb.model.job import Problem, Settings
from distbb.model.messages import PROVE, Findings

PROBE = "probe"  # the same search under a lower ceiling, which proves a loose bound early
IMPROVE = "improve"  # local search
PACK = "pack"  # a bound without a tree

_HOPELESS_FACTOR = 100.0  # the forecast is rough, and giving up on a proof that could end is dear

# Trees of the first depth mostly end within a second, and those of the last take minutes or never end.
_DEPTHS, _CLAIMS = (57, 64, 73), (0.93, 0.5, 0.0)
_DEEPER_WITHOUT_START = 1.35  # the first dive, under a poor cover, is the deepest
_EARLY_NODES, _FEW_NODES = 140_000, 40_000
_GAPS = (0.15, 0.22, 0.32)  # tell the same as those depths, once the probes have had some turns
_FIRST_WORK, _FIRST_NODES = 0.04, 2000

_PROVING = {PROVE: 0.92, IMPROVE: 0.04, PROBE: 0.035, PACK: 0.005}
_DOUBTING = {PROVE: 0.6, IMPROVE: 0.2, PROBE: 0.15, PACK: 0.05}
_NARROWING = {PROVE: 0.1, IMPROVE: 0.4, PROBE: 0.3, PACK: 0.2}


class TreeMethod(Method):
    name = "tree"

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.shares, self.claim = _PROVING, 1.0
        self._probes = Probes()
        self._depth = self._nodes = 0
        self._has_large_balls = False

    def make_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        """The tree's bounds are those of free Euclidean centres, so it works on the space's embedding."""
        space = space_of(problem)
        if (embedding := space.embedding) is None or problem.outliers:
            raise NotImplementedError("the tree is sound only for free Euclidean centres")
        if embedding.is_identity:
            return self._euclidean_kernel(task, problem, worker)
        from distbb.methods.euclidean.embedded import EmbeddedKernel

        # The gap is in the space's distances, and comes with the cutoff. The tree must not take it off again.
        exact = TreeMethod(replace(self.settings, gap=1e-12))
        return EmbeddedKernel(exact._euclidean_kernel(task, embedding.euclidean(), worker), space, embedding)

    def _euclidean_kernel(self, task: str, problem: Problem, worker: int) -> Kernel:
        if task in (PROVE, PROBE):
            from distbb.methods.tree.kernel import TreeKernel

            return TreeKernel(problem, self.settings)
        random = np.random.default_rng([self.settings.seed, worker])
        if task == IMPROVE:
            from distbb.methods.euclidean.local_search import LocalSearch

            return LocalSearch(problem, random)
        if problem.objective == "sum":
            from distbb.methods.euclidean.projection import ProjectionBound

            return ProjectionBound(problem, random)
        from distbb.methods.euclidean.dispersion import Dispersion

        return Dispersion(problem, random)

    def kernel_key(self, task: str) -> str:
        return PROVE if task == PROBE else task

    def most_at_once(self, task: str) -> float:
        return 1 if task == PROBE else math.inf

    def assign(self, task: str, standing: Standing) -> Assignment:
        if task != PROBE:
            return Assignment()
        self._probes.prepare(standing.lower_bound, standing.cutoff)
        return Assignment(self._probes.open_nodes, self._probes.ceiling)

    def absorb(self, task: str, findings: Findings, standing: Standing) -> float:
        if task == PROVE:
            self._depth = max(self._depth, int(findings.open_nodes.depths.max(initial=0)))
            self._nodes += findings.counters.nodes
            self._has_large_balls |= findings.has_large_balls
        bound = self._probes.accept(findings) if task == PROBE else 0.0
        if task == PROBE and max(bound, standing.lower_bound) < standing.cutoff:
            self.shares = self._shares_for(max(bound, standing.lower_bound), standing)
        self.claim = self._claim(standing)
        return bound

    def _claim(self, standing: Standing) -> float:
        """Its first signs count until the probes foretell the end better."""
        claim = _CLAIMS[0] if self._has_large_balls else self._claim_by_first_signs(standing)
        # Where a few nodes take long, the time goes on passes over the points, which no method avoids.
        age = max(self._nodes / _EARLY_NODES, min(standing.work, self._nodes / _FEW_NODES))
        if age < 1:
            return min(claim, float(np.interp(age, (0.6, 1), _CLAIMS[:2])))
        forecast = self._probes.log_work_to_reach(self._probes.proven, standing.cutoff)
        return min(claim, 0.5) if forecast < math.log(_HOPELESS_FACTOR * standing.work) else 0.0

    def _claim_by_first_signs(self, standing: Standing) -> float:
        """The size of a tree grows exponentially with its depth, and with the gap that it has to close."""
        depth = self._depth * (_DEEPER_WITHOUT_START if self.settings.has_start else 1.0)
        has_probed = standing.work > _FIRST_WORK and self._nodes > _FIRST_NODES and standing.cutoff > 0
        gap = 1 - standing.lower_bound / standing.cutoff if has_probed else 0.0
        return float(min(np.interp(depth, _DEPTHS, _CLAIMS), np.interp(gap, _GAPS, _CLAIMS)))

    def _shares_for(self, bound: float, standing: Standing) -> dict[str, float]:
        """A proof that cannot end in time gives way to the tasks that narrow the gap."""
        time_limit = self.settings.time_limit
        horizon = time_limit * standing.workers if time_limit else 100 * (standing.work + 1)
        if self._probes.log_work_to_reach(bound, standing.cutoff) < math.log(_HOPELESS_FACTOR * horizon):
            return _PROVING
        return _NARROWING if time_limit else _DOUBTING
