"""Covers from a relaxation's solution."""

import numpy as np

from distbb.demand.lone_points import wide_balls, with_lone_points
from distbb.methods.interface import Host
from distbb.methods.sum.branching import is_one_cover, shares_by_rank
from distbb.methods.sum.master import Master
from distbb.methods.sum.sample import Sample
from distbb.model.arrays import Floats
from distbb.work.steps import Steps

_PROMISING = 1.05  # of the incumbent; a worse cover is not refitted twice


def round_off(master: Master, sample: Sample, host: Host) -> Steps[None]:
    """If the solution is one cover of all the points, the incumbent ends up no worse than it."""
    space, ids = master.space, np.union1d(sample.ids, master.ids)
    centers, radii = _chosen_balls(master)
    yield 1e-3
    if not len(radii):
        centers, radii = wide_balls(space, host.best)
    found = yield from with_lone_points(
        space, ids, centers, radii, lambda value: value < _PROMISING * host.best.value
    )
    if found.value < host.best.value * (1 - 1e-12):
        if not sample.is_whole:
            every = np.arange(len(space.problem.points))
            found = yield from with_lone_points(space, every, *wide_balls(space, found), lambda _: False)
        host.offer(found)


def _chosen_balls(master: Master) -> tuple[Floats, Floats]:
    """The fixed balls, and the free ones most in use that do not overlap and hold several points."""
    problem, mixture = master.space.problem, master.mixture()
    balls, amounts, holds = mixture
    by_rank, fixed = shares_by_rank(master, mixture), len(problem.fixed_centers)
    centers, radii = list(problem.fixed_centers), [0.0] * fixed
    is_held = np.zeros(len(master.ids), np.bool_)
    for rank in np.flatnonzero(by_rank[:fixed].any(axis=1)):
        radii[rank] = balls.radii[ball := by_rank[rank].argmax()]
        is_held |= holds[ball]
    if is_one_cover(master):
        chosen = by_rank[fixed:].argmax(axis=1).tolist()
    else:
        chosen, is_free = [], (balls.groups >= fixed) & (holds.sum(axis=1) > 1)
        for ball in np.lexsort((-balls.radii, -amounts.round(6))):
            if is_free[ball] and not (holds[ball] & is_held).any() and fixed + len(chosen) < problem.k:
                chosen.append(ball)
                is_held |= holds[ball]
    every = np.concatenate([np.reshape(centers, (fixed, balls.centers.shape[1])), balls.centers[chosen]])
    return every, np.concatenate([radii, balls.radii[chosen]])
