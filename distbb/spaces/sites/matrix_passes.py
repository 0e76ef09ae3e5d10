"""Compiled passes over the rows of a distance matrix that `ids` name."""

import math

from distbb import jit
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids, Sets, members_of
from distbb.work.steps import SLICE


@jit.entry
def find_nearest(matrix: Floats, ids: Ints, sites: Ids, labels: Ids, distances: Floats) -> None:
    for place in range(len(ids)):
        row, label, least = matrix[ids[place]], 0, math.inf
        for ball in range(len(sites)):
            label = ball if row[sites[ball]] < least else label
            least = min(least, row[sites[ball]])
        labels[place], distances[place] = label, least


@jit.entry
def list_sites_within(matrix: Floats, ids: Ints, radius: float, sizes: Ints, sites: Ids) -> int:
    """One list after another. Returns their total length."""
    filled = 0
    for place in range(len(ids)):
        row, start = matrix[ids[place]], filled
        for site in range(len(row)):
            sites[filled] = site
            filled += row[site] <= radius
        sizes[place] = filled - start
    return filled


@jit.entry
def keep_apart(matrix: Floats, ids: Ints, width: float, homes: Ids) -> int:
    """Moves to the front each point that is not close to one moved before it, and returns their number."""
    kept = 0
    for point in ids:
        other = 0
        while other < kept and abs(matrix[point, homes[other]] - matrix[ids[other], homes[other]]) > width:
            other += 1
        if other == kept < len(homes):
            ids[kept], homes[kept] = point, _least_of(matrix[point])
            kept += 1
    return kept


@jit.entry
def find_best_sites(
    matrix: Floats, ids: Ints, clusters: Sets, done: int, radii: Floats, centers: Floats
) -> tuple[int, int]:
    """The best site for some members is the best for all once no other member is further from it."""
    operations = 0
    while done < len(centers) and operations < SLICE:
        members = members_of(clusters, done)
        furthest = ids[members[0]] if len(members) else -1
        for site in range(len(radii) if len(members) else 0):
            radii[site] = 0.0
        while furthest >= 0:
            for site in range(len(radii)):
                radii[site] = max(radii[site], matrix[furthest, site])
            best, furthest = _least_of(radii), -1
            centers[done, 0], radius = best, radii[best]
            for member in members:
                if matrix[ids[member], best] > radius:
                    furthest, radius = ids[member], matrix[ids[member], best]
            operations += 2 * len(radii) + 4 * len(members)
        done += 1
    return done, operations


@jit.entry
def least_from(matrix: Floats, radius: float) -> float:
    """Of the distances of at least this radius."""
    least = math.inf
    for point in range(len(matrix)):
        for distance in matrix[point]:
            if (distance >= radius) & (distance < least):
                least = distance
    return least


@jit.inner
def _least_of(values: Floats) -> int:
    best, least = 0, math.inf
    for place in range(len(values)):
        if values[place] < least:
            best, least = place, values[place]
    return best
