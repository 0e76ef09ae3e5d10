"""Prices of the rows for a matrix that is too large for `relaxation`, or whose columns keep changing.

A column's load is the sum of its rows' prices. The balls are shared among the columns by a softmax of their
loads, and a row's price falls if that covers it more than once, and else rises. Any prices give a true bound,
and these come within a few times the `smoothing` of the best.
"""

import math

import numpy as np

from distbb import jit
from distbb.model.arrays import Floats
from distbb.sets.sparse import Sets, count_of, members_of, sizes_of
from distbb.work.steps import OPERATION, Steps

_MOMENTUM = 0.8
_STEP = 1.5  # in the logarithm of a price, for that of its coverage times the smoothing
_LEAST_SHARE = 1e-4  # of the heaviest column's, under which a column is left out of the coverage
_MOST_PULL = 3.0  # the logarithm of a coverage counts up to this
_LEAST_PRICE = 1e-9  # of the highest, so that a price can come back


class SmoothedPrices:
    """No price exceeds its row's cap."""

    def __init__(self, prices: Floats, caps: Floats | float) -> None:
        self.prices, self._caps, self._velocity = prices, caps, np.zeros(len(prices))

    def improve(self, columns: Sets, loads: Floats, balls: float | None, smoothing: float) -> Steps[None]:
        """One step, from the present `loads`. Without `balls`, as many as cover the rows once on average."""
        shares = np.exp((loads / loads.max() - 1) / smoothing)
        coverage = np.zeros(len(self.prices))
        entries = _spread(columns, shares, coverage)
        scale = self.prices.sum() / (shares * loads).sum() if balls is None else balls / shares.sum()
        pull = -np.log(np.maximum(coverage * scale, math.exp(-_MOST_PULL)))
        self._velocity = _MOMENTUM * self._velocity + _STEP * smoothing * np.minimum(pull, _MOST_PULL)
        free = self.prices * np.exp(self._velocity)
        self.prices = np.minimum(np.maximum(free, _LEAST_PRICE * free.max()), self._caps)
        self._velocity[free != self.prices] = 0.0
        yield 1e-4 + (entries + 15 * len(loads) + 25 * len(coverage)) * OPERATION


def even_prices(columns: Sets) -> Steps[Floats]:
    """One over the mean size of a row's columns."""
    holders, sizes = np.zeros((2, columns.universe))
    _spread(columns, np.ones(count_of(columns)), holders)
    _spread(columns, sizes_of(columns).astype(np.float64), sizes)
    yield 2e-5 + 2 * len(columns.members) * OPERATION
    return np.asarray((holders + 1) / (sizes + 1))


def loads_in(columns: Sets, prices: Floats) -> Steps[Floats]:
    loads = np.empty(count_of(columns))
    _sum(columns, np.array(prices), loads)
    yield 1e-5 + (0.7 * len(columns.members) + 10 * len(loads)) * OPERATION
    return loads


@jit.entry
def _sum(columns: Sets, prices: Floats, loads: Floats) -> None:
    for column in range(len(loads)):
        loads[column] = load_of(columns, column, prices)


@jit.reduction
def load_of(columns: Sets, column: int, prices: Floats) -> float:
    load = 0.0
    for row in members_of(columns, column):
        load += prices[row]
    return load


@jit.entry
def _spread(columns: Sets, shares: Floats, coverage: Floats) -> int:
    entries = 0
    for column in range(len(shares)):
        share, members = shares[column], members_of(columns, column)
        if share > _LEAST_SHARE:
            for row in members:
                coverage[row] += share
            entries += len(members)
    return entries
