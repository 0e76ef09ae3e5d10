"""The kernels for many points and many balls, on problems too small to call for them."""

from dataclasses import replace

import numpy as np

from distbb.demand.first_cover import Keeper
from distbb.demand.points import PointDemand
from distbb.methods.euclidean.penalty_descent import PenaltyDescent
from distbb.model.arrays import frozen
from distbb.model.job import Problem
from distbb.sets.sparse import singletons
from distbb.spaces.embedding import Embedding
from distbb.spaces.euclidean.many_centers import shares_within
from distbb.spaces.euclidean.space import EuclideanSpace
from distbb.spaces.interface import Wanted
from distbb.spaces.sites.vectors import VectorSites
from distbb.work.steps import finish, for_a_while


def many_balls() -> None:
    random, ids = np.random.default_rng(0), np.arange(300)
    for n in (3, 8):
        points = frozen(random.random((len(ids), n)))
        problem = Problem(points, 20, "max", frozen(np.empty((0, n))))
        demand = PointDemand(EuclideanSpace(problem))
        keeper = Keeper(demand.first_cover(None, 0, lambda: True)[0])
        finish(for_a_while(PenaltyDescent(demand, Embedding(problem), keeper, random).steps, 0.02))
    finish(shares_within(points, ids, keeper.best.centers, keeper.best.radii, 0.5))
    space = VectorSites(EuclideanSpace(replace(problem, sites=points)))
    finish(space.columns(ids, 0.5, Wanted()))
    finish(space.nearest(ids, finish(space.best_centers(ids, singletons(20)))))
