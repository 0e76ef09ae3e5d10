"""What one worker does with a lease: local search, the root at the next radius, or the nodes of a tree."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from distbb.demand.choice import demand_of
from distbb.demand.partial import PartialDemand
from distbb.methods.cover.ascent import Ascent
from distbb.methods.cover.coarse_bound import coarse_bounds, outgrows_samples
from distbb.methods.cover.local_searches import LocalSearches
from distbb.methods.cover.method import ASCEND
from distbb.methods.cover.pricing.column_generation import ColumnGeneration
from distbb.methods.cover.proof import Proof
from distbb.methods.cover.refinement import Refinement
from distbb.methods.cover.relaxed_ascent import relaxed_bounds
from distbb.methods.cover.roots import Roots
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.methods.interface import Host
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Settings
from distbb.model.messages import Counters, Lease, News
from distbb.model.nodes import Nodes
from distbb.setcover.search import Search

_WORK_BETWEEN_CHECKS = 0.005
_WORK_PER_NODE = 0.05  # where there are no trees, so that a node limit still ends the search
_HEAD_START = 0.004  # in work, that the lower bound is charged at first: easy problems need no ascent
# The lower bound's share of a lone worker's work: before the proof has been found out of reach, and after.
_EARLY_SHARE, _LATE_SHARE = 0.1, 0.5


class Searches:
    """They share one sample. Each is a generator, and goes on where its last lease left it."""

    def __init__(self, problem: Problem, settings: Settings, host: Host, random: np.random.Generator) -> None:
        self._host, self._has_goal = host, settings.goal is not None
        self.state = state = SearchState(demand_of(problem), host)
        self.sample = sample = Sample(state)
        pricing = ColumnGeneration(state)
        self.search = Search()
        # The points that covers miss are so many, if the demand is large, that they would swamp the bound's.
        self._searched = Sample(state) if state.demand.is_large else sample
        self._local_searches = LocalSearches(state, self._searched, pricing, random, self._has_goal)
        self.improving = self._local_searches.steps
        roots = Roots(state, sample, pricing)
        self.ascent = Ascent(state, roots, random, self._has_goal)
        self._proof = Proof(state, sample, self.search)
        # With a goal, bounds at smaller radii are of no use.
        self.bounding = self.improving if self._has_goal else self.ascent.below_cutoff(self.improving)
        if state.demand.needs_refinement:
            self.improving = state.demand.moves(host, random) or self.improving
            self.ascent = Refinement(state, sample, roots, random, self._has_goal)
            self.bounding = self.ascent.below_cutoff(self.improving)
        self._ascending = self._ascend()
        self._work_on_bound = _HEAD_START
        self._has_roots = True  # False while the bound comes from relaxations alone
        self._next_node = _WORK_PER_NODE
        self._reported = sample.ids
        self.is_set_up = False
        self.setting_up = self._set_up(settings.sample, random)

    def catch_up(self, lease: Lease) -> None:
        """Takes in what the other workers have found."""
        self.state.workers = lease.workers
        self.state.prove(lease.lower_bound)
        self.ascent.follow(lease.news)
        self.state.population.covers.extend(lease.news.covers)
        if lease.news.sample is not None:
            is_reported = self._reported is self.sample.ids
            self.sample.merge(lease.news.sample)
            self._reported = self.sample.ids if is_reported else self._reported

    def take_news(self) -> News:
        """What this worker has found since it was last asked."""
        sample = None if self._reported is self.sample.ids else self.sample.ids
        self._reported = self.sample.ids
        return replace(self.ascent.take_news(), sample=sample, covers=self.state.population.take_news())

    def run(self, lease: Lease) -> tuple[float, Nodes]:
        """Returns the work, and the nodes that are open."""
        if lease.task.proves:
            work = self.spend(self._proof.take(lease.nodes, lease.dive), lease, self._proof.can_pause)
            self._work_on_bound += work
            return work, self._proof.hand_back()
        if lease.task.name != ASCEND:
            return self.spend(self.improving, lease), Nodes.empty()
        # A root that is left half made would wait for this worker's next turn, which among many comes late.
        work = self.spend(self._until_root(), lease, lambda: lease.workers == 1 or not self.ascent.is_busy)
        tree = self.ascent.take_tree()
        return work, self._proof.root_of(lease.id, *tree) if tree else Nodes.empty()

    def spend(
        self, steps: Iterator[float], lease: Lease, can_pause: Callable[[], bool] = lambda: True
    ) -> float:
        """Draws steps until the lease or the search is at its end. Returns their work."""
        work = checked = 0.0
        while self.state.lower_bound < self._host.cutoff() and (step := next(steps, None)) is not None:
            work += step
            self.state.work += step
            if not self._has_roots and self.state.work >= self._next_node:
                self.search.counters += Counters(1)
                self._next_node += _WORK_PER_NODE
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
        demand.space.expect(self._host.cutoff())
        yield from demand.set_up(random)
        if isinstance(demand, PartialDemand) and outgrows_samples(demand):
            self._has_roots, self.improving = False, demand.moves(self._host, random)
            self.bounding = coarse_bounds(self.state, demand, random, self._has_goal)
        elif own := demand.own_bounds(self._span, self.state.prove):
            self._has_roots, self.improving = False, demand.moves(self._host, random) or self.improving
            self.bounding = chain(own, self.improving)
        elif demand.is_large and not self._has_goal:
            self._has_roots, self.bounding = False, self._relaxed_first(self.bounding)
        yield from self.sample.begin(known)
        self._searched.add(self.sample.ids)
        self.is_set_up = True

    def _span(self) -> tuple[float, float]:
        """Of the radii that are worth refuting."""
        cutoff = self._host.cutoff()
        return cutoff if self._has_goal else self.state.lower_bound, cutoff

    def _relaxed_first(self, then: Iterator[float]) -> Iterator[float]:
        yield from relaxed_bounds(self.state, self.sample)
        self._has_roots = True
        yield from then

    def _until_root(self) -> Iterator[float]:
        """Also ends once the cutoff is refuted as nearly as the tolerance allows."""
        state = self.state
        while not self.ascent.has_tree and state.lower_bound < state.radius_under(self._host.cutoff()):
            yield next(self._ascending)
        yield 1e-5

    def _ascend(self) -> Iterator[float]:
        while True:
            if self._has_roots and self.ascent.is_cutoff_due(self._local_searches.have_stalled):
                yield from self.ascent.at_cutoff()
            elif self._owes_local_search:
                yield next(self.improving)
            else:
                self._work_on_bound += (step := next(self.bounding))
                yield step

    @property
    def _owes_local_search(self) -> bool:
        """Among several workers, others see to it."""
        if self.state.demand.needs_refinement and self._has_roots:
            return False
        is_hard = self.ascent.has_put_off_cutoff or self.state.is_priced or not self._has_roots
        share = _LATE_SHARE if is_hard or not self.state.may_be_easy else _EARLY_SHARE
        return self.state.workers == 1 and self._work_on_bound > share * self.state.work
