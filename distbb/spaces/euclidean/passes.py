"""Compiled passes over points given by coordinates."""

import math

from distbb import jit
from distbb.balls.core_set import CoreSet, enclose
from distbb.balls.distances import squared_distance
from distbb.model.arrays import Flags, Floats, Ints


@jit.entry
def assign_points(
    points: Floats, centers: Floats, credit: Floats, labels: Ints, reach: Floats, furthest: Ints
) -> None:
    """Gives each point the centre whose distance less `credit` is least: with no credit, the nearest.

    Raises each centre's squared `reach` to its points, and notes the one that set it in `furthest`.
    """
    credited = False
    for value in credit:
        credited |= value > 0
    for point in range(len(points)):
        label, distance = _best_center(points, point, centers, credit, credited)
        labels[point] = label
        if distance > reach[label]:
            reach[label], furthest[label] = distance, point


@jit.inline
def _best_center(
    points: Floats, point: int, centers: Floats, credit: Floats, credited: bool
) -> tuple[int, float]:
    best, best_distance, least = 0, 0.0, math.inf
    if not credited:
        for center in range(len(centers)):
            distance = squared_distance(points, point, centers, center)
            best = center if distance < least else best
            least = min(least, distance)
        return best, least
    for center in range(len(centers)):
        distance = squared_distance(points, point, centers, center)
        shortfall = math.sqrt(distance) - credit[center]
        if shortfall < least:
            best, best_distance, least = center, distance, shortfall
    return best, best_distance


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


@jit.entry
def refit_balls(
    state: CoreSet,
    points: Floats,
    labels: Ints,
    scratch: Ints,
    stale: Flags,
    fixed: int,
    centers: Floats,
    radii: Floats,
    operations: float,
) -> None:
    """Fits stale balls to their points, until the operations run out. An empty ball gets radius -1."""
    core = jit.reference(state)
    last_operation = core.ball.operations[0] + operations
    for ball in range(len(centers)):
        if not stale[ball]:
            continue
        if core.ball.operations[0] >= last_operation:
            return
        stale[ball], count = False, 0
        for point in range(len(points)):
            scratch[count] = point
            count += labels[point] == ball
        core.ball.operations[0] += 3 * len(points)
        reach = 0.0
        if ball < fixed:
            for point in scratch[:count]:
                reach = max(reach, squared_distance(points, point, centers, ball))
        elif count:
            core.held[0] = 0
            reach = enclose(core, points, scratch[:count], math.inf, 4 * operations)
            for axis in range(centers.shape[1]):
                centers[ball, axis] = core.center[0, axis]
        radii[ball] = math.sqrt(reach) if count or ball < fixed else -1.0
