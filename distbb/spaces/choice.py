"""Which space a problem is searched in."""

from distbb.model.job import Problem
from distbb.spaces.interface import Space
from distbb.spaces.plane.projection import plane_of
from distbb.spaces.plane.space import PlaneSpace


def space_of(problem: Problem) -> Space:
    plane = plane_of(problem)
    assert plane is not None
    return PlaneSpace(problem, plane)
