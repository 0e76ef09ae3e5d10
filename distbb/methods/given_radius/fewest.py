"""The fewest balls of a radius: covers by row weighting, and a bound by prices.

If no column's load exceeds 1, a cover needs as many balls as the points that it covers cost.
"""

import math

import numpy as np

from distbb.methods.given_radius.candidates import BoxCandidates, Candidates
from distbb.methods.given_radius.narrowing import Narrowing
from distbb.model.arrays import Floats, Ints
from distbb.setcover.greedy import greedy_columns
from distbb.setcover.losses import Losses, least_columns
from distbb.setcover.partial_walk import plain_weights, walk_within
from distbb.setcover.row_weighting import Walk, columns_in, retire_cheapest, start_walk
from distbb.setcover.smoothed_prices import SmoothedPrices, even_prices, loads_in
from distbb.sets.sparse import Matrix, Sets, count_of, joined, matrix_of, singletons, taken
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, Steps, finish, metered

_ROUNDING = 1e-9  # of a sum of prices
_WALKING = 3  # its work, for that of the prices


class FewestColumns(Narrowing):
    """The cost is the balls, fixed ones too, that cover the points `ids` but for the `spare` weight."""

    _walk: Walk
    _matrix: Matrix
    _slots: int  # that the walk has left

    def __init__(
        self, space: Space, ids: Ints, weights: Floats, spare: float, cost: int, radius: float, seed: int
    ) -> None:
        super().__init__(space, ids, weights, radius, seed)
        self._spare, self._fixed = spare, len(space.problem.fixed_centers)
        self.cost, self.least = cost, self._fixed
        self._best: Sets | None = None  # of the walk, which may be worse than a cover from elsewhere
        self._source: Sets | None = None  # the candidates' columns that the walk's were made from

    def centers(self) -> Floats:
        assert self._best is not None
        return finish(self._space.best_centers(self._rows, self._best))

    def _begin(self, candidates: Candidates) -> Steps[None]:
        self._rows, weights = candidates.ids, self._weights[candidates.ids]
        self._losses = Losses(weights, self._spare) if self._spare else None
        prices = yield from even_prices(candidates.columns)
        # With losses, the prices are those for the most weight that `least` balls can hold.
        self._prices = (
            SmoothedPrices(weights.copy(), weights) if self._spare else SmoothedPrices(prices, np.inf)
        )

    def _bound(self, candidates: Candidates, smoothing: float, refines: bool) -> Steps[None]:
        prices = self._prices.prices
        loads = yield from loads_in(candidates.columns, prices)
        scaled = prices / loads.max()
        balls = least_columns(scaled, self._losses) - _ROUNDING * scaled.sum()
        self._bound_value = max(self._bound_value, self._fixed + balls)
        self.least = max(self.least, self._fixed + math.ceil(balls))
        shared = max(self.least - self._fixed, 1) if self._losses else None
        yield from self._prices.improve(candidates.columns, loads, shared, smoothing)
        if refines:
            yield from candidates.refine(prices, loads, loads > 0, 4 * smoothing)

    def _cover(self, candidates: Candidates, work: float) -> Steps[None]:
        if len(candidates.ids) < len(self._ids) or not candidates.has_covers:
            return
        if candidates.columns is not self._source:
            self._source = candidates.columns
            yield from self._start_walk(candidates)
        work *= _WALKING
        while work > 0 and self._slots:
            is_covered, spent = yield from metered(walk_within(self._walk, *self._matrix, self._losses, work))
            work -= spent
            if is_covered:
                self._best = taken(self._matrix.columns, columns_in(self._walk))
                self.cost = min(self.cost, self._fixed + count_of(self._best))
                self._slots = retire_cheapest(self._walk, self._matrix.columns)
                yield 1e-4 + (3 * len(self._best.members) + count_of(self._matrix.columns)) * OPERATION

    def _start_walk(self, candidates: Candidates) -> Steps[None]:
        weights = self._weights[candidates.ids]
        columns = yield from candidates.for_covers(None)
        if isinstance(candidates, BoxCandidates):  # their middles may miss a point
            columns = joined(columns, singletons(len(weights)))
        best = taken(columns, (yield from greedy_columns(columns, weights, len(weights), self._spare)))
        if self._best is not None and count_of(self._best) <= count_of(best):
            best, columns = self._best, joined(columns, self._best)
        self._matrix = matrix_of(columns)
        yield 10 * len(columns.members) * OPERATION
        plain = plain_weights(self._losses) if self._losses else np.ones(len(weights), np.int64)
        self._slots = count_of(best)
        self._walk = start_walk(*self._matrix, plain, best, int(self._random.integers(2**62)))
