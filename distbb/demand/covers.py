"""From centres to labels and from labels to centres, in any space."""

from collections.abc import Iterator

import numpy as np

from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution, solution_of
from distbb.model.outliers import LEFT_OUT
from distbb.sets.sparse import clusters_of, sizes_of
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, Steps

_MANY_LONE = 32  # balls of radius 0; with fewer, one table for all the balls is as quick
_CHUNK = 2**20  # numbers in a table of distances, or in the points that it is for


def chunks(space: Space, ids: Ints, balls: int) -> Iterator[Ints]:
    length = _CHUNK // max(balls, space.problem.points.shape[1]) + 1
    return (ids[start : start + length] for start in range(0, len(ids), length))


def assigned(space: Space, ids: Ints, centers: Floats, radii: Floats | None) -> Steps[tuple[Ints, Floats]]:
    """Each point's ball, and its exact distance from that centre.

    It is the ball that the point lies least far outside of, or without `radii` the nearest. A fixed centre
    wins a tie.
    """
    if radii is not None and _MANY_LONE < np.count_nonzero(radii == 0) < len(radii):
        return (yield from _assigned_among_lone(space, ids, centers, radii))
    radii = None if radii is None or not radii.any() else radii
    labels, distances, done = np.empty(len(ids), np.int64), np.empty(len(ids)), 0
    fixed = len(space.problem.fixed_centers)
    for chunk in chunks(space, ids, 4 if radii is None else len(radii)):
        part, done = slice(done, done + len(chunk)), done + len(chunk)
        if radii is None:
            labels[part], nearest = yield from space.nearest(chunk, centers)
            if 0 < fixed < len(centers):
                which, to_fixed = yield from space.nearest(chunk, centers[:fixed])
                np.copyto(labels[part], which, where=to_fixed <= nearest)
        else:
            labels[part] = ((yield from space.table(centers, chunk)) - radii[:, None]).argmin(axis=0)
            yield 5e-5 + 4 * len(chunk) * len(radii) * OPERATION
        distances[part] = yield from space.exact_distances(chunk, centers, labels[part])
    return labels, distances


def _assigned_among_lone(
    space: Space, ids: Ints, centers: Floats, radii: Floats
) -> Steps[tuple[Ints, Floats]]:
    """A point inside a wide ball need not be compared with the balls of radius 0."""
    wide, lone = np.flatnonzero(radii > 0), np.flatnonzero(radii == 0)
    labels, distances = yield from assigned(space, ids, centers[wide], radii[wide])
    labels = wide[labels]
    outside = np.flatnonzero(distances >= radii[labels])
    nearest, lengths = yield from assigned(space, ids[outside], centers[lone], None)
    is_nearer = lengths < distances[outside] - radii[labels[outside]]
    labels[outside[is_nearer]], distances[outside[is_nearer]] = lone[nearest[is_nearer]], lengths[is_nearer]
    return labels, distances


def enclosing(space: Space, centers: Floats, labels: Ints, distances: Floats) -> Solution:
    """The balls around these centres that just hold their points."""
    radii = np.zeros(len(centers) + 1)
    np.maximum.at(radii, labels, distances)  # those that are left out go to the last
    return solution_of(space.problem, centers, radii[:LEFT_OUT])


def fitted(space: Space, ids: Ints, centers: Floats, labels: Ints) -> Steps[Floats]:
    """Each free centre moves to the best place for the points with its label, if there are any."""
    fixed = len(space.problem.fixed_centers)
    places = np.flatnonzero(labels >= fixed)
    if not len(places):
        return centers
    clusters = clusters_of((labels[places] - fixed).astype(np.uint32), len(centers) - fixed)
    best = yield from space.best_centers(ids[places], clusters)
    return np.concatenate([centers[:fixed], np.where(sizes_of(clusters)[:, None] > 0, best, centers[fixed:])])
