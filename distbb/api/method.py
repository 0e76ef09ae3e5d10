"""Which kernel searches a problem."""

from typing import Literal

from distbb.model.errors import InputError
from distbb.model.job import Problem
from distbb.model.options import Strategy


def choose_kernel(problem: Problem, strategy: Strategy) -> Literal["tree", "cover"]:
    if strategy.method != "cover":
        return "tree"
    if problem.objective != "max":
        raise InputError("the cover method serves the objective max alone; use the tree for sum")
    return "cover"
