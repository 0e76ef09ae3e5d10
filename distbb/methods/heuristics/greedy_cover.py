"""A first cover by balls of a given radius, and a first bound on their number."""

import math
from collections.abc import Callable

import numpy as np

from distbb.methods.direct.answer import first_equal_row
from distbb.model.arrays import Ints
from distbb.model.job import Problem, Solution, solution_of
from distbb.spaces.euclidean.passes import approach


def greedy_cover(
    problem: Problem, radius: float, keep_going: Callable[[], bool]
) -> tuple[Solution, Ints, int]:
    """Furthest-first until all are covered. If called off, each point that is left gets its own ball.

    Points more than two radii from each other and from the fixed centres each need a free ball.
    """
    points, centers = problem.points, list(problem.fixed_centers)
    nearest, labels = np.full(len(points), math.inf), np.zeros(len(points), np.int64)
    furthest, least = 0, len(centers)
    for label, center in enumerate(centers):
        furthest = approach(points, center[None].copy(), label, nearest, labels)
    while math.sqrt(nearest[furthest]) > radius > 0 and (not centers or keep_going()):
        least += math.sqrt(nearest[furthest]) > 2 * radius * (1 + 1e-12)
        centers.append(points[furthest])
        furthest = approach(points, centers[-1][None].copy(), len(centers) - 1, nearest, labels)
    left = np.flatnonzero(np.sqrt(nearest) > radius)
    if len(left):
        distinct, numbers = np.unique(first_equal_row(points[left]), return_inverse=True)
        labels[left], nearest[left] = len(centers) + numbers, 0.0
        centers.extend(points[left[distinct]])
    reach = np.zeros(len(centers))
    np.maximum.at(reach, labels, nearest)
    return solution_of(problem, np.array(centers), np.sqrt(reach)), labels, least if radius else len(centers)
