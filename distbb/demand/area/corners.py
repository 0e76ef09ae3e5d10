"""The points at which an area can be furthest from the nearest centre, and the room to find them in.

Within one centre's Voronoi cell the distance is convex. So it is greatest at a vertex of a path, where a
path passes from one cell into another, or at a vertex of the cell that lies in a polygon.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.demand.area.outline import DEEPEST
from distbb.demand.area.vectors import Vector, dot, minus, put, row
from distbb.model.arrays import Floats, Ints

# The places in `Corners.levels`. Corners under the floor are of no interest. A stretch counts as straight
# if it strays by at most COARSE, or by at most FINE if its ends lie in different cells. If RISES is 1, the
# floor follows the worst distance up.
FLOOR, WORST, COARSE, FINE, RISES = range(5)
COUNT, OPERATIONS = range(2)  # in `Corners.tallies`

_SPARE_CORNERS = 20_000  # for the vertices of paths. Corners beyond the room still count for the worst
_CORNERS_PER_CENTER = 12


class Corners(NamedTuple):
    """The centres are `ranked` along the outline's axis, and `order` has the number of each.

    A corner lies at its distance from up to three `owners`, by rank. When they move, that distance changes
    by the sum of their own changes, with these `weights`. On a path, its place is the number of a vertex
    and a share of the next edge. Elsewhere it is -1.
    """

    ranked: Floats
    order: Ints
    points: Floats
    distances: Floats
    places: Floats
    owners: Ints
    weights: Floats
    worst_point: Floats
    levels: Floats
    tallies: Ints
    ends: Floats  # a stack of the ends of stretches: the point, and its place along the path
    end_links: Ints  # its nearest centre, and the stretch that leads to it
    crossings: Floats  # a stack of points on a straight line
    crossing_owners: Ints
    polygons: Floats  # two of them, as clipping goes from one to the other
    sides: Ints  # the neighbour beyond the side that leaves each vertex, or -1


def room_for(k: int) -> Corners:
    size = _SPARE_CORNERS + _CORNERS_PER_CENTER * k
    return Corners(
        ranked=np.empty((k, 3)),
        order=np.arange(k),
        points=np.empty((size, 3)),
        distances=np.empty(size),
        places=np.empty(size),
        owners=np.empty((size, 3), np.int64),
        weights=np.empty((size, 3)),
        worst_point=np.zeros((1, 3)),
        levels=np.zeros(5),
        tallies=np.zeros(2, np.int64),
        ends=np.empty((DEEPEST, 4)),
        end_links=np.empty((DEEPEST, 2), np.int64),
        crossings=np.empty((k + 2, 3)),
        crossing_owners=np.empty(k + 2, np.int64),
        polygons=np.empty((4 * k + 16, 3)),
        sides=np.empty(4 * k + 16, np.int64),
    )


@jit.inner
def rank(corners: Corners, centers: Floats, axis: int) -> None:
    """A Shell sort, which is quick on the order that the last call left."""
    order, stride = corners.order, 1
    while stride < len(order) // 9:
        stride = 3 * stride + 1
    while stride:
        for index in range(stride, len(order)):
            number, place = order[index], index
            while place >= stride and centers[order[place - stride], axis] > centers[number, axis]:
                order[place] = order[place - stride]
                place -= stride
            order[place] = number
        stride //= 3
    for place in range(len(order)):
        put(corners.ranked, place, row(centers, order[place]))


@jit.inner
def nearest(corners: Corners, axis: int, point: Vector, guess: int) -> tuple[int, float]:
    """The rank of the nearest centre, and its distance. The `guess` wins a tie."""
    ranked, along = corners.ranked, point[0] if axis == 0 else point[1] if axis == 1 else point[2]
    between = minus(point, row(ranked, guess))
    best, least, looked = guess, dot(between, between), 0
    for step in (1, -1):
        other = guess + step
        while 0 <= other < len(ranked):
            ahead = (ranked[other, axis] - along) * step
            if ahead > 0 and ahead * ahead >= least:
                break
            between = minus(point, row(ranked, other))
            if dot(between, between) < least:
                best, least = other, dot(between, between)
            other, looked = other + step, looked + 1
    corners.tallies[OPERATIONS] += 40 + 3 * looked
    return best, math.sqrt(least)


@jit.inline
def note_distance(corners: Corners, point: Vector, away: float) -> None:
    if away > corners.levels[WORST]:
        corners.levels[WORST] = away
        put(corners.worst_point, 0, point)
        corners.levels[FLOOR] = max(corners.levels[FLOOR], away * corners.levels[RISES])


@jit.inner
def add_corner(
    corners: Corners, point: Vector, away: float, owners: tuple[int, int, int], weights: Vector
) -> None:
    note_distance(corners, point, away)
    count = corners.tallies[COUNT]
    if away > corners.levels[FLOOR] and count < len(corners.distances):
        put(corners.points, count, point)
        put(corners.weights, count, weights)
        corners.owners[count, 0], corners.owners[count, 1], corners.owners[count, 2] = owners
        corners.distances[count], corners.places[count], corners.tallies[COUNT] = away, -1.0, count + 1
