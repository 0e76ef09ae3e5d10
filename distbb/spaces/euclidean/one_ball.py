"""The smallest ball around all the points."""

import math
from collections.abc import Callable

import numpy as np

from distbb.balls.core_set import make_core_set
from distbb.model.arrays import Floats
from distbb.model.job import Problem, Solution, solution_of
from distbb.model.result import Ball
from distbb.spaces.euclidean.passes import grow_ball
from distbb.work.steps import SLICE


def smallest_ball(points: Floats, keep_going: Callable[[], bool] = lambda: True) -> Ball:
    """If it is called off, the ball still holds every point and the bound is still true."""
    core, members = make_core_set(*points.shape), np.arange(len(points))
    ball = core.ball
    while True:
        ball.operations[0], before = 0, ball.r2[0]
        reach = grow_ball(core, points, members, max(2.0 * SLICE, 6.0 * len(points)))
        if reach <= ball.reach[0] or ball.r2[0] <= before or not keep_going():
            support = core.ids[ball.support[0, : ball.size[0]]]
            return Ball(core.center[0], math.sqrt(reach), math.sqrt(ball.r2[0]), np.sort(support))


def one_ball_cover(problem: Problem, keep_going: Callable[[], bool]) -> tuple[Solution, float]:
    """The cover, and a lower bound on the radius of any one ball."""
    ball = smallest_ball(problem.points, keep_going)
    return solution_of(problem, ball.center[None], np.array([ball.radius])), ball.lower_bound
