"""The problems that need no search."""

from collections.abc import Callable

import numpy as np

from distbb.model.arrays import first_equal_row
from distbb.model.job import Problem, solution_of
from distbb.model.options import Strategy
from distbb.spaces.euclidean.line import solve_line
from distbb.spaces.euclidean.one_ball import one_ball_cover
from distbb.spaces.interface import Direct

_MANY_BALLS = 64  # with fewer, furthest-first finds a cover of radius 0 sooner than a sort does


def answer_directly(problem: Problem, strategy: Strategy, keep_going: Callable[[], bool]) -> Direct | None:
    fixed = len(problem.fixed_centers)
    if each_alone := ball_for_each_point(problem):
        return each_alone
    if (
        problem.points.shape[1] == 1
        and strategy.method != "tree"
        and (problem.objective == "max" or not fixed)
    ):
        centers, labels, bound = solve_line(problem)
        radii = np.zeros(len(centers))
        np.maximum.at(radii, labels, np.abs(problem.points[:, 0] - centers[labels]))
        return Direct(solution_of(problem, centers[:, None], radii), labels, bound)
    if problem.k == 1 and not fixed and strategy.ball == "active-set":
        solution, bound = one_ball_cover(problem, keep_going)
        return Direct(solution, np.zeros(len(problem.points), np.int64), bound)
    return None


def ball_for_each_point(problem: Problem) -> Direct | None:
    """A cover of radius 0, if there are many balls, and enough."""
    fixed = len(problem.fixed_centers)
    if (
        problem.k < _MANY_BALLS
        or len(np.unique(first_equal_row(problem.points[: 2 * problem.k]))) > problem.k
    ):
        return None
    rows = np.concatenate([problem.fixed_centers, problem.points])
    first = first_equal_row(rows)
    first[:fixed] = np.arange(fixed)
    centers, labels = np.unique(first, return_inverse=True)
    if len(centers) > problem.k:
        return None
    return Direct(solution_of(problem, rows[centers], np.zeros(len(centers))), labels[fixed:], 0.0)
