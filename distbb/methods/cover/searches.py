"""The three endless computations of one worker, which share a sample: descent, ascent and proof."""

import math
from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from distbb.demand.choice import demand_of
from distbb.demand.partial import PartialDemand
from distbb.methods.cover.ascent import Ascent
from distbb.methods.cover.coarse_bound import coarse_bounds, outgrows_samples
from distbb.methods.cover.local_searches import LocalSearches
from distbb.methods.cover.pricing.column_generation import ColumnGeneration
from distbb.methods.cover.proof import Proof
from distbb.methods.cover.roots import Root, Roots
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.methods.interface import Host
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Settings
from distbb.model.messages import Lease
from distbb.setcover.search import Search
from distbb.work.steps import TURN, Steps, for_a_while

_WORK_BETWEEN_CHECKS = 0.005
_EFFORT = 0.4  # the work of a proof's list, as a share of all so far
_WITHIN_REACH = 1.5  # more slack than the ascent has overcome; a proof with more costs too much as yet
_REACH_OF_DOUBLING = 0.4  # of the workers: the ascent is one worker's, but they all share the tree


class Searches:
    def __init__(self, problem: Problem, settings: Settings, host: Host, random: np.random.Generator) -> None:
        self._host, self._has_goal = host, settings.goal is not None
        self.state = state = SearchState(demand_of(problem), host)
        self.sample = sample = Sample(state)
        pricing = ColumnGeneration(state)
        self._roots = Roots(state, sample, pricing)
        self.search = Search()
        self._local_searches = LocalSearches(state, sample, pricing, random, self._has_goal)
        self.improving = self._local_searches.steps
        self._ascent = Ascent(state, sample, self._roots, self.search, self.improving)
        # With a goal, bounds at smaller radii are of no use.
        self.bounding = self.improving if self._has_goal else self._ascent.steps
        self._is_coarse = False
        self.proof = Proof(state, sample, self.search, self._next_root)
        self._workers = 1
        self.is_set_up = False
        self.setting_up = self._set_up(settings.sample, random)

    def spend(
        self, steps: Iterator[float], lease: Lease, can_pause: Callable[[], bool] = lambda: True
    ) -> float:
        """Draws steps until the lease or the search is at its end. Returns their work."""
        work = checked = 0.0
        self._workers = lease.workers
        while self.state.lower_bound < self._host.cutoff() and (step := next(steps, None)) is not None:
            work += step
            self.state.work += step
            is_due = work >= lease.budget or self._host.is_recalled
            if (is_due and can_pause()) or self.search.counters.nodes >= lease.node_limit:
                break
            if work >= checked + _WORK_BETWEEN_CHECKS:
                if not self._host.keep_going():
                    break
                checked = work
        return work

    def _set_up(self, known: Ints | None, random: np.random.Generator) -> Iterator[float]:
        demand = self.state.demand
        yield from demand.set_up(random)
        if isinstance(demand, PartialDemand) and outgrows_samples(demand):
            self._is_coarse, self.improving = True, demand.moves(self._host, random)
            self.bounding = chain(coarse_bounds(self.state, demand), self.improving)
        yield from self.sample.begin(known)
        self.is_set_up = True

    def _next_root(self) -> Steps[Root]:
        """The root of a proof at the cutoff. Until one is within reach, it works on the two bounds."""
        state = self.state
        while self._is_coarse:
            yield from self._narrow_gap()
        while True:
            while not self._local_searches.have_stalled:
                yield from self._narrow_gap() if state.is_priced else [next(self.improving)]
            cutoff, reach = self._host.cutoff(), self._reach
            root = yield from self._roots.at(state.radius_under(cutoff), reach, _EFFORT)
            if root.is_refuted:
                state.prove(root.radius)
                return root
            # A root with no tree is worth another try once more work has made more columns affordable.
            retry = 0.0 if root.tree else 1.3 * state.work
            while cutoff == self._host.cutoff() and (
                root.slack > self._reach if root.tree else state.work < retry
            ):
                yield from self._narrow_gap()
            if root.tree and root.slack <= reach and cutoff == self._host.cutoff():
                return root

    def _narrow_gap(self) -> Steps[None]:
        yield from for_a_while(self.bounding, TURN)
        yield from for_a_while(self.improving, TURN)

    @property
    def _reach(self) -> float:
        """The most slack with which a proof is worth beginning. With a goal, the proof is all there is."""
        for_workers = _REACH_OF_DOUBLING * max(math.log2(self._workers) - 1, 0.0)
        return math.inf if self._has_goal else self._ascent.reach + _WITHIN_REACH + for_workers
