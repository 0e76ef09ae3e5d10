"""The three endless computations of one worker, which share a sample: descent, ascent and proof."""

import math
from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from distbb.geometries.registry import space_of
from distbb.methods.cover.ascent import Ascent
from distbb.methods.cover.coarse_bound import coarse_bounds
from distbb.methods.cover.demand import Demand
from distbb.methods.cover.descent import Descent
from distbb.methods.cover.local_searches import local_searches
from distbb.methods.cover.partial_demand import PartialDemand
from distbb.methods.cover.pricing.column_generation import ColumnGeneration
from distbb.methods.cover.pricing.core_descent import CoreDescent
from distbb.methods.cover.proof import Proof
from distbb.methods.cover.roots import Root, Roots
from distbb.methods.cover.sample import Sample
from distbb.methods.heuristics.partial import PartialHeuristics
from distbb.methods.interface import Host
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Settings
from distbb.model.messages import Lease
from distbb.setcover.search import Search
from distbb.work.steps import Steps, for_a_while

_WORK_BETWEEN_CHECKS = 0.005
_EFFORT = 0.4  # the work of a proof's list, as a share of all so far
_TURN = 0.02
_WITHIN_REACH = 1.5  # more slack than the ascent has overcome; a proof with more costs too much as yet
_REACH_OF_DOUBLING = 0.4  # of the workers: the ascent is one worker's, but they all share the tree


class Searches:
    def __init__(self, problem: Problem, settings: Settings, host: Host, random: np.random.Generator) -> None:
        self._host, self._has_goal = host, settings.goal is not None
        space, outliers = space_of(problem), problem.outliers
        demand = PartialDemand(space, host, random, outliers) if outliers else Demand(space, host, random)
        self.demand = demand
        self.sample = sample = Sample(demand)
        pricing = ColumnGeneration(demand)
        self._roots = Roots(demand, sample, pricing)
        self.search = Search()
        self._descent = Descent(demand, sample, random, self._has_goal)
        self._core = CoreDescent(demand, sample, pricing, random, self._has_goal)
        self.improving = local_searches(demand, sample, self._descent, self._core, random)
        self._ascent = Ascent(demand, sample, self._roots, self.search, self.improving)
        # With a goal, bounds at smaller radii are of no use.
        self.bounding = self.improving if self._has_goal else self._ascent.steps
        self._is_coarse = False
        if isinstance(demand, PartialDemand) and demand.outgrows_samples:
            self._is_coarse, self.improving = True, PartialHeuristics(problem).relocations(host, random)
            self.bounding = chain(coarse_bounds(demand), self.improving)
        self.proof = Proof(demand, sample, self.search, self._plant)
        self._workers = 1
        self.is_set_up = False
        self.setting_up = self._set_up(settings.sample)

    def spend(
        self, steps: Iterator[float], lease: Lease, can_pause: Callable[[], bool] = lambda: True
    ) -> float:
        """Draws steps until the lease or the search is at its end. Returns their work."""
        work = checked = 0.0
        self._workers = lease.workers
        while self.demand.lower_bound < self._host.cutoff() and (step := next(steps, None)) is not None:
            work += step
            self.demand.work += step
            is_due = work >= lease.budget or self._host.is_recalled
            if (is_due and can_pause()) or self.search.counters.nodes >= lease.node_limit:
                break
            if work >= checked + _WORK_BETWEEN_CHECKS:
                if not self._host.keep_going():
                    break
                checked = work
        return work

    def _set_up(self, known: Ints | None) -> Iterator[float]:
        yield from self.demand.measure_fixed_centers()
        yield from self.sample.begin(known)
        self.is_set_up = True

    def _plant(self) -> Steps[Root]:
        """The root of a proof at the cutoff. Until one is within reach, it works on the two bounds."""
        demand = self.demand
        while self._is_coarse:
            yield from self._narrow_gap()
        while True:
            while not demand.is_priced and not self._descent.has_stalled:
                yield next(self.improving)
            while demand.is_priced and not self._core.has_stalled:
                yield from self._narrow_gap()
            cutoff, reach = self._host.cutoff(), self._reach
            root = yield from self._roots.at(self.sample.radius_under(cutoff), reach, _EFFORT)
            if root.is_refuted:
                demand.prove(root.radius)
                return root
            # A root with no tree is worth another try once more work has made more columns affordable.
            retry = 0.0 if root.tree else 1.3 * demand.work
            while cutoff == self._host.cutoff() and (
                root.slack > self._reach if root.tree else demand.work < retry
            ):
                yield from self._narrow_gap()
            if root.tree and root.slack <= reach and cutoff == self._host.cutoff():
                return root

    def _narrow_gap(self) -> Steps[None]:
        yield from for_a_while(self.bounding, _TURN)
        yield from for_a_while(self.improving, _TURN)

    @property
    def _reach(self) -> float:
        """The most slack with which a proof is worth beginning. With a goal, the proof is all there is."""
        for_workers = _REACH_OF_DOUBLING * max(math.log2(self._workers) - 1, 0.0)
        return math.inf if self._has_goal else self._ascent.reach + _WITHIN_REACH + for_workers
