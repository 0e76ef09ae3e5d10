"""The compiled search for prices.

It is coordinate ascent on the prices, in the proximal method of multipliers. `x` is the
fractional cover, and `pull` is what `x` would become at the present prices, before it is clipped at 0.
"""

from typing import Any, NamedTuple

import numpy as np

from distbb import jit
from distbb.jit.float32x16 import Table, exceeds, is_zero, larger, load, smaller, spread, store
from distbb.model.arrays import Ints
from distbb.setcover.cuts import Inequalities

NEARLY_USED = -0.02  # a column with more pull than this counts towards the curvature
_STRIDE = 1.3  # of the fractional cover, past the point that the prices call for


class Ascent(NamedTuple):
    rows: Inequalities
    plain: int  # so many rows come before the cuts, and have no coefficient but 1
    order: Ints  # of the rows in a sweep
    stiffness: float  # the excess load that raises a column's share by 1
    demands: Table
    y: Table
    x: Table
    pull: Table
    floor: Table  # the load of each column while all prices are 0


@jit.expanded
def entries_of(rows: Inequalities, row: int) -> range:
    return range(np.uint64(rows.starts[row]), np.uint64(rows.starts[row + 1]))


@jit.inline
def add_to_columns(ascent: Ascent, row: int, amount: Any, table: Table) -> None:
    rows = ascent.rows
    if is_zero(amount):
        return
    if row < ascent.plain:
        for entry in entries_of(rows, row):
            store(table, rows.members[entry], load(table, rows.members[entry]) + amount)
    else:
        for entry in entries_of(rows, row):
            column = rows.members[entry]
            store(table, column, load(table, column) + amount * spread(rows.coefficients[entry]))


@jit.inline_reduction
def lack_and_curvature(ascent: Ascent, row: int) -> tuple[Any, Any]:
    """The slope of the bound in the row's price, and how fast that falls."""
    rows, zero, nearly_used = ascent.rows, spread(0.0), spread(NEARLY_USED)
    lack, curvature = load(ascent.demands, row), spread(1.0)
    if row < ascent.plain:
        for entry in entries_of(rows, row):
            pull = load(ascent.pull, rows.members[entry])
            lack, curvature = lack - larger(pull, zero), curvature + exceeds(pull, nearly_used)
    else:
        for entry in entries_of(rows, row):
            pull, times = load(ascent.pull, rows.members[entry]), spread(rows.coefficients[entry])
            lack = lack - larger(pull, zero) * times
            curvature = curvature + exceeds(pull, nearly_used) * (times * times)
    return lack, curvature


@jit.inline
def best_price(ascent: Ascent, row: int, lack: Any, curvature: Any) -> Any:
    return larger(load(ascent.y, row) + spread(ascent.stiffness) * lack / curvature, spread(0.0))


@jit.inline
def set_price(ascent: Ascent, row: int, price: Any) -> None:
    add_to_columns(ascent, row, (price - load(ascent.y, row)) * spread(1 / ascent.stiffness), ascent.pull)
    store(ascent.y, row, price)


@jit.inline
def move_shares(x: Table, pull: Table) -> None:
    for column in range(len(x)):
        before = load(x, column)
        share = larger(before + spread(_STRIDE) * (load(pull, column) - before), spread(0.0))
        store(pull, column, load(pull, column) + share - before)
        store(x, column, share)


@jit.inner
def _sum_loads(ascent: Ascent, y: Table, loads: Table) -> None:
    for column in range(len(loads)):
        store(loads, column, load(ascent.floor, column))
    for row in range(len(y)):
        add_to_columns(ascent, row, load(y, row), loads)


@jit.entry
def begin(ascent: Ascent) -> None:
    x, pull = ascent.x, ascent.pull
    _sum_loads(ascent, ascent.y, pull)
    for column in range(len(x)):
        store(pull, column, load(x, column) + (load(pull, column) - spread(1.0)) / spread(ascent.stiffness))


@jit.entry
def sweep(ascent: Ascent, sweeps: int) -> None:
    for _ in range(sweeps):
        for row in ascent.order:
            lack, curvature = lack_and_curvature(ascent, row)
            set_price(ascent, row, best_price(ascent, row, lack, curvature))
        move_shares(ascent.x, ascent.pull)


@jit.entry
def lagrangian(ascent: Ascent, total: Table) -> None:
    value = spread(0.0)
    for column in range(len(ascent.x)):
        share = load(ascent.x, column)
        value = value + share * (share - load(ascent.pull, column)) * spread(ascent.stiffness)
    for row in range(len(ascent.y)):
        value = value + load(ascent.y, row) * load(ascent.demands, row)
    store(total, 0, value)


@jit.entry
def repair(ascent: Ascent, caps: Table, y: Table, loads: Table) -> None:
    """Moves each price until its fullest column is just full, twice over, and then makes sure."""
    rows, zero, one = ascent.rows, spread(0.0), spread(1.0)
    _sum_loads(ascent, y, loads)
    for _ in range(2):
        for row in range(len(y)):
            excess = spread(-1e4)  # a row with no column left may have any price
            for entry in entries_of(rows, row):
                over = load(loads, rows.members[entry]) - one
                excess = larger(
                    over if row < ascent.plain else over * spread(1 / rows.coefficients[entry]), excess
                )
            price = larger(smaller(load(y, row) - excess, load(caps, row)), zero)
            add_to_columns(ascent, row, price - load(y, row), loads)
            store(y, row, price)
    # With loads summed afresh, each price is divided by at least the load of each of its columns.
    _sum_loads(ascent, y, loads)
    for row in range(len(y)):
        fullest = one
        for entry in entries_of(rows, row):
            fullest = larger(load(loads, rows.members[entry]), fullest)
        store(y, row, load(y, row) / fullest)
