"""Gonzalez's furthest-first traversal: a first cover, and a first bound."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from distbb.model.arrays import Ints
from distbb.model.job import Problem, Solution, solution_of
from distbb.spaces.euclidean.passes import approach
from distbb.work.meter import SLICE_OPERATIONS, pass_operations


@dataclass(frozen=True)
class Spread:
    """`picked` are the free centres, and then the point furthest from every centre."""

    solution: Solution
    lower_bound: float
    picked: Ints


def furthest_first(problem: Problem, origin: int, keep_going: Callable[[], bool] = lambda: True) -> Spread:
    """Starts with the point furthest from `origin`. If called off, it covers with the centres it has."""
    points, fixed = problem.points, len(problem.fixed_centers)
    nearest, labels = np.full(len(points), math.inf), np.zeros(len(points), np.int64)
    centers = np.empty((min(problem.k, fixed + len(points)), points.shape[1]))
    centers[:fixed] = problem.fixed_centers
    furthest = 0 if fixed else approach(points, points[origin : origin + 1].copy(), 0, nearest.copy(), labels)
    passes_per_slice = int(SLICE_OPERATIONS / 2 / pass_operations(*points.shape)) + 1
    picked: list[int] = []
    count = 0
    while count < len(centers) and (count < fixed or nearest[furthest] > 0):
        if count >= max(fixed, 1) and count % passes_per_slice == 0 and not keep_going():
            break
        if count >= fixed:
            picked.append(furthest)
            centers[count] = points[furthest]
        furthest = approach(points, centers[count : count + 1], count, nearest, labels)
        count += 1
    reach = np.zeros(count)
    np.maximum.at(reach, labels, nearest)
    # The picked points and the furthest outnumber the free balls, and lie at least this far from each
    # other and from the fixed centres. So two of them share a ball, or one is in a fixed ball.
    separation = math.sqrt(nearest[furthest]) if count == problem.k else 0.0
    solution = solution_of(problem, centers[:count], np.sqrt(reach))
    return Spread(solution, separation / 2, np.array([*picked, furthest]))
