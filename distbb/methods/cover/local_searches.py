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
from distbb.work.steps import TURN, for_a_while

_CROWDED = 30  # points for each ball
_SWAPS_ALONE = 0.5  # in work; most proofs end within this, and need not load another kernel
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
        while True:
            yield from for_a_while(on_working_set, (2 if self._is_crowded else 8) * TURN)
            yield from for_a_while(on_sample, 2 * TURN)

    def _euclidean_moves(self) -> Iterator[float] | None:
        if (embedding := self._state.demand.space.embedding) is None:
            return None
        from distbb.methods.euclidean.shrink import moves_in

        return moves_in(self._state.demand.space, embedding, self._state.host, self._random)
