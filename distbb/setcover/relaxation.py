"""The linear relaxation of a covering problem, in sixteen variants at once.

Give each row a price `y >= 0`, and call the sum of a column's prices its load. If no load exceeds 1, a
cover needs at least `sum(y)` columns, and one that uses a given column at least `1 - load` more. The
search for prices is rough, and nothing rests on it: `certify` makes any prices keep that rule.
If rows may be lost, a cover pays only for the rows that it keeps.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from distbb.jit.float32x16 import LANES, Table, new_table
from distbb.model.arrays import Flags, Floats
from distbb.setcover import price_ascent
from distbb.setcover.losses import Losses, least_columns
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import Ids, count_of, from_lists, joined, list_of, sizes_of
from distbb.work.steps import OPERATION, SLICE, Steps

_BANNED = -1e30  # as a pull
_REQUIRED = 1e20  # as a weight


@dataclass(frozen=True)
class Certificate:
    """In each lane: prices that keep the rule, their bound, and their loads. A banned load is < 0."""

    prices: Table
    margin: float  # by which the prices are still to be multiplied
    bounds: Floats
    loads: Table


class Relaxation:
    """Lane `2 t` must use a column of `tested[t]`, and lane `2 t + 1` none. Other lanes are plain."""

    def __init__(self, node: Subproblem, tested: Sequence[Ids] = ()) -> None:
        x, y, tests = node.x, node.y, from_lists(tested, len(node.x))
        self._rows = joined(node.rows, tests)
        self._longest_column = int(sizes_of(node.columns).max(initial=0))
        self.x, self._pull = new_table(len(x)), new_table(len(x))
        self.y, self._demands = new_table(count_of(self._rows)), new_table(count_of(self._rows))
        self.x[:], self.y[: len(y)], self._demands[: len(y)] = x[:, None], y[:, None], 1.0
        self._floor = new_table(len(x))
        for test in range(count_of(tests)):
            self._demands[len(y) + test, 2 * test] = 1.0
            self._floor[list_of(tests, test), 2 * test + 1] = _BANNED
        # Rows that share columns converge more slowly if they are neighbours in the sweep.
        self._order = np.argsort(np.arange(len(self.y)) * 0.6180339887 % 1)
        self._losses = node.losses.with_required(count_of(tests)) if node.losses else None
        self._rate, self._weights = new_table(1), np.full(len(self.y), _REQUIRED, np.float32)
        self._rate[:] = 1.0
        if node.losses and node.losses.is_optional.any():
            self._cap_prices(node, node.losses)
        else:
            self._losses = None
        price_ascent.begin(self._rows, self.y, self.x, self._floor, self._pull)
        self._pass = (len(self._rows.members) + 3 * len(x) + 10 * len(y)) * OPERATION

    def _cap_prices(self, node: Subproblem, losses: Losses) -> None:
        """Weights are in units of what is spare. Without prices to go by, the rate spreads them evenly."""
        weights = np.where(losses.is_optional, losses.weights / losses.spare, _REQUIRED)
        even = 2 * max(node.budget, 1) / np.minimum(weights, 1.0).sum()
        self._rate[:] = losses.rate(node.y) * losses.spare or even
        self._weights[: len(weights)], self._lift = weights, new_table(len(self.x))
        np.minimum(self.y, self._weights[:, None] * self._rate, out=self.y)

    def improve(self, sweeps: int) -> Steps[None]:
        at_once = int(SLICE * OPERATION / (2 * self._pass)) + 1
        for done in range(0, sweeps, at_once):
            count = min(at_once, sweeps - done)
            state = self._rows, self._order, self._demands, self.y, self.x, self._pull
            if self._losses:
                price_ascent.sweep_capped(*state, self._weights, self._rate, self._lift, count)
            else:
                price_ascent.sweep(*state, count)
            yield (3 if self._losses else 2) * count * self._pass

    def estimates(self) -> Floats:
        """The Lagrangian, which nears the relaxation's value sooner than a bound does, but proves nothing."""
        total = new_table(1)
        price_ascent.lagrangian(self.y, self.x, self._pull, total)
        return np.array(total[0] - self._rate[0] if self._losses else total[0], np.float64)

    def certify(self) -> Steps[Certificate]:
        prices, loads = new_table(len(self.y)), new_table(len(self.x))
        prices[:] = self.y
        price_ascent.repair(self._rows, self._demands, self._floor, self._weights, self._rate, prices, loads)
        yield 1e-4 + 10 * self._pass
        # The loads were summed in single precision, so the prices come down by more than their error.
        margin = 1 - (self._longest_column + LANES) * 2.0**-23
        bounds = prices.sum(axis=0, dtype=np.float64)
        if self._losses:
            bounds -= self._losses.excused(prices.astype(np.float64))
            yield 5e-5 + 300 * len(prices) * OPERATION
        return Certificate(prices, margin, bounds * margin, loads)


@dataclass(frozen=True)
class Relaxed:
    """`node` starts from the relaxation's solution. `value` is an estimate, and `prices` are certified."""

    node: Subproblem
    value: float
    prices: Floats

    @property
    def slack(self) -> float:
        """How many columns the relaxation has to spare. The cost of a proof grows steeply with it."""
        return self.node.budget - self.value

    @property
    def is_refuted(self) -> bool:
        return least_columns(self.prices, self.node.losses) > self.node.budget


def relax(node: Subproblem, most_sweeps: int) -> Steps[Relaxed]:
    """Goes on until the node is refuted, or its slack is known well enough."""
    relaxation, sweeps, bound = Relaxation(node), 0, 0.0
    while True:
        yield from relaxation.improve(more := max(sweeps // 2, 30))
        sweeps += more
        certificate = yield from relaxation.certify()
        before, bound, value = bound, float(certificate.bounds[0]), float(relaxation.estimates()[0])
        doubt = abs(value - bound) + abs(bound - before)
        if bound > node.budget or sweeps >= most_sweeps or doubt < max(0.03, (node.budget - value) / 8):
            x, y, prices = (
                table[:, 0].astype(np.float64) for table in (relaxation.x, relaxation.y, certificate.prices)
            )
            return Relaxed(replace(node, x=x, y=y), max(value, bound), prices * certificate.margin)


def useless_columns(certificate: Certificate, budget: int) -> Flags:
    """For each column and lane, whether no cover within the budget uses it."""
    least_loads = certificate.bounds + 1 - budget - 1e-6 * (budget + 1)
    useless: Flags = certificate.loads < np.clip(least_loads, 0.0, 2.0).astype(np.float32)
    return useless
