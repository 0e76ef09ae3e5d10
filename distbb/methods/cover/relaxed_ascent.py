"""Lower bounds from the relaxation alone, where the balls are so many that one more hardly counts.

Each round adds the rows that the last fractional cover neglects, and takes the radius at which the relaxation
should then just need more balls than there are. Trees are worth their cost only once this has stalled.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from distbb.methods.cover.model import Model, Recipe
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.model.arrays import Ints
from distbb.setcover.relaxation import Relaxed, relax
from distbb.sets.sparse import distinct
from distbb.work.steps import Steps

_SWEEPS = 70
_LIST_PER_ROW = 2e-4  # in work; a space whose lists are longer prices its columns
_WORTH_A_LIST = 0.03  # the least share by which a radius is tried again, after a list that was too long
_MOST_ENTRIES = 3e7  # of a matrix, which then takes no more rows
_IDLE = 0.2  # of the mean price; a row with less is left out until it is neglected again
_MARGIN = 0.002  # of the balls, by which a round aims to exceed them


class _Round(NamedTuple):
    radius: float
    excess: float  # the logarithm of the balls that the relaxation needs, over those that there are


def relaxed_bounds(state: SearchState, sample: Sample) -> Iterator[float]:
    """Ends when a round gains less than the margin."""
    demand, prices, is_idle = state.demand, np.zeros(state.demand.size), np.zeros(state.demand.size, np.bool_)
    ids = sample.ids if len(sample.ids) else (yield from demand.first_rows(state.host.best))
    radius = (3 * state.lower_bound + state.host.cutoff()) / 4
    last, has_new_rows, gain = None, False, 0.0
    dimension = 2.0  # the balls that are needed fall as this power of the radius
    while True:
        recipe = Recipe.of(demand, ids, radius)
        if (model := (yield from recipe.build(demand, _LIST_PER_ROW * len(ids)))) is None:
            if last is None or radius < state.lower_bound * (1 + _WORTH_A_LIST):
                return
            radius = (state.lower_bound + radius) / 2
            continue
        relaxed = yield from relax(replace(model.subproblem(demand), y=prices[model.ids]), _SWEEPS)
        prices[model.ids] = relaxed.node.y
        if relaxed.is_refuted:
            state.prove(radius)
        this = _Round(radius, math.log(max(relaxed.prices.sum(), 0.5) / (demand.free + 0.01)))
        if last and has_new_rows:
            gain = this.excess - last.excess + dimension * math.log(radius / last.radius)
        elif last and abs(last.excess - this.excess) > 5 * _MARGIN and radius != last.radius:
            dimension = min(max((last.excess - this.excess) / math.log(radius / last.radius), 0.5), 50.0)
        within_reach = radius * math.exp((this.excess - _MARGIN) / dimension)
        # The same rows are tried again only if that promises more than new ones gave.
        is_worth_it = dimension * math.log(within_reach / state.lower_bound) > max(gain, _MARGIN)
        if is_worth_it:
            radius = within_reach
        else:
            neglected = yield from _neglected(state, model, relaxed)
            if (
                (has_new_rows and gain < _MARGIN)
                or not len(neglected)
                or len(model.matrix.rows.members) > _MOST_ENTRIES
            ):
                return
            is_idle[model.ids], is_idle[neglected] = relaxed.node.y < _IDLE * relaxed.node.y.mean(), False
            sample.add(neglected)
            ids = distinct(ids, sample.ids)
            ids = ids[~is_idle[ids]]
            radius = within_reach * math.exp(max(gain, 0.0) / 2 / dimension)
        low, high = state.lower_bound, state.radius_under(state.host.cutoff())
        radius = min(max(radius, low * (1 + _MARGIN / dimension)), (low + high) / 2)
        last, has_new_rows = this, not is_worth_it


def _neglected(state: SearchState, model: Model, relaxed: Relaxed) -> Steps[Ints]:
    used = np.flatnonzero(relaxed.node.x > 1e-3)
    centers = yield from model.centers_of(state.demand, used)
    return (yield from state.demand.neglected_by(centers, relaxed.node.x[used], model.radius, model.ids))
