"""Which space a problem is searched in."""

from distbb.model.job import Problem
from distbb.spaces.interface import Space
from distbb.spaces.plane.projection import plane_of
from distbb.spaces.plane.space import PlaneSpace
from distbb.spaces.sum_space import SumSpace


def space_of(problem: Problem) -> Space:
    plane = plane_of(problem)
    assert plane is not None
    return PlaneSpace(problem, plane)


def sum_space_of(problem: Problem) -> SumSpace:
    from distbb.spaces.euclidean.pricing.space import EuclideanSumSpace

    return EuclideanSumSpace(problem)
