"""Covers from a relaxation's solution."""

import numpy as np

from distbb.demand.covers import assigned
from distbb.methods.interface import Host
from distbb.methods.sum.branching import is_one_cover, shares_by_rank
from distbb.methods.sum.master import Master
from distbb.methods.sum.sample import Sample
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution, solution_of
from distbb.sets.sparse import clusters_of
from distbb.spaces.interface import Space
from distbb.work.steps import Steps

_ROUNDS = 3
_PROMISING = 1.05  # of the incumbent; a worse cover gets no further round


def round_off(master: Master, sample: Sample, host: Host) -> Steps[None]:
    """If the solution is one cover of all the points, the incumbent ends up no worse than it."""
    space, ids = master.space, np.union1d(sample.ids, master.ids)
    centers, radii = _chosen_balls(master)
    yield 1e-3
    for _ in range(_ROUNDS):
        found = yield from _refitted(space, ids, *(yield from _completed(space, ids, centers, radii)))
        if found.value < host.best.value * (1 - 1e-12):
            if not sample.is_whole:
                found = yield from _measured(space, np.arange(len(space.problem.points)), found)
            host.offer(found)
        if found.value > host.best.value * _PROMISING:
            break
        is_kept = (found.radii > 0) | (np.arange(len(found.radii)) < len(space.problem.fixed_centers))
        centers, radii = found.centers[is_kept], found.radii[is_kept]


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


def _completed(space: Space, ids: Ints, centers: Floats, radii: Floats) -> Steps[tuple[Floats, Floats]]:
    """Spare balls go to the points that lie furthest out."""
    spare = space.problem.k - len(radii)
    if len(radii):
        labels, lengths = yield from assigned(space, ids, centers, radii)
        ids = ids[np.argsort(radii[labels] - lengths, kind="stable")]
    lone_centers = yield from space.own_centers(ids := ids[: 20 * spare])
    lone_radii = yield from space.exact_distances(ids, lone_centers, np.arange(len(ids)))
    distinct: dict[bytes, int] = {}
    for place, center in enumerate(lone_centers):
        if len(distinct) == spare:
            break
        distinct.setdefault(center.tobytes(), place)
    lone = list(distinct.values())
    return np.concatenate([centers, lone_centers[lone]]), np.concatenate([radii, lone_radii[lone]])


def _refitted(space: Space, ids: Ints, centers: Floats, radii: Floats) -> Steps[Solution]:
    """A point that has a ball to itself goes to that one, so that the large balls can shrink."""
    fixed, hair = len(space.problem.fixed_centers), 1e-9 * radii.max()
    labels, _ = yield from assigned(space, ids, centers, np.where(radii > 0, radii, hair))
    is_free = labels >= fixed
    used, labels[is_free] = np.unique(labels[is_free], return_inverse=True)
    centers = centers[:fixed]
    if len(used):
        free = yield from space.best_centers(
            ids[is_free], clusters_of(labels[is_free].astype(np.uint32), len(used))
        )
        centers = np.concatenate([centers, free])
    labels[is_free] += fixed
    radii = np.zeros(len(centers))
    np.maximum.at(radii, labels, (yield from space.exact_distances(ids, centers, labels)))
    return solution_of(space.problem, centers, radii)


def _measured(space: Space, ids: Ints, found: Solution) -> Steps[Solution]:
    """Most points lie in the largest ball, and need not be compared with the others."""
    largest, radii = [found.radii.argmax()], found.radii.copy()
    _, lengths = yield from assigned(space, ids, found.centers[largest], radii[largest])
    if len(outside := ids[lengths > radii[largest]]):
        np.maximum.at(radii, *(yield from assigned(space, outside, found.centers, found.radii)))
    return solution_of(space.problem, found.centers, radii)
