"""The ascent for free balls on a continuum, where the sample that refutes a radius grows as the gap closes.

A sample that was grown at the cutoff would make every root below it dear. So each radius gets just the rows
that it needs: those that the covers of the sample miss, for as long as a walk finds such covers.
"""

from collections.abc import Iterator

import numpy as np

from distbb.methods.cover.ascent import Ascent
from distbb.methods.cover.model import Model
from distbb.methods.cover.roots import Roots
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.model.arrays import Floats, Ints
from distbb.setcover.row_weighting import columns_in, start_walk, walk_on
from distbb.sets.sparse import clusters_of
from distbb.work.steps import OPERATION, Steps

_MOST_OF_GAP = 0.38  # that one step closes. Its work is then a few times that of the last
_STEP = 0.1  # over the number of balls, as a share of the radius: it adds about a fifth of a column of slack
_CHEAP, _EASY_SLACK = (
    0.2,
    0.3,
)  # after a step with less of the work so far and less slack, the next is doubled
_LEAST_STRIDE = 0.5  # in steps. After any other step, the next is halved down to this
_EASY_GAP = 0.07  # the relaxation alone usually gets this near, so the steps up to it are long
_LAST_STEP = 1.4  # a gap within this factor of the cutoff's is passed over
_WALKS = 8  # for one list, which costs far more than a walk that succeeds
_FIRST_WALK, _LATER_WALK = 400, 15  # operations for each entry of the matrix


class Refinement(Ascent):
    def __init__(
        self, state: SearchState, sample: Sample, roots: Roots, random: np.random.Generator, has_goal: bool
    ) -> None:
        super().__init__(state, roots, random, has_goal)
        self._sample = sample
        self._steps_at_once = 1.0

    def is_cutoff_due(self, has_stalled: bool) -> bool:
        return False

    def below_cutoff(self, otherwise: Iterator[float]) -> Iterator[float]:
        state = self._state
        while True:
            radius, began, proven, slack = self._next_radius(), state.work, state.lower_bound, 0.0
            while state.lower_bound == proven and radius <= state.radius_under(state.host.cutoff()):
                yield from self._refine(radius)
                if state.lower_bound < radius <= state.radius_under(state.host.cutoff()):
                    self._accept(root := (yield from self._root_at(radius, np.inf, 1.0)))
                    slack = root.slack
                yield 1e-5
            is_easy = slack < _EASY_SLACK and state.work - began < _CHEAP * state.work
            self._steps_at_once = (
                min(2 * self._steps_at_once, state.demand.free)
                if is_easy
                else max(self._steps_at_once / 2, _LEAST_STRIDE)
            )
            yield 1e-5

    def _next_radius(self) -> float:
        state = self._state
        best, top = state.host.best.value, state.radius_under(state.host.cutoff())
        gap = 1 - state.lower_bound / best
        step = max(self._steps_at_once * _STEP / state.demand.free, (gap - _EASY_GAP) / 2)
        radius = self._spread(state.lower_bound + best * min(step, _MOST_OF_GAP * gap))
        return top if self._has_goal or best - radius < _LAST_STEP * (best - top) else radius

    def _refine(self, radius: float) -> Steps[None]:
        state, sample, centers = self._state, self._sample, self._state.incumbent_centers()
        while state.lower_bound < radius and not state.is_beaten(radius):
            model = yield from sample.small_model(sample.ids, radius)
            if model is None or not model.width:
                return
            if (cover := (yield from self._walk(model, centers, _FIRST_WALK))) is None:
                return
            centers = yield from sample.learn(model, cover)
            for _ in range(_WALKS - 1):
                anywhere = yield from state.demand.space.own_centers(
                    self._random.choice(model.ids, state.demand.free)
                )
                if (cover := (yield from self._walk(model, anywhere, _LATER_WALK))) is None:
                    break
                yield from self._learn_if_new(model, cover)

    def _learn_if_new(self, model: Model, cover: Ints) -> Steps[None]:
        """A cover that misses a row which was added since the list was made has nothing to teach."""
        demand = self._state.demand
        added = demand.exposed(np.setdiff1d(self._sample.ids, model.ids, assume_unique=True), model.radius)
        _, distances = yield from demand.space.nearest(added, (yield from model.centers_of(demand, cover)))
        if distances.max(initial=0.0) <= model.radius:
            yield from self._sample.learn(model, cover)

    def _walk(self, model: Model, centers: Floats, effort: float) -> Steps[Ints | None]:
        demand, (columns, rows) = self._state.demand, model.matrix
        labels, _ = yield from demand.space.nearest(model.ids, centers)
        weights, seed = np.ones(len(labels), np.int64), int(self._random.integers(2**62))
        walk = start_walk(columns, rows, weights, clusters_of(labels, demand.free), seed)
        yield 1e-4 + 2 * len(rows.members) * OPERATION
        work = effort * (len(rows.members) + 30 * len(labels)) * OPERATION
        return columns_in(walk) if (yield from walk_on(walk, columns, rows, work)) else None
