"""The linear relaxation of a covering problem, alone or in sixteen variants at once.

Give each row and each cut a price `y >= 0`. A column's load is the sum of their prices, each times the
column's coefficient there, and the bound is the sum of the prices, each times its right side. If no load
exceeds 1, a cover needs at least that many columns, and one that uses a given column at least `1 - load`
more. The search for prices is rough, and nothing rests on it: `certify` makes any prices keep that rule.

If rows may be lost, a cover is excused the price of each row that it loses, and of that row's cuts.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from distbb.jit.float32x16 import LANES, Table, for_kernel, new_table
from distbb.model.arrays import Flags, Floats
from distbb.setcover import capped_ascent, price_ascent
from distbb.setcover.cuts import Inequalities
from distbb.setcover.losses import Losses
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import Ids, count_of, from_lists, joined, list_of, sizes_of
from distbb.work.steps import OPERATION, SLICE, Steps

_STIFFNESS, _STIFFNESS_WITH_CUTS = 0.2, 0.6  # the excess load that raises a column's share by 1
_ACTIVE_PER_ROW = 2  # columns; a fractional cover uses about one
_SWEEPS_UNWATCHED = 8  # after which the columns that were left out are looked at again
_BANNED = -1e30  # as a pull
_REQUIRED = 1e20  # as a weight or a cap


@dataclass(frozen=True)
class Certificate:
    """In each lane: prices that keep the rule, their bound, and their loads. A banned load is < 0."""

    prices: Table
    margin: float  # by which the prices are still to be multiplied
    bounds: Floats
    loads: Table


class Relaxation:
    """Lane `2 t` must use a column of `tested[t]`, and lane `2 t + 1` none. Other lanes are plain.

    With no test there is just one lane, which is three times as fast.

    The prices are those of the node's rows, of the tests and of the cuts, in that order.
    """

    def __init__(self, node: Subproblem, tested: Sequence[Ids] = (), stiffness: float = 0.0) -> None:
        self._node, m, width = node, len(node.y), len(node.x)
        tests, cuts = from_lists(tested, width), node.cuts.derived(node.rows)
        rows, plain = Inequalities.of(joined(node.rows, tests)).joined(cuts), m + count_of(tests)
        self._longest_column = int(
            sizes_of(node.columns).max(initial=0) + np.bincount(cuts.members).max(initial=0)
        )
        self._new_table = partial(new_table, lanes=LANES if tested else 1)
        self.x, pull, floor = (self._new_table(width) for _ in range(3))
        self.y, demands = self._new_table(len(rows.demands)), self._new_table(len(rows.demands))
        self.x[:], demands[:] = node.x[:, None], rows.demands[:, None]
        self.y[:m], self.y[plain:], demands[m:plain] = node.y[:, None], node.cuts.prices[:, None], 0.0
        for test in range(count_of(tests)):
            demands[m + test, 2 * test] = 1.0
            floor[list_of(tests, test), 2 * test + 1] = _BANNED
        # Rows that share columns converge more slowly if they are neighbours in the sweep.
        order = np.argsort(np.arange(len(self.y)) * 0.6180339887 % 1)
        self._losses = node.losses if node.losses and node.losses.is_optional.any() else None
        stiffness = stiffness or (_STIFFNESS_WITH_CUTS if node.cuts.size else _STIFFNESS)
        self._ascent = price_ascent.Ascent(
            rows, plain, order, stiffness, demands, self.y, self.x, pull, floor
        )
        self._caps = self._capped(self._losses) if self._losses else None
        price_ascent.begin(for_kernel(self._ascent))
        self._operation = OPERATION if tested else OPERATION / 2
        self._pass = self._work_of_pass(len(rows.members) + len(cuts.members) // 3)

    def _work_of_pass(self, entries: int) -> float:
        return (entries + 3 * len(self.x) + 10 * len(self.y)) * self._operation

    def _capped(self, losses: Losses) -> capped_ascent.Caps:
        """Without prices to go by, the rate spreads them evenly."""
        node, m, plain = self._node, len(self._node.y), self._ascent.plain
        weights = np.full(plain, _REQUIRED, np.float32)
        weights[:m] = np.where(losses.is_optional, losses.weights / losses.spare, _REQUIRED)
        tables = map(self._new_table, (1, plain, plain, plain, plain, len(self.x)))
        caps = capped_ascent.Caps(node.cuts, weights, *tables)
        staked = node.cuts.by_row(node.cuts.prices, m)
        even = 2 * max(node.budget, 1) / np.minimum(weights[:m], 1.0).sum()
        caps.rate[:] = losses.rate(node.y + staked) * losses.spare or even
        caps.staked[:m], caps.written_off[:m] = staked[:, None], node.written_off[:, None]
        caps.lacks[:m] = node.lacks[:, None]
        np.minimum(self.y[:plain], _room(caps), out=self.y[:plain])
        return caps

    def improve(self, sweeps: int) -> Steps[None]:
        """Cuts are long, so where most columns are far from use, the sweeps leave those out for a while."""
        while sweeps > 0:
            is_active = self._active_columns() if self._node.cuts.size else None
            if is_active is None:
                yield from self._sweep(self._ascent, sweeps, self._pass)
                return
            rows, count = self._ascent.rows.among(is_active), min(sweeps, _SWEEPS_UNWATCHED)
            work = self._work_of_pass(len(rows.members))
            yield from self._sweep(self._ascent._replace(rows=rows), count, work)
            price_ascent.begin(for_kernel(self._ascent))
            sweeps -= count
            yield 2 * self._pass

    def _active_columns(self) -> Flags | None:
        """Those with the most pull. None if they would be more than half."""
        if len(self.x) < 2 * _ACTIVE_PER_ROW * len(self._node.y):
            return None
        pulls = self._ascent.pull.max(axis=1)
        count = max(_ACTIVE_PER_ROW * len(self._node.y), 2 * int(np.count_nonzero(pulls > 0)))
        if not 0 < 2 * count <= len(pulls):
            return None
        is_active: Flags = (pulls >= np.partition(pulls, -count)[-count]) | self.x.any(axis=1)
        return is_active

    def _sweep(self, ascent: price_ascent.Ascent, sweeps: int, pass_work: float) -> Steps[None]:
        at_once = int(SLICE * OPERATION / (2 * pass_work)) + 1
        for done in range(0, sweeps, at_once):
            count = min(at_once, sweeps - done)
            if self._caps:
                capped_ascent.sweep(for_kernel(ascent), for_kernel(self._caps), count)
            else:
                price_ascent.sweep(for_kernel(ascent), count)
            yield (3 if self._caps else 2) * count * pass_work

    def estimates(self) -> Floats:
        """The Lagrangian, which nears the relaxation's value sooner than a bound does, but proves nothing."""
        total, caps = self._new_table(1), self._caps
        price_ascent.lagrangian(for_kernel(self._ascent), for_kernel(total))
        if caps:
            over = caps.staked - caps.weights[:, None] * caps.rate
            total -= caps.rate + np.einsum("ij,ij->j", over, caps.written_off)
        return np.array(total[0], np.float64)

    def node_in(self, lane: int) -> Subproblem:
        """The node, starting from where this lane has got to."""
        node, x, y = (
            self._node,
            self.x[:, lane].astype(np.float64),
            self.y[:, lane].clip(0).astype(np.float64),
        )
        cuts, slack = node.cuts._replace(prices=y[self._ascent.plain :]), node.budget - self.estimates()[lane]
        node = replace(node, x=x, y=y[: len(node.y)], cuts=cuts, slack=float(slack))
        if self._caps:
            node = replace(node, written_off=self._caps.written_off[: len(node.y), lane].astype(np.float64))
        return node

    def certify(self) -> Steps[Certificate]:
        ascent, cuts = self._ascent, self._node.cuts
        prices, caps, loads = map(self._new_table, (len(self.y), len(self.y), len(self.x)))
        prices[:], caps[:] = self.y, _REQUIRED * ascent.demands  # a test has a price only in its own lane
        if self._caps:
            np.minimum(caps, np.concatenate([_room(self._caps), self.y[ascent.plain :]]), out=caps)
        price_ascent.repair(for_kernel(ascent), *map(for_kernel, (caps, prices, loads)))
        yield 1e-4 + 10 * self._pass
        # The loads were summed in single precision, so the prices come down by more than their error.
        margin = 1 - (self._longest_column + LANES) * 2.0**-23
        exact = prices.astype(np.float64)
        bounds = ascent.rows.demands @ exact
        if self._losses:
            at_stake = exact[: len(self._node.y)]
            np.add.at(at_stake, cuts.members, exact[ascent.plain :][cuts.owners])
            bounds -= self._losses.excused(at_stake)
            yield 5e-5 + 300 * len(prices) * OPERATION
        return Certificate(prices, margin, bounds * margin, loads)


def _room(caps: capped_ascent.Caps) -> Table:
    room: Table = np.maximum(caps.weights[:, None] * caps.rate - caps.staked, 0.0)
    return room


@dataclass(frozen=True)
class Relaxed:
    """`node` starts from the relaxation's solution. `value` is an estimate, and `certificate` is proof."""

    node: Subproblem
    value: float
    certificate: Certificate

    @property
    def slack(self) -> float:
        """How many columns the relaxation has to spare. The cost of a proof grows steeply with it."""
        return self.node.budget - self.value

    @property
    def is_refuted(self) -> bool:
        return bool(self.certificate.bounds[0] > self.node.budget)

    @property
    def prices(self) -> Floats:
        """Of the rows and then the cuts. They overload no column."""
        return self.certificate.prices[:, 0].astype(np.float64) * self.certificate.margin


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
            return Relaxed(relaxation.node_in(0), max(value, bound), certificate)


def useless_columns(certificate: Certificate, budget: int) -> Flags:
    """For each column and lane, whether no cover within the budget uses it."""
    least_loads = certificate.bounds + 1 - budget - 1e-6 * (budget + 1)
    useless: Flags = certificate.loads < np.clip(least_loads, 0.0, 2.0).astype(np.float32)
    return useless
