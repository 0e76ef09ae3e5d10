"""The covering method behind the kernel interface."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from distbb.methods.cover.alternation import with_moving_centers
from distbb.methods.cover.ascent import Ascent
from distbb.methods.cover.column_generation import ColumnGeneration
from distbb.methods.cover.demand import Demand
from distbb.methods.cover.descent import Descent
from distbb.methods.cover.method import ASCEND
from distbb.methods.cover.proof import Proof
from distbb.methods.cover.roots import Root, Roots
from distbb.methods.cover.sample import Sample
from distbb.methods.interface import Host
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Settings
from distbb.model.messages import Counters, Findings, Lease
from distbb.setcover.search import Search
from distbb.spaces.choice import space_of
from distbb.work.steps import Steps, for_a_while

_WORK_BETWEEN_CHECKS = 0.005
_TURN = 0.02
_WITHIN_REACH = 1.5  # more slack than the ascent has overcome; a proof with more costs too much as yet


class CoverKernel:
    def __init__(self, problem: Problem, settings: Settings, random: np.random.Generator) -> None:
        self._problem, self._settings, self._random = problem, settings, random
        self._searches: _Searches | None = None
        self._reported: Ints | None = None

    def run(self, lease: Lease, host: Host) -> Findings:
        searches = self._searches = self._searches or _Searches(
            self._problem, self._settings, host, self._random
        )
        searches.search.counters = Counters()
        searches.demand.lower_bound = max(searches.demand.lower_bound, lease.lower_bound)
        work = searches.spend(searches.setting_up, replace(lease, budget=np.inf))
        findings = Findings(work=work, open_nodes=lease.nodes)
        if searches.is_set_up and len(lease.nodes):
            work += searches.spend(
                searches.proof.take(lease.nodes, lease.dive), lease, searches.proof.can_pause
            )
            findings = replace(findings, open_nodes=searches.proof.hand_back(), floor=searches.proof.floor)
        elif searches.is_set_up:
            is_bounding = lease.task.name == ASCEND and self._settings.goal is None
            work += searches.spend(searches.ascent.steps if is_bounding else searches.improving, lease)
        sample = None if searches.sample.ids is self._reported else searches.sample.ids
        self._reported = searches.sample.ids
        return replace(
            findings,
            work=work,
            proven=searches.demand.lower_bound,
            counters=searches.search.counters,
            sample=sample,
        )


class _Searches:
    """Three endless computations that share a sample: the descent, the ascent and the proof."""

    def __init__(self, problem: Problem, settings: Settings, host: Host, random: np.random.Generator) -> None:
        self._host, self._has_goal = host, settings.goal is not None
        self.demand = demand = Demand(space_of(problem), host, random)
        self.sample = sample = Sample(demand)
        column_generation = ColumnGeneration(demand)
        self._roots = Roots(demand, sample, column_generation)
        self.search = Search()
        self._descent = Descent(demand, sample, column_generation, random, self._has_goal)
        self.improving = with_moving_centers(self._descent, demand, random)
        self.ascent = Ascent(demand, sample, self._roots, self.search, self.improving)
        self.proof = Proof(demand, sample, self.search, self._plant)
        self.is_set_up = False
        self.setting_up = self._set_up(settings.sample)

    def spend(
        self, steps: Iterator[float], lease: Lease, can_pause: Callable[[], bool] = lambda: True
    ) -> float:
        """Draws steps until the lease or the search is at its end. Returns their work."""
        work = checked = 0.0
        while self.demand.lower_bound < self._host.cutoff() and (step := next(steps, None)) is not None:
            work += step
            self.demand.work += step
            if (work >= lease.budget and can_pause()) or self.search.counters.nodes >= lease.node_limit:
                break
            if work >= checked + _WORK_BETWEEN_CHECKS:
                if not self._host.keep_going():
                    break
                checked = work
        return work

    def _set_up(self, known: Ints | None) -> Iterator[float]:
        yield from self.demand.measure_fixed_centers()
        self.sample.begin(known)
        self.is_set_up = True

    def _plant(self) -> Steps[Root]:
        """The root of a proof at the cutoff. Until one is within reach, it works on the two bounds."""
        while True:
            while not self._descent.has_stalled or self._is_far_from_proof:
                yield from for_a_while(self.improving, _TURN if self._descent.is_priced else 1e-9)
                if self._descent.is_priced and not self._has_goal:
                    yield from for_a_while(self.ascent.steps, _TURN)
            cutoff = self._host.cutoff()
            reach = self._reach
            root = yield from self._roots.at(self.sample.radius_under(cutoff), reach)
            if root.is_refuted:
                self.demand.lower_bound = max(self.demand.lower_bound, root.radius)
                return root
            # A root with no tree is worth another try once more work has made more columns affordable.
            retry = 1.3 * self.demand.work if root.tree is None else 0.0
            while (
                self._reach < root.slack < np.inf or self.demand.work < retry
            ) and cutoff == self._host.cutoff():
                if not self._has_goal:
                    yield from for_a_while(self.ascent.steps, _TURN)
                yield from for_a_while(self.improving, _TURN)
            if (
                root.tree
                and (root.slack <= reach or self._roots.are_priced)
                and cutoff == self._host.cutoff()
            ):
                return root

    @property
    def _is_far_from_proof(self) -> bool:
        radius = self._roots.radius_with(min(1.3 * self._reach + 0.2, self.demand.free))
        return radius is not None and radius < self._host.cutoff()

    @property
    def _reach(self) -> float:
        """With a goal, bounds at smaller radii are of no use, and the proof is all there is."""
        reach = np.inf if self._has_goal else self.ascent.reach + _WITHIN_REACH
        return min(reach, 1.2 * self._roots.listable_slack + 0.05)
