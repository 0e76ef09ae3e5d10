"""A lower bound from rows that each stand for many points, where a sample would have to be too large.

Let every point lie within `blur` of the row that stands for it. A ball that holds the point holds the row
once it is `blur` wider. So if wider balls must lose too many rows, the others must lose too many points.
That rests on the triangle inequality, and so on free centres.
"""

from collections.abc import Iterator

import numpy as np

from distbb.demand.partial import PartialDemand
from distbb.methods.cover.model import Recipe
from distbb.methods.cover.state import SearchState
from distbb.model.arrays import Floats, Ints
from distbb.setcover.losses import Losses
from distbb.setcover.reductions import reduced
from distbb.setcover.relaxation import relax
from distbb.setcover.subproblem import Subproblem
from distbb.work.steps import Steps, metered

_FIRST_WIDTH = 0.5  # of the cutoff
_FINER = 0.8
_MOST_ROWS = 20_000
_LONGEST_LIST = 0.5  # in work; this also bounds its memory
_MOST_ENTRIES = 5e7  # of a matrix
_HALVINGS = 6
_SWEEPS = 300


def outgrows_samples(demand: PartialDemand) -> bool:
    """Whether the columns of a sample that outweighs what is spare would fill the memory."""
    if demand.space.cuts_lists or demand.space.embedding is None:
        return False
    rows = len(demand.working_set)
    lost = rows * demand.spare / demand.weights.sum()
    return bool(lost * (min(lost, rows - lost) / max(demand.free, 1)) ** 2 > _MOST_ENTRIES)


def coarse_bounds(state: SearchState, demand: PartialDemand) -> Iterator[float]:
    """Ever finer, until a list takes too long."""
    space, width, longest = demand.space, _FIRST_WIDTH * state.host.cutoff(), 0.0
    while longest < _LONGEST_LIST:
        ids = space.thinned(demand.working_set, demand.weights[demand.working_set], width)
        if len(ids) > _MOST_ROWS:
            return
        rows, distances = yield from space.nearest(demand.working_set, (yield from space.own_centers(ids)))
        weights = np.zeros(demand.size)
        weights[ids] = np.bincount(rows, demand.weights[demand.working_set], len(ids))
        blur, too_large = float(distances.max()) + 1e-9 * state.host.cutoff(), np.inf
        for _ in range(_HALVINGS):
            radius = min(state.host.cutoff(), (state.lower_bound + too_large) / 2)
            is_refuted, work = yield from _refute(demand, ids[weights[ids] > 0], weights, radius + blur)
            longest = max(longest, work)
            if is_refuted:
                state.prove(radius)
            else:
                too_large = radius
        if len(ids) == len(demand.working_set):
            return
        width *= _FINER


def _refute(demand: PartialDemand, ids: Ints, weights: Floats, radius: float) -> Steps[tuple[bool, float]]:
    """By the relaxation alone. Also returns the work of the list."""
    model, work = yield from metered(Recipe.of(demand, ids, radius).build(demand))
    if model is None:
        return False, np.inf
    losses = Losses(weights[model.ids], demand.spare)
    node = yield from reduced(Subproblem.whole(model.matrix, demand.free, losses))
    return node is None or (not node.is_solved and (yield from relax(node, _SWEEPS)).is_refuted), work
