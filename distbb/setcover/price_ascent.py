"""The compiled search for prices.

It is coordinate ascent on the prices, in the proximal method of multipliers. `x` is the
fractional cover, and `pull` is what `x` would become at the present prices, before it is clipped at 0.

If rows may be lost, no price is worth raising above a common `rate` for each unit of its row's weight.
The rate is then one more coordinate.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from distbb import jit
from distbb.jit.float32x16 import Table, exceeds, larger, load, smaller, spread, store
from distbb.model.arrays import Ints
from distbb.sets.sparse import Sets, members_of

_STIFFNESS = 0.2  # the excess load that raises a column's share by 1
_NEARLY_USED = -0.02  # a column with more pull than this counts towards the curvature
_STRIDE = 1.3  # of the fractional cover, past the point that the prices call for
_RATE_STEP = 1.25  # the most by which one sweep multiplies or divides the rate


@jit.inner
def _sum_loads(rows: Sets, y: Table, floor: Table, loads: Table) -> None:
    for column in range(len(loads)):
        store(loads, column, load(floor, column))
    for row in range(len(y)):
        price = load(y, row)
        for column in members_of(rows, row):
            store(loads, column, load(loads, column) + price)


@jit.entry
def begin(rows: Sets, y: Table, x: Table, floor: Table, pull: Table) -> None:
    _sum_loads(rows, y, floor, pull)
    for column in range(len(x)):
        store(pull, column, load(x, column) + (load(pull, column) - spread(1.0)) / spread(_STIFFNESS))


@jit.entry
def sweep(rows: Sets, order: Ints, demands: Table, y: Table, x: Table, pull: Table, sweeps: int) -> None:
    for _ in range(sweeps):
        for row in order:
            price = _best_price(rows, row, demands, y, pull)
            step = (price - load(y, row)) / spread(_STIFFNESS)
            store(y, row, price)
            for column in members_of(rows, row):
                store(pull, column, load(pull, column) + step)
        _move_shares(x, pull)


@jit.entry
def sweep_capped(
    rows: Sets,
    order: Ints,
    demands: Table,
    y: Table,
    x: Table,
    pull: Table,
    weights: NDArray[np.float32],
    rate: Table,
    lift: Table,
    sweeps: int,
) -> None:
    """The prices that are at their caps move with the rate. `lift` is the weight of those in each column."""
    zero, one, stiffness = spread(0.0), spread(1.0), spread(_STIFFNESS)
    for _ in range(sweeps):
        old, excess, curvature = load(rate, 0), zero - one, spread(1e-12)
        for row in order:
            weight = spread(weights[row])
            price = smaller(_best_price(rows, row, demands, y, pull), old * weight)
            step, capped = (price - load(y, row)) / stiffness, weight - weight * exceeds(old * weight, price)
            store(y, row, price)
            excess = excess + capped
            for column in members_of(rows, row):
                store(pull, column, load(pull, column) + step)
                store(lift, column, load(lift, column) + capped)
        for column in range(len(x)):
            lifted = load(lift, column)
            excess = excess - lifted * larger(load(pull, column), zero)
            curvature = curvature + lifted * lifted * exceeds(load(pull, column), spread(_NEARLY_USED))
        new = larger(old + stiffness * excess / curvature, old / spread(_RATE_STEP))
        new = smaller(larger(smaller(new, old * spread(_RATE_STEP)), spread(1e-6)), spread(1e9))
        store(rate, 0, new)
        for row in range(len(y)):
            weight = spread(weights[row])
            is_free = exceeds(old * weight, load(y, row))
            store(y, row, is_free * load(y, row) + (one - is_free) * new * weight)
        for column in range(len(x)):
            store(pull, column, load(pull, column) + load(lift, column) * (new - old) / stiffness)
            store(lift, column, zero)
        _move_shares(x, pull)


@jit.inline
def _best_price(rows: Sets, row: int, demands: Table, y: Table, pull: Table) -> Any:
    lack, curvature = load(demands, row), spread(1.0)
    for column in members_of(rows, row):
        lack = lack - larger(load(pull, column), spread(0.0))
        curvature = curvature + exceeds(load(pull, column), spread(_NEARLY_USED))
    return larger(load(y, row) + spread(_STIFFNESS) * lack / curvature, spread(0.0))


@jit.inline
def _move_shares(x: Table, pull: Table) -> None:
    for column in range(len(x)):
        before = load(x, column)
        share = larger(before + spread(_STRIDE) * (load(pull, column) - before), spread(0.0))
        store(pull, column, load(pull, column) + share - before)
        store(x, column, share)


@jit.entry
def lagrangian(y: Table, x: Table, pull: Table, total: Table) -> None:
    value = spread(0.0)
    for column in range(len(x)):
        value = value + load(x, column) * (load(x, column) - load(pull, column)) * spread(_STIFFNESS)
    for row in range(len(y)):
        value = value + load(y, row)
    store(total, 0, value)


@jit.entry
def repair(
    rows: Sets,
    demands: Table,
    floor: Table,
    weights: NDArray[np.float32],
    rate: Table,
    y: Table,
    loads: Table,
) -> None:
    """Moves each price until its fullest column is just full, twice over, and then makes sure."""
    zero, one = spread(0.0), spread(1.0)
    _sum_loads(rows, y, floor, loads)
    for _ in range(2):
        for row in range(len(y)):
            fullest = spread(-1e4)  # a row with no column left may have any price
            for column in members_of(rows, row):
                fullest = larger(load(loads, column), fullest)
            price = larger(load(y, row) + one - fullest, zero) * load(demands, row)
            price = smaller(price, load(rate, 0) * spread(weights[row]))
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
