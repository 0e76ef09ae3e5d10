"""Compiled passes over points given by coordinates."""

import math

from distbb import jit
from distbb.balls.core_set import CoreSet, enclose
from distbb.balls.distances import squared_distance
from distbb.model.arrays import Floats, Ints


@jit.entry
def find_furthest(points: Floats, centers: Floats, credit: Floats, reach: Floats, furthest: Ints) -> None:
    """Gives each point the centre whose distance less `credit` is least, and keeps no labels.

    Raises each centre's squared `reach` to its points, and notes the one that set it in `furthest`.
    """
    is_credited = False
    for value in credit:
        is_credited |= value > 0
    for point in range(len(points)):
        best, best_distance, least = 0, math.inf, math.inf
        if is_credited:
            for center in range(len(centers)):
                distance = squared_distance(points, point, centers, center)
                if math.sqrt(distance) - credit[center] < least:
                    best, best_distance, least = center, distance, math.sqrt(distance) - credit[center]
        else:
            for center in range(len(centers)):
                distance = squared_distance(points, point, centers, center)
                best = center if distance < best_distance else best
                best_distance = min(best_distance, distance)
        if best_distance > reach[best]:
            reach[best], furthest[best] = best_distance, point


@jit.entry
def fill_distances(points: Floats, known: int, distances: Floats) -> None:
    """Extends the symmetric matrix from the first `known` points to all of them."""
    for start in range(known, len(points), 32):
        stop = min(start + 32, len(points))
        for other in range(stop):
            for point in range(max(start, other), stop):
                distance = squared_distance(points, point, points, other)
                distances[point, other] = distances[other, point] = distance


@jit.entry
def grow_ball(core: CoreSet, points: Floats, members: Ints, operations: float) -> float:
    return enclose(jit.reference(core), points, members, math.inf, operations)
