"""The linear relaxation of a covering problem, in sixteen variants at once.

Give each row a price `y >= 0`, and call the sum of a column's prices its load. If no load exceeds 1, a
cover needs at least `sum(y)` columns, and one that uses a given column at least `1 - load` more. The
search for prices is rough, and nothing rests on it: `certify` makes any prices keep that rule.

The search is coordinate ascent on the prices, in the proximal method of multipliers. `x` is the
fractional cover, and `pull` is what `x` would become at the present prices, before it is clipped at 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from distbb import jit
from distbb.jit.float32x16 import LANES, Table, exceeds, larger, load, new_table, spread, store
from distbb.model.arrays import Flags, Floats, Ints
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import Ids, Sets, count_of, from_lists, joined, list_of, members_of, sizes_of
from distbb.work.steps import OPERATION, SLICE, Steps

_STIFFNESS = 0.2  # the excess load that raises a column's share by 1
_NEARLY_USED = -0.02  # a column with more pull than this counts towards the curvature
_STRIDE = 1.3  # of the fractional cover, past the point that the prices call for
_BANNED = -1e30  # as a pull


@dataclass(frozen=True)
class Certificate:
    """In each lane: prices that keep the rule, their sum, and their loads. A banned column's load is < 0."""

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
        _begin(self._rows, self.y, self.x, self._floor, self._pull)
        self._pass = (len(self._rows.members) + 3 * len(x) + 10 * len(y)) * OPERATION

    def improve(self, sweeps: int) -> Steps[None]:
        at_once = int(SLICE * OPERATION / (2 * self._pass)) + 1
        for done in range(0, sweeps, at_once):
            count = min(at_once, sweeps - done)
            _sweep(self._rows, self._order, self._demands, self.y, self.x, self._pull, count)
            yield 2 * count * self._pass

    def estimates(self) -> Floats:
        """The Lagrangian, which nears the relaxation's value sooner than a bound does, but proves nothing."""
        total = new_table(1)
        _lagrangian(self.y, self.x, self._pull, total)
        return np.array(total[0], np.float64)

    def certify(self) -> Steps[Certificate]:
        prices, loads = new_table(len(self.y)), new_table(len(self.x))
        prices[:] = self.y
        _repair(self._rows, self._demands, self._floor, prices, loads)
        yield 1e-4 + 10 * self._pass
        # The loads were summed in single precision, so the prices come down by more than their error.
        margin = 1 - (self._longest_column + LANES) * 2.0**-23
        return Certificate(prices, margin, prices.sum(axis=0, dtype=np.float64) * margin, loads)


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
        return bool(self.prices.sum() > self.node.budget)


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


@jit.inner
def _sum_loads(rows: Sets, y: Table, floor: Table, loads: Table) -> None:
    for column in range(len(loads)):
        store(loads, column, load(floor, column))
    for row in range(len(y)):
        price = load(y, row)
        for column in members_of(rows, row):
            store(loads, column, load(loads, column) + price)


@jit.entry
def _begin(rows: Sets, y: Table, x: Table, floor: Table, pull: Table) -> None:
    _sum_loads(rows, y, floor, pull)
    for column in range(len(x)):
        store(pull, column, load(x, column) + (load(pull, column) - spread(1.0)) / spread(_STIFFNESS))


@jit.entry
def _sweep(rows: Sets, order: Ints, demands: Table, y: Table, x: Table, pull: Table, sweeps: int) -> None:
    zero, stiffness = spread(0.0), spread(_STIFFNESS)
    for _ in range(sweeps):
        for row in order:
            lack, curvature = load(demands, row), spread(1.0)
            for column in members_of(rows, row):
                lack = lack - larger(load(pull, column), zero)
                curvature = curvature + exceeds(load(pull, column), spread(_NEARLY_USED))
            price = larger(load(y, row) + stiffness * lack / curvature, zero)
            step = (price - load(y, row)) / stiffness
            store(y, row, price)
            for column in members_of(rows, row):
                store(pull, column, load(pull, column) + step)
        for column in range(len(x)):
            before = load(x, column)
            share = larger(before + spread(_STRIDE) * (load(pull, column) - before), zero)
            store(pull, column, load(pull, column) + share - before)
            store(x, column, share)


@jit.entry
def _lagrangian(y: Table, x: Table, pull: Table, total: Table) -> None:
    value = spread(0.0)
    for column in range(len(x)):
        value = value + load(x, column) * (load(x, column) - load(pull, column)) * spread(_STIFFNESS)
    for row in range(len(y)):
        value = value + load(y, row)
    store(total, 0, value)


@jit.entry
def _repair(rows: Sets, demands: Table, floor: Table, y: Table, loads: Table) -> None:
    """Moves each price until its fullest column is just full, twice over, and then makes sure."""
    zero, one = spread(0.0), spread(1.0)
    _sum_loads(rows, y, floor, loads)
    for _ in range(2):
        for row in range(len(y)):
            fullest = spread(-1e4)  # a row with no column left may have any price
            for column in members_of(rows, row):
                fullest = larger(load(loads, column), fullest)
            price = larger(load(y, row) + one - fullest, zero) * load(demands, row)
            step = price - load(y, row)
            store(y, row, price)
            for column in members_of(rows, row):
                store(loads, column, load(loads, column) + step)
    # With loads summed afresh, each price is divided by at least the load of each of its columns.
    _sum_loads(rows, y, floor, loads)
    for row in range(len(y)):
        fullest = one
        for column in members_of(rows, row):
            fullest = larger(load(loads, column), fullest)
        store(y, row, load(y, row) / fullest)
