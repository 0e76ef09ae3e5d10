"""From centres that cover a sample to a cover of all the points."""

import math

import numpy as np

from distbb.methods.cover.demand import Demand
from distbb.methods.cover.partial_demand import PartialDemand
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Solution
from distbb.sets.sparse import clusters_of, distinct, sizes_of
from distbb.spaces.interface import Space
from distbb.work.steps import OPERATION, SLICE, Steps

_MOST_ROUNDS = 40
_MOST_PASSES = 3  # over all the points, for one cover
_STRETCH = 100_000  # points in one step of a pass over them all


def offer_polished(demand: Demand, centers: Floats, radius: float) -> Steps[tuple[Floats, Ints]]:
    """Offers the host a cover. Returns its centres, and some points that it misses at the radius."""
    if isinstance(demand, PartialDemand):
        return (yield from demand.offer_polished(centers, radius))
    polished = demand.exposed(demand.pool, radius)
    for _ in range(_MOST_PASSES):
        centers, distances = yield from _polish(demand.space, polished, centers)
        ids, value = polished, distances.max(initial=0.0)
        if value >= demand.host.best.value:
            break
        distances = yield from _offer(demand, centers)
        ids = np.arange(len(distances))
        if len(demand.pool) == len(ids) or distances.max() <= max(value, radius) * 1.001:
            break
        # The centres will move only a little, so the points near the rims now stand in for all.
        rims = demand.worst(ids, distances, 0.9 * max(value, radius), width=radius / 32)
        polished = distinct(polished, demand.exposed(rims, radius))
        missed = demand.worst(ids, distances, value, width=radius / 8)
        demand.pool = demand.space.ordered(np.concatenate([demand.pool, missed]))
        yield (10 * len(ids) + 400 * len(polished)) * OPERATION
    return centers, demand.worst(ids, distances, radius, width=radius / 2)


def _polish(space: Space, ids: Ints, centers: Floats) -> Steps[tuple[Floats, Floats]]:
    """Moves each centre to the middle of its nearest points, for as long as the largest radius falls."""
    values = [math.inf, math.inf]
    while True:
        labels, distances = yield from space.nearest(ids, centers)
        values.append(distances.max(initial=0.0))
        if len(values) > _MOST_ROUNDS or values[-1] >= values[-3] * (1 - 5e-4) or not len(centers):
            return centers, distances
        clusters = clusters_of(labels, len(centers))
        middles = yield from space.best_centers(ids, clusters)
        centers = np.where(sizes_of(clusters)[:, None] > 0, middles, centers)


def _offer(demand: Demand, centers: Floats) -> Steps[Floats]:
    """Returns each point's distance to its ball's centre."""
    space, fixed = demand.space, demand.space.problem.fixed_centers
    every = np.concatenate([fixed, space.outward(centers)])
    radii, distances = np.zeros(len(every)), np.empty(demand.size)
    length = min(_STRETCH, SLICE // (10 * every.shape[1]) + 1)
    for start in range(0, demand.size, length):
        rows = slice(start, start + length)
        free, to_free = yield from space.nearest(np.arange(*rows.indices(demand.size)), centers)
        labels = np.where(demand.to_fixed[rows] <= to_free, demand.nearest_fixed[rows], len(fixed) + free)
        distances[rows] = yield from space.exact_distances(rows, every, labels)
        np.maximum.at(radii, labels, distances[rows])
    demand.host.offer(Solution(float(radii.max()), every, radii))
    return distances
