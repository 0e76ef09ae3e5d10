from functools import cache

import numpy as np

import distbb
from distbb.model.arrays import frozen
from distbb.model.job import Problem

BRANCHING_K = 28


def solve(points, k, **settings):
    """By branch and price alone, in this process, unless the settings say otherwise."""
    settings = {"strategy": distbb.Strategy(method="cover"), "workers": 1, **settings}
    return distbb.solve(points, k, objective="sum", **settings)


def problem_of(points, k, fixed=0):
    return Problem(frozen(points), k, "sum", frozen(points[:fixed]))


@cache
def branching_case():
    """Points along a strip, whose best cover has many balls and takes several splits to prove."""
    points = np.random.default_rng(6).random((70, 2)) * (16, 1)
    return points, solve(points, BRANCHING_K)
