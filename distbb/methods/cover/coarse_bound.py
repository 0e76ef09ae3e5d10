"""A lower bound from rows that each stand for many points, where a sample would have to be too large.

Let every point lie within `blur` of the row that stands for it. A ball that holds the point holds the row
once it is `blur` wider. So if wider balls must lose too many rows, the others must lose too many points.
That rests on the triangle inequality, and so on free centres.
"""

from collections.abc import Iterator

import numpy as np

from distbb.methods.cover.model import Recipe
from distbb.methods.cover.partial_demand import PartialDemand
from distbb.model.arrays import Floats, Ints
from distbb.setcover.losses import Losses
from distbb.setcover.reductions import reduced
from distbb.setcover.relaxation import relax
from distbb.setcover.subproblem import Subproblem
from distbb.spaces.covers import own_centers
from distbb.work.steps import Steps, metered

_FIRST_WIDTH = 0.5  # of the cutoff
_FINER = 0.8
_MOST_ROWS = 20_000
_LONGEST_LIST = 0.5  # in work; this also bounds its memory
_HALVINGS = 6
_SWEEPS = 300


def coarse_bounds(demand: PartialDemand) -> Iterator[float]:
    """Ever finer, until a list takes too long."""
    space, width, longest = demand.space, _FIRST_WIDTH * demand.host.cutoff(), 0.0
    while longest < _LONGEST_LIST:
        ids = space.thinned(demand.pool, demand.weights[demand.pool], width)
        if len(ids) > _MOST_ROWS:
            return
        rows, distances = yield from space.nearest(demand.pool, space.inward(own_centers(space, ids)))
        weights = np.zeros(demand.size)
        weights[ids] = np.bincount(rows, demand.weights[demand.pool], len(ids))
        blur, too_large = float(distances.max()) + 1e-9 * demand.host.cutoff(), np.inf
        for _ in range(_HALVINGS):
            radius = min(demand.host.cutoff(), (demand.lower_bound + too_large) / 2)
            is_refuted, work = yield from _refute(demand, ids[weights[ids] > 0], weights, radius + blur)
            longest = max(longest, work)
            if is_refuted:
                demand.prove(radius)
            else:
                too_large = radius
        if len(ids) == len(demand.pool):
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
