"""Bounds from boxes of centres, where so much may be lost that a sample would have to be too large."""

import math
from collections.abc import Iterator

import numpy as np

from distbb.demand.partial import PartialDemand
from distbb.methods.cover.state import SearchState
from distbb.methods.given_radius.heaviest import Heaviest
from distbb.work.steps import Steps

_MOST_ENTRIES = 5e7  # of a matrix
_STRIDE = 0.8  # of the way from the bound to the least radius that is in doubt
_NEAR = 0.003  # a gap from which the cutoff itself is tried


def outgrows_samples(demand: PartialDemand) -> bool:
    """Whether the columns of a sample that outweighs what is spare would fill the memory."""
    if demand.space.cuts_lists or demand.space.embedding is None:
        return False
    rows = len(demand.working_set)
    lost = rows * demand.spare / demand.weights.sum()
    return bool(lost * (min(lost, rows - lost) / max(demand.free, 1)) ** 2 > _MOST_ENTRIES)


def coarse_bounds(
    state: SearchState, demand: PartialDemand, random: np.random.Generator, has_goal: bool
) -> Iterator[float]:
    """Decides ever larger radii. One that resists is put off, and then gets twice the work."""
    in_doubt, patience = math.inf, math.inf if has_goal else 0.0
    while True:
        cutoff = state.radius_under(state.host.cutoff())
        radius = state.lower_bound + _STRIDE * (min(cutoff, in_doubt) - state.lower_bound)
        if has_goal or (in_doubt > cutoff and state.lower_bound > (1 - _NEAR) * cutoff):
            radius = cutoff
        work = yield from _decide(state, demand, radius, int(random.integers(2**62)), patience)
        if state.lower_bound >= radius or state.is_beaten(radius):
            in_doubt = math.inf
        else:
            in_doubt, patience = radius, 2 * work
        yield 1e-4


def _decide(
    state: SearchState, demand: PartialDemand, radius: float, seed: int, patience: float
) -> Steps[float]:
    """Gives up once it has stalled and spent the `patience`. Returns its work."""
    ids, work = demand.exposed(demand.working_set, radius), 0.0
    search = Heaviest(demand.space, ids, demand.weights, demand.free, radius, seed, int(demand.spare))
    for step in search.steps:
        yield step
        work += step
        if state.is_beaten(radius) or state.lower_bound >= radius or (search.has_stalled and work > patience):
            break
    if search.least > demand.spare:
        state.prove(radius)
    if len(centers := search.centers()):
        yield from demand.polish(centers, radius, state.host)
    return work
