"""Covers of all the points, in any space."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution, solution_of
from distbb.sets.sparse import clusters_of, sizes_of
from distbb.spaces.interface import Space
from distbb.work.steps import Steps, finish


def measure(space: Space, centers: Floats, radii: Floats | None = None) -> Steps[tuple[Solution, Ints]]:
    """The fixed centres come first. For `sum`, the `radii` that were meant say which ball takes a point."""
    problem = space.problem
    m, fixed = len(problem.points), len(problem.fixed_centers)
    if problem.objective == "sum" and radii is not None:
        labels, least = np.zeros(m, np.int64), np.full(m, math.inf)
        for ball, radius in enumerate(radii):
            shortfall = (yield from distances_to(space, centers[ball])) - radius
            labels[shortfall < least] = ball
            np.minimum(least, shortfall, out=least)
    else:
        nearest_fixed, to_fixed = yield from space.nearest_fixed()
        free, to_free = yield from space.nearest(np.arange(m), space.inward(centers[fixed:]))
        labels = np.where(to_fixed <= to_free, nearest_fixed, fixed + free.astype(np.int64))
    return (yield from enclosing(space, centers, labels)), labels


def enclosing(space: Space, centers: Floats, labels: Ints) -> Steps[Solution]:
    """The balls around these centres that just hold their points."""
    radii = np.zeros(len(centers))
    np.maximum.at(radii, labels, (yield from space.exact_distances(slice(None), centers, labels)))
    return solution_of(space.problem, centers, radii)


def fit(space: Space, labels: Ints) -> Steps[Solution]:
    """The best ball for each label. The lowest name the fixed centres. A free ball with no point goes."""
    fixed = space.problem.fixed_centers
    ids = np.flatnonzero(labels >= len(fixed))
    is_used = np.concatenate([np.ones(len(fixed), np.bool_), np.bincount(labels[ids] - len(fixed)) > 0])
    labels = (np.cumsum(is_used) - 1)[labels]
    clusters = clusters_of((labels[ids] - len(fixed)).astype(np.uint32), int(is_used.sum()) - len(fixed))
    centers = fixed
    if sizes_of(clusters).any():
        centers = np.concatenate([fixed, space.outward((yield from space.best_centers(ids, clusters)))])
    return (yield from enclosing(space, centers, labels))


def distances_to(space: Space, center: Floats) -> Steps[Floats]:
    return space.exact_distances(slice(None), center[None], np.zeros(len(space.problem.points), np.int64))


def own_centers(space: Space, ids: Ints) -> Floats:
    """The best centre for each of these points alone."""
    alone = clusters_of(np.arange(len(ids), dtype=np.uint32), len(ids))
    return space.outward(finish(space.best_centers(ids, alone)))


@dataclass(frozen=True)
class Spread:
    """`picked` are the points that the free centres were placed for, and then the furthest that is left.

    Each lay at its `separation` from the centres before it.
    """

    centers: Floats
    labels: Ints
    distances: Floats
    picked: Ints
    separations: Floats


def furthest_first(
    space: Space, centers: Floats, most: int, radius: float, keep_going: Callable[[], bool]
) -> Spread:
    """Adds to the centres until there are `most`, all points lie within the radius, or none can help."""
    m = len(space.problem.points)
    labels, nearest = np.zeros(m, np.int64), np.full(m, math.inf)
    if len(centers):
        labels = finish(measure(space, centers))[1]
        nearest = finish(space.exact_distances(slice(None), centers, labels))
    every, picked, separations = list(centers), [], []
    while True:
        picked.append(furthest := int(nearest.argmax()))
        separations.append(nearest[furthest])
        if len(every) >= most or nearest[furthest] <= radius or (every and not keep_going()):
            break
        center = own_centers(space, np.array([furthest]))[0]
        distances = finish(distances_to(space, center))
        if distances[furthest] >= nearest[furthest]:
            break
        labels[distances < nearest] = len(every)
        np.minimum(nearest, distances, out=nearest)
        every.append(center)
    return Spread(np.array(every), labels, nearest, np.array(picked), np.array(separations))
