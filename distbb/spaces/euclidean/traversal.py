"""Furthest-first in nearly linear time, where every point can be a centre.

A new centre takes a point from an old one only if the point lies at least halfway to it. So each centre
keeps a list of its points, and only the lists of its near neighbours are read.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.norms import L2, squared_in
from distbb.model.arrays import Floats, Ints
from distbb.sets.sparse import Ids, clusters_of, signed
from distbb.spaces.traversal import Traversal
from distbb.work.steps import OPERATION, SLICE, Steps

_ROOM = 4  # for so many times the points in the lists, which are then made anew


class _Lists(NamedTuple):
    """Centre `c` has the points `members[starts[c]:stops[c]]`, of which `furthest[c]` is `reach[c]` away."""

    centers: Floats
    starts: Ints
    stops: Ints
    members: Ids
    reach: Floats
    furthest: Ints
    labels: Ints
    distances: Floats
    picked: Ints
    separations: Floats
    norm: int


def traverse(points: Floats, traversal: Traversal, count: int, radius: float, norm: int = L2) -> Steps[None]:
    """As `Space.traverse`."""
    (m, n), old = points.shape, len(traversal.centers)
    most, clusters = old + min(count, m), clusters_of(traversal.labels.astype(np.uint32), old)
    starts, stops, furthest, picked = np.zeros((4, most), np.int64)
    centers, members, (reach, separations) = (
        np.empty((most, n)),
        np.empty(_ROOM * m, np.uint32),
        np.zeros((2, most)),
    )
    centers[:old], members[:m] = traversal.centers, clusters.members
    starts[:old], stops[:old] = clusters.starts[:-1], clusters.starts[1:]
    labels, distances = traversal.labels, traversal.distances
    lists = _Lists(
        centers, starts, stops, members, reach, furthest, labels, distances, picked, separations, norm
    )
    new, operations = _add_centers(points, lists, old, radius)
    traversal.append(centers[old:new], picked[old:new], separations[old:new])
    yield 1e-4 + operations * OPERATION


@jit.entry
def _add_centers(points: Floats, given: _Lists, count: int, radius: float) -> tuple[int, int]:
    lists, (m, n) = jit.reference(given), points.shape
    for center in range(count):
        _measure(lists, center)
    filled, operations = m, 10 * m
    while count < len(lists.centers) and operations < 2 * SLICE + 20 * m and filled + m <= len(lists.members):
        widest = 0
        for center in range(count):
            widest = center if lists.reach[center] > lists.reach[widest] else widest
        if lists.reach[widest] <= radius:
            break
        lists.picked[count], lists.separations[count] = lists.furthest[widest], lists.reach[widest]
        for axis in range(n):
            lists.centers[count, axis] = points[lists.picked[count], axis]
        lists.starts[count] = lists.stops[count] = filled
        for center in range(count):
            square = squared_in(lists.norm, lists.centers, center, lists.centers, count)
            if square < 4 * lists.reach[center] ** 2:
                operations += (n // 3 + 4) * (lists.stops[center] - lists.starts[center])
                _hand_over(points, lists, center, count, math.sqrt(square) / 2)
        _measure(lists, count)
        filled, count, operations = lists.stops[count], count + 1, operations + count * (n // 3 + 2)
    return count, operations


@jit.inner
def _hand_over(points: Floats, lists: _Lists, old: int, new: int, halfway: float) -> None:
    kept, taken = lists.starts[old], lists.stops[new]
    for place in range(lists.starts[old], lists.stops[old]):
        point = signed(lists.members[place])
        distance = lists.distances[point]
        square = squared_in(lists.norm, points, point, lists.centers, new) if distance > halfway else math.inf
        if square < distance**2:
            lists.labels[point], lists.distances[point] = new, math.sqrt(square)
            lists.members[taken], taken = point, taken + 1
        else:
            lists.members[kept], kept = point, kept + 1
    lists.stops[old], lists.stops[new] = kept, taken
    if lists.labels[lists.furthest[old]] != old:
        _measure(lists, old)


@jit.inner
def _measure(lists: _Lists, center: int) -> None:
    reach, furthest = 0.0, 0
    for place in range(lists.starts[center], lists.stops[center]):
        point = signed(lists.members[place])
        if lists.distances[point] > reach:
            reach, furthest = lists.distances[point], point
    lists.reach[center], lists.furthest[center] = reach, furthest
