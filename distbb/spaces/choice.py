"""Which space a problem is searched in."""

from distbb.model.job import Problem
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.interface import Space
from distbb.spaces.plane.projection import plane_of
from distbb.spaces.plane.space import PlaneSpace
from distbb.spaces.sites.coordinates import CoordinateSites
from distbb.spaces.sites.matrix import MatrixSites
from distbb.spaces.sphere.nearest import chord_of, least_angles
from distbb.spaces.sphere.space import SphereSpace
from distbb.spaces.sum_space import SumSpace


def space_of(problem: Problem) -> Space:
    if problem.metric == "precomputed":
        return MatrixSites(problem)
    if problem.metric == "great-circle":
        sphere = SphereSpace(problem)
        return sphere if problem.sites is None else CoordinateSites(sphere, chord_of)
    if problem.sites is not None:
        # Points that lie in a plane of a larger space may have sites outside it.
        is_planar = problem.points.shape[1] == 2
        return CoordinateSites(_euclidean_space(problem) if is_planar else EuclideanSpace(problem))
    return _euclidean_space(problem)


def _euclidean_space(problem: Problem) -> Space:
    plane = plane_of(problem)
    return EuclideanSpace(problem) if plane is None else PlaneSpace(problem, plane)


def sum_space_of(problem: Problem) -> SumSpace:
    from distbb.spaces.euclidean.pricing.space import EuclideanSumSpace

    if problem.sites is None:
        return EuclideanSumSpace(problem)
    from distbb.spaces.sites.pricing.spaces import CoordinateSums, MatrixSums

    space = space_of(problem)
    if not isinstance(space, CoordinateSites):
        return MatrixSums(space)
    return CoordinateSums(space, least_angles) if problem.metric == "great-circle" else CoordinateSums(space)
