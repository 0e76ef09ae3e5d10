"""Which heuristics serve a problem."""

from distbb.methods.heuristics.euclidean import EuclideanHeuristics
from distbb.methods.heuristics.general import Heuristics
from distbb.methods.heuristics.partial import PartialHeuristics
from distbb.methods.heuristics.sites import SiteHeuristics
from distbb.methods.heuristics.spherical import SphericalHeuristics
from distbb.model.job import Problem


def heuristics_for(problem: Problem) -> Heuristics:
    if problem.outliers:
        return PartialHeuristics(problem)
    if problem.sites is not None:
        return SiteHeuristics(problem)
    return EuclideanHeuristics(problem) if problem.is_free_euclidean else SphericalHeuristics(problem)
