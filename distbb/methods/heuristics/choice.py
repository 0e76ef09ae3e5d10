"""Which heuristics serve a problem."""

from distbb.methods.heuristics.euclidean import EuclideanHeuristics
from distbb.methods.heuristics.general import Heuristics
from distbb.model.job import Problem


def heuristics_for(problem: Problem) -> Heuristics:
    return EuclideanHeuristics(problem) if problem.is_free_euclidean else Heuristics(problem)
