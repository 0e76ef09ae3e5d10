"""Which demand a problem has."""

from distbb.demand.interface import Demand
from distbb.demand.partial import PartialDemand
from distbb.demand.points import PointDemand
from distbb.geometries.registry import space_of
from distbb.model.job import Problem


def demand_of(problem: Problem) -> Demand:
    if problem.area:
        from distbb.demand.area.demand import AreaDemand  # points need not load its kernels

        return AreaDemand(problem, problem.area)
    return (PartialDemand if problem.outliers else PointDemand)(space_of(problem))
