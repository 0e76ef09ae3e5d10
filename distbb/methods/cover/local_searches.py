"""The local searches, by turns: swaps of columns, and moves of the centres."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from distbb.methods.cover.descent import Descent
from distbb.methods.cover.listed_columns import SampleColumns, WorkingSetColumns
from distbb.methods.cover.pricing.column_generation import ColumnGeneration
from distbb.methods.cover.pricing.heavy_columns import HeavyColumns
from distbb.methods.cover.recombination import Recombination
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.methods.interface import Host
from distbb.spaces.embedding import Embedding
from distbb.work.steps import TURN, for_a_while, metered

_CROWDED = 30  # points for each ball
_SWAPS_ALONE = 0.5  # in work; most proofs end within this, and need not load another kernel
_EARLIER_WORK = 0.2  # so a search that never gains has about this share of the work of one that does
_MOST_PAIRS = 2e7  # of a point and a ball, for moves whose every cover is measured against them all
_MOST_TURNS_MISSED = 6  # by moves that gain nothing


class LocalSearches:
    def __init__(
        self,
        state: SearchState,
        sample: Sample,
        pricing: ColumnGeneration,
        random: np.random.Generator,
        has_goal: bool,
    ) -> None:
        self._state, self._sample, self._random, self._has_goal = state, sample, random, has_goal
        self._listed = Descent(SampleColumns(state, sample, random), has_goal)
        self._priced = Descent(HeavyColumns(state, sample, random, pricing), has_goal)
        self._is_crowded = state.demand.size >= _CROWDED * state.demand.problem.k
        self.steps = self._by_turns()
        if state.demand.is_large and (embedding := state.demand.space.embedding):
            self.steps = _by_gains([self._penalty_descent(embedding), self.steps], state.host)

    @property
    def have_stalled(self) -> bool:
        return (self._priced if self._state.is_priced else self._listed).has_stalled

    def _by_turns(self) -> Iterator[float]:
        """Where balls hold many points or many sets, moving the centres finds covers that swaps miss."""
        state, swaps, work = self._state, self._swaps(), 0.0
        while not (state.is_priced or (self._is_crowded and work > _SWAPS_ALONE)):
            work += (step := next(swaps))
            yield step
        moves, turns = state.demand.moves(state.host, self._random) or self._euclidean_moves() or swaps, 1.0
        while True:
            before = state.host.best.value
            yield from for_a_while(moves, 2 * TURN)
            if state.is_priced:
                gain = 1 - state.host.best.value / before
                turns = (
                    0.0
                    if gain > 0.01
                    else max(turns / 2, 1)
                    if gain > 1e-4
                    else min(turns + 1, _MOST_TURNS_MISSED)
                )
            yield from for_a_while(swaps, turns * 2 * TURN)

    def _swaps(self) -> Iterator[float]:
        listed = self._listed_swaps()
        while True:
            yield next(self._priced.steps if self._state.is_priced else listed)

    def _listed_swaps(self) -> Iterator[float]:
        """The more points a ball holds, the more of the working set is needless."""
        on_sample = self._listed.steps
        yield from for_a_while(on_sample, _SWAPS_ALONE / 2)
        source = WorkingSetColumns(self._state, self._sample, self._random, on_sample)
        on_working_set = chain(source.wait_until_affordable(), Recombination(source, self._has_goal).steps)
        turns = 16 if self._state.demand.is_large else 2 if self._is_crowded else 8
        while True:
            yield from for_a_while(on_working_set, turns * TURN)
            yield from for_a_while(on_sample, 2 * TURN)

    def _euclidean_moves(self) -> Iterator[float] | None:
        demand = self._state.demand
        if (embedding := demand.space.embedding) is None or (
            demand.is_large and demand.size * demand.free > _MOST_PAIRS
        ):
            return None
        from distbb.methods.euclidean.shrink import moves_in

        return moves_in(self._state.demand.space, embedding, self._state.host, self._random)

    def _penalty_descent(self, embedding: Embedding) -> Iterator[float]:
        from distbb.methods.euclidean.penalty_descent import PenaltyDescent

        yield from PenaltyDescent(self._state.demand, embedding, self._state.host, self._random).steps


def _by_gains(searches: list[Iterator[float]], host: Host) -> Iterator[float]:
    """The next turn is for the one that has worked least since its last gain. Earlier work counts less."""
    charges, totals = [0.0] * len(searches), [0.0] * len(searches)
    charges[1:] = [_SWAPS_ALONE] * (len(searches) - 1)
    while True:
        before, turn = host.best.value, charges.index(min(charges))
        _, work = yield from metered(for_a_while(searches[turn], TURN))
        totals[turn] += work
        charges[turn] = _EARLIER_WORK * totals[turn] if host.best.value < before else charges[turn] + work
