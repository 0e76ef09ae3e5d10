"""How badly balls of one radius miss the points: the weighted sum of the squares of their excess.

A point remembers its ball. Only if that misses it does it look at the ball's neighbours, so that a pass
costs little more than one distance for each point, however many the balls are.
"""

import math
from typing import NamedTuple

import numpy as np

from distbb import jit
from distbb.balls.distances import squared_distance
from distbb.model.arrays import Flags, Floats, Ints
from distbb.sets.sparse import Ids, signed
from distbb.spaces.euclidean.many_centers import nearest_few
from distbb.work.steps import OPERATION, Steps

_MOST_NEIGHBORS = 24  # of a ball


class _Assignment(NamedTuple):
    """The rows `ids` of the points, each with its ball and its weight."""

    points: Floats
    ids: Ints
    labels: Ids
    weights: Floats
    neighbors: Ids  # a row for each ball


class Misses(NamedTuple):
    """The places in `ids` of the points outside, and by how much. The last two have a row for each ball."""

    places: Ints
    excess: Floats
    gradient: Floats  # of half the penalty
    stiffness: Floats  # the weight of its points outside


class Penalty:
    def __init__(self, points: Floats, ids: Ints, labels: Ids) -> None:
        self.ids, self.weights = ids, np.ones(len(ids))
        self._assignment = _Assignment(points, ids, labels, self.weights, np.empty((0, 0), np.uint32))
        self._distance = (points.shape[1] / 4 + 2) * OPERATION

    def find_neighbors(self, centers: Floats) -> Steps[None]:
        count = min(5 * centers.shape[1], _MOST_NEIGHBORS, len(centers))
        found = yield from nearest_few(centers, np.arange(len(centers)), centers, count)
        self._assignment = self._assignment._replace(neighbors=found.labels)

    def at(self, centers: Floats, radius: float) -> Steps[tuple[float, Misses]]:
        rows = len(self.ids)
        misses = Misses(
            np.empty(rows, np.int64), np.empty(rows), np.zeros(centers.shape), np.zeros(len(centers))
        )
        penalty, count, distances = _add_misses(self._assignment, centers, radius, misses)
        yield 2e-5 + distances * self._distance
        return penalty, misses._replace(places=misses.places[:count], excess=misses.excess[:count])

    def losses(self, centers: Floats, radius: float, most: float) -> Steps[Floats]:
        """For each ball, the penalty of its points if it went. Beyond `most` it is not added up."""
        losses = np.zeros(len(centers))
        yield 2e-5 + _add_losses(self._assignment, centers, radius, most, losses) * self._distance
        return losses

    def hand_on(self, is_leaving: Flags) -> None:
        """The points of these balls go to a neighbour, from which they find the nearest."""
        _, _, labels, _, neighbors = self._assignment
        balls = np.arange(len(neighbors))
        heirs = np.where(is_leaving, neighbors[balls, is_leaving[neighbors].argmin(axis=1)], balls)
        labels[:] = heirs.astype(np.uint32)[labels]


@jit.entry
def _add_misses(given: _Assignment, centers: Floats, radius: float, misses: Misses) -> tuple[float, int, int]:
    """Returns the penalty, the number of points outside, and the number of distances measured."""
    assignment, penalty, count, distances = jit.reference(given), 0.0, 0, len(given.ids)
    for place in range(len(assignment.ids)):
        point, ball = assignment.ids[place], signed(assignment.labels[place])
        square = squared_distance(assignment.points, point, centers, ball)
        if square <= radius * radius:
            continue
        other, other_square = _nearest_neighbor(assignment, centers, point, ball)
        distances += assignment.neighbors.shape[1] + 10
        if other_square < square:
            assignment.labels[place], ball, square = other, other, other_square
        if square > radius * radius:
            distance, weight = math.sqrt(square), assignment.weights[place]
            misses.places[count], misses.excess[count], count = place, distance - radius, count + 1
            penalty += weight * (distance - radius) ** 2
            misses.stiffness[ball] += weight
            pull = weight * (1 - radius / distance)
            for axis in range(centers.shape[1]):
                misses.gradient[ball, axis] += pull * (centers[ball, axis] - assignment.points[point, axis])
    return penalty, count, distances


@jit.entry
def _add_losses(given: _Assignment, centers: Floats, radius: float, most: float, losses: Floats) -> int:
    assignment, distances = jit.reference(given), len(given.ids) // 2
    for place in range(len(assignment.ids)):
        ball = signed(assignment.labels[place])
        if losses[ball] <= most:
            _, square = _nearest_neighbor(assignment, centers, assignment.ids[place], ball)
            losses[ball] += assignment.weights[place] * max(math.sqrt(square) - radius, 0.0) ** 2
            distances += assignment.neighbors.shape[1] + 10
    return distances


@jit.inner
def _nearest_neighbor(assignment: _Assignment, centers: Floats, point: int, ball: int) -> tuple[int, float]:
    """Of the ball's neighbours but itself, the nearest to the point."""
    nearest, least = ball, math.inf
    for rank in range(assignment.neighbors.shape[1]):
        other = signed(assignment.neighbors[ball, rank])
        square = squared_distance(assignment.points, point, centers, other) if other != ball else math.inf
        nearest, least = other if square < least else nearest, min(square, least)
    return nearest, least
