"""The k balls of a radius that hold most weight: covers by annealing, and a bound by prices.

With prices no higher than the weights, k balls lose at least the sum of the prices less the k greatest loads.
That holds for any part of the points. A cover that uses a lighter column loses more by the difference.
"""

import math

import numpy as np

from distbb.methods.given_radius.candidates import BoxCandidates, Candidates
from distbb.methods.given_radius.narrowing import Narrowing
from distbb.model.arrays import Floats, Ints
from distbb.setcover.population import Population, heavier_columns
from distbb.setcover.smoothed_prices import SmoothedPrices, even_prices, loads_in
from distbb.sets.sparse import Sets, count_of, sizes_of, taken
from distbb.spaces.interface import Space
from distbb.work.steps import Steps, within

_SETTLING = 2.0  # on listed columns, whose prices have no coarser boxes to start from
_ROUNDING = 1e-9  # of a sum of prices


class Heaviest(Narrowing):
    """The cost is the weight of the points `ids` that is lost.

    With `spare`, it ends as soon as it is known whether so little can be.
    """

    def __init__(
        self,
        space: Space,
        ids: Ints,
        weights: Floats,
        k: int,
        radius: float,
        seed: int,
        spare: int | None = None,
    ) -> None:
        super().__init__(space, ids, weights, radius, seed)
        self._k, self._spare, self._total = k, spare, int(weights[ids].sum())
        self.cost, self.least = self._total, 0
        self._centers = space.problem.fixed_centers[:0]

    @property
    def gap(self) -> int:
        return super().gap if self.least <= self._allowed < self.cost else 0

    @property
    def _allowed(self) -> int:
        """No cover that loses more is of interest."""
        return self.cost - 1 if self._spare is None else self._spare

    def centers(self) -> Floats:
        """There are none before the first cover."""
        return self._centers

    def _begin(self, candidates: Candidates) -> Steps[None]:
        weights = self._weights[candidates.ids]
        prices, self._population = weights.copy(), Population(weights, self._k, self._random)
        if not isinstance(candidates, BoxCandidates):
            self.sample, self._settling = candidates.ids, _SETTLING
            yield from self._population.add_greedy(candidates.columns)
            yield from self._offer(candidates.ids, self._population.best)
            # At the best prices, a column in use has about the load that one more ball would gain.
            even = yield from even_prices(candidates.columns)
            prices = np.minimum(weights, self._population.least_use() * even)
        self._prices = SmoothedPrices(prices, weights)

    def _glance(self, candidates: Candidates) -> Steps[None]:
        population = Population(self._weights[candidates.ids], self._k, self._random)
        yield from population.add_greedy(candidates.columns)
        yield from self._offer(candidates.ids, population.best)

    def _bound(self, candidates: Candidates, smoothing: float, refines: bool) -> Steps[None]:
        prices = self._prices.prices
        loads = yield from loads_in(candidates.columns, prices)
        top = np.partition(np.append(loads, np.zeros(self._k)), -self._k)[-self._k :]
        rounding = _ROUNDING * prices.sum()
        least = prices.sum() - top.sum() - rounding
        self._bound_value = max(self._bound_value, least)
        # The columns that only a cover of no interest would use may be gone.
        self.least = max(self.least, min(math.ceil(least), self._allowed + 1))
        if not self.gap:
            return
        yield from self._prices.improve(candidates.columns, loads, self._k, smoothing)
        is_useful = least + top.min() - loads - rounding <= self._allowed
        if refines:
            yield from candidates.refine(prices, loads, is_useful, 4 * smoothing)

    def _cover(self, candidates: Candidates, work: float) -> Steps[None]:
        loads = yield from loads_in(candidates.columns, self._prices.prices)
        columns = yield from candidates.for_covers(loads)
        if count_of(columns):
            for step in self._population.grow(columns, work):
                yield step
                if self._population.has_news:
                    self._population.has_news = False
                    yield from self._offer(candidates.ids, self._population.best)
        if isinstance(candidates, BoxCandidates) and self.gap:
            yield from within(self._branch(candidates), work)

    def _branch(self, candidates: BoxCandidates) -> Steps[None]:
        """Few boxes may be left where balls are few. A tree on those can close the gap."""
        weights = self._weights[candidates.ids]
        while self.gap:
            columns, allowed = (
                taken(candidates.columns, np.flatnonzero(sizes_of(candidates.columns))),
                self._allowed,
            )
            if not count_of(
                found := (yield from heavier_columns(columns, weights, self._k, self._total - allowed))
            ):
                self.least = max(self.least, allowed + 1)
                return
            yield from self._offer(candidates.ids, found)
            if self.cost > allowed and not (yield from candidates.settle(found)):
                return

    def _offer(self, ids: Ints, columns: Sets) -> Steps[None]:
        if count_of(columns):
            centers = yield from self._space.best_centers(ids, columns)
            _, distances = yield from self._space.nearest(self._ids, centers)
            if (lost := int(self._weights[self._ids[distances > self._radius]].sum())) < self.cost:
                self.cost, self._centers = lost, centers
