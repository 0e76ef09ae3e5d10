"""Which space the sum of radii is searched in."""

from distbb.geometries.registry import space_of
from distbb.model.job import Problem
from distbb.spaces.sites.coordinates import CoordinateSites
from distbb.spaces.sphere.nearest import least_angles
from distbb.spaces.sum_space import SumSpace


def sum_space_of(problem: Problem) -> SumSpace:
    from distbb.spaces.euclidean.pricing.space import EuclideanSumSpace

    if problem.sites is None:
        return EuclideanSumSpace(problem)
    from distbb.spaces.sites.pricing.spaces import CoordinateSums, MatrixSums

    space = space_of(problem)
    if not isinstance(space, CoordinateSites):
        return MatrixSums(space)
    return CoordinateSums(space, least_angles) if problem.metric == "great-circle" else CoordinateSums(space)
