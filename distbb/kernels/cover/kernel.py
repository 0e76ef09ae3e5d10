"""The covering method behind the kernel interface."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from distbb.kernels.cover.ascent import Ascent
from distbb.kernels.cover.descent import Descent
from distbb.kernels.cover.plane import plane_of
from distbb.kernels.cover.proof import Proof
from distbb.kernels.cover.sample import Sample
from distbb.kernels.cover.search import Search
from distbb.kernels.cover.sliding import with_sliding
from distbb.kernels.cover.steps import Steps, for_a_while
from distbb.kernels.cover.terrain import Terrain
from distbb.kernels.cover.tightening import Root, Tightener
from distbb.kernels.interface import Host, Kernel
from distbb.model.job import Problem, Settings
from distbb.model.messages import Counters, Findings, Lease, Task

_WORK_BETWEEN_CHECKS = 0.005
_TURN = 0.02
_WITHIN_REACH = 1.5  # more slack than the ascent has overcome; a proof with more costs too much as yet


def make_cover_kernel(task: Task, problem: Problem, settings: Settings, number: int) -> Kernel:
    """The kernel serves any task. One that serves them all lets them share its sample."""
    return CoverKernel(problem, settings, np.random.default_rng([settings.seed, number]))


class CoverKernel:
    def __init__(self, problem: Problem, settings: Settings, random: np.random.Generator) -> None:
        self._problem, self._settings, self._random = problem, settings, random
        self._method: _Method | None = None

    def run(self, lease: Lease, host: Host) -> Findings:
        method = self._method = self._method or _Method(self._problem, self._settings, host, self._random)
        method.search.counters = Counters()
        method.ascent.proven = max(method.ascent.proven, lease.lower_bound)
        work = method.spend(method.setting_up, replace(lease, budget=np.inf))
        findings = Findings(work=work, open_nodes=lease.nodes)
        if method.is_set_up and len(lease.nodes):
            work += method.spend(method.proof.take(lease.nodes, lease.dive), lease, method.proof.can_pause)
            findings = replace(
                findings, open_nodes=method.proof.hand_back(lease.lower_bound), floor=method.proof.floor
            )
        elif method.is_set_up:
            is_bounding = lease.task is Task.PACK and self._settings.goal is None
            work += method.spend(method.ascent.steps if is_bounding else method.improving, lease)
        return replace(findings, work=work, proven=method.ascent.proven, counters=method.search.counters)


class _Method:
    """Three endless computations that share a sample: the descent, the ascent and the proof."""

    def __init__(self, problem: Problem, settings: Settings, host: Host, random: np.random.Generator) -> None:
        plane = plane_of(problem)
        assert plane is not None
        self._host, self._has_goal = host, settings.goal is not None
        self._terrain = terrain = Terrain(problem, plane, host, random)
        self._sample = sample = Sample(terrain)
        self._tightener = Tightener(terrain, sample)
        self.search = Search()
        self._descent = Descent(terrain, sample, random, self._has_goal)
        self.improving = with_sliding(self._descent.steps, problem, host, random)
        self.ascent = Ascent(terrain, sample, self._tightener, self.search)
        self.proof = Proof(terrain, sample, self.search, self._plant)
        self.is_set_up = False
        self.setting_up = self._set_up()

    def spend(
        self, steps: Iterator[float], lease: Lease, can_pause: Callable[[], bool] = lambda: True
    ) -> float:
        """Draws steps until the lease or the search is at its end. Returns their work."""
        work = checked = 0.0
        while self.ascent.proven < self._host.cutoff() and (step := next(steps, None)) is not None:
            work += step
            if (work >= lease.budget and can_pause()) or self.search.counters.nodes >= lease.node_limit:
                break
            if work >= checked + _WORK_BETWEEN_CHECKS:
                if not self._host.keep_going():
                    break
                checked = work
        return work

    def _set_up(self) -> Iterator[float]:
        yield from self._terrain.measure_fixed_centers()
        self._sample.begin()
        self.is_set_up = True

    def _plant(self) -> Steps[Root]:
        """The root of a proof at the cutoff. Until one is within reach, it works on the two bounds."""
        while True:
            while not self._descent.has_stalled:
                yield next(self.improving)
            cutoff = self._host.cutoff()
            reach = self._reach
            root = yield from self._tightener.root(self._sample.radius_under(cutoff), reach)
            if root.node is None:
                self.ascent.proven = max(self.ascent.proven, root.model.radius)
                return root
            while root.slack > self._reach and cutoff == self._host.cutoff():
                yield from for_a_while(self.ascent.steps, _TURN)
                yield from for_a_while(self.improving, _TURN)
            if root.slack <= reach and cutoff == self._host.cutoff():
                return root

    @property
    def _reach(self) -> float:
        """With a goal, bounds at smaller radii are of no use, and the proof is all there is."""
        return np.inf if self._has_goal else self.ascent.reach + _WITHIN_REACH
