"""The compiled search for prices, where rows may be lost.

Losing a row lowers the right side of each of its cuts by 1, so its own price and theirs are at stake. It is
not worth staking more than a common `rate` for each unit of the row's weight. A row's own price is held to
what its cuts leave of that cap. If they alone exceed it, the row is *written off* in part, which works like
the share of a column. The rate is one more coordinate.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distbb import jit
from distbb.jit.float32x16 import Table, exceeds, larger, load, smaller, spread, store
from distbb.setcover import price_ascent
from distbb.setcover.cuts import Cuts
from distbb.setcover.price_ascent import NEARLY_USED, Ascent
from distbb.sets.sparse import signed

_RATE_STEP = 1.25  # the most by which one sweep multiplies or divides the rate


class Caps(NamedTuple):
    """By row, but for the `rate` and the `lift`."""

    cuts: Cuts
    weights: NDArray[np.float32]  # in units of what is spare
    rate: Table
    staked: Table  # the prices of the row's cuts
    written_off: Table
    lacks: Table  # how much of it the columns left uncovered at its last turn, if its price was capped
    moving: Table  # its weight if its price moves with the rate, and else 0
    lift: Table  # by column, the sum of `moving`


@jit.entry
def sweep(ascent: Ascent, caps: Caps, sweeps: int) -> None:
    for _ in range(sweeps):
        for row in ascent.order:
            if row < ascent.plain:
                _price_row(ascent, caps, row)
            else:
                _price_cut(ascent, caps, row)
        _move_rate(ascent, caps)
        price_ascent.move_shares(ascent.x, ascent.pull)


@jit.inline
def _room(caps: Caps, row: int) -> Any:
    return load(caps.rate, 0) * spread(caps.weights[row]) - load(caps.staked, row)


@jit.inline
def _write_off_pull(ascent: Ascent, caps: Caps, row: int) -> Any:
    return load(caps.written_off, row) - _room(caps, row) * spread(1 / ascent.stiffness)


@jit.inline
def _price_row(ascent: Ascent, caps: Caps, row: int) -> None:
    zero, room = spread(0.0), _room(caps, row)
    lack, curvature = price_ascent.lack_and_curvature(ascent, row)
    wanted = price_ascent.best_price(ascent, row, lack, curvature)
    is_capped, price = exceeds(wanted, room), larger(smaller(wanted, room), zero)
    step = (price - load(ascent.y, row)) * spread(1 / ascent.stiffness)
    moving = spread(caps.weights[row]) * is_capped * exceeds(room, zero)
    store(ascent.y, row, price)
    store(caps.lacks, row, larger(lack - step * curvature, zero) * is_capped)
    store(caps.moving, row, moving)
    for entry in price_ascent.entries_of(ascent.rows, row):
        column = ascent.rows.members[entry]
        store(ascent.pull, column, load(ascent.pull, column) + step)
        store(caps.lift, column, load(caps.lift, column) + moving)


@jit.inline
def _price_cut(ascent: Ascent, caps: Caps, row: int) -> None:
    cut, zero = row - ascent.plain, spread(0.0)
    members = caps.cuts.members[caps.cuts.starts[cut] : caps.cuts.starts[cut + 1]]
    lack, curvature = price_ascent.lack_and_curvature(ascent, row)
    for member in members:
        pull = _write_off_pull(ascent, caps, signed(member))
        lack = lack - load(caps.lacks, member) - larger(pull, zero)
        curvature = curvature + exceeds(pull, spread(NEARLY_USED))
    price = price_ascent.best_price(ascent, row, lack, curvature)
    for member in members:
        store(caps.staked, member, load(caps.staked, member) + price - load(ascent.y, row))
    price_ascent.set_price(ascent, row, price)


@jit.inline
def _move_rate(ascent: Ascent, caps: Caps) -> None:
    """A Newton step on the weight that is lost beyond what is spare. The capped prices move along."""
    zero, nearly_used, stiffness = spread(0.0), spread(NEARLY_USED), spread(ascent.stiffness)
    old, excess, curvature = load(caps.rate, 0), spread(-1.0), spread(1e-12)
    for row in range(ascent.plain):
        weight, moving, pull = (
            spread(caps.weights[row]),
            load(caps.moving, row),
            _write_off_pull(ascent, caps, row),
        )
        excess = excess + moving + (weight - moving) * load(caps.lacks, row) + weight * larger(pull, zero)
        curvature = curvature + weight * (weight * exceeds(pull, zero))
    for column in range(len(ascent.x)):
        lift, pull = load(caps.lift, column), load(ascent.pull, column)
        excess = excess - lift * larger(pull, zero)
        curvature = curvature + lift * lift * exceeds(pull, nearly_used)
    new = larger(old + stiffness * excess / curvature, old / spread(_RATE_STEP))
    new = smaller(larger(smaller(new, old * spread(_RATE_STEP)), spread(1e-6)), spread(1e9))
    store(caps.rate, 0, new)
    for row in range(ascent.plain):
        store(ascent.y, row, load(ascent.y, row) + (new - old) * load(caps.moving, row))
        store(caps.written_off, row, larger(_write_off_pull(ascent, caps, row), zero))
    for column in range(len(ascent.x)):
        store(
            ascent.pull, column, load(ascent.pull, column) + load(caps.lift, column) * (new - old) / stiffness
        )
        store(caps.lift, column, zero)
