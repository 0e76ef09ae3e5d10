"""The local search on the whole pool, alone, from a poor cover."""

import numpy as np
import pytest

from distbb.api.request import checked_problem
from distbb.geometries.registry import space_of
from distbb.methods.cover.demand import Demand
from distbb.methods.cover.pool_descent import PoolDescent
from distbb.methods.cover.sample import Sample
from distbb.methods.heuristics.choice import heuristics_for
from distbb.model.job import Settings
from distbb.work.steps import finish
from distbb.worker.worker import Worker

GRID = np.indices((12, 12)).reshape(2, -1).T


@pytest.mark.parametrize(("sites", "k", "optimum"), [(None, 36, 0.5**0.5), ("points", 16, 2**0.5)])
def test_it_finds_the_tiling_of_a_grid(sites, k, optimum):
    problem, random = checked_problem(GRID, k, "max", None, sites=sites), np.random.default_rng(0)
    host = Worker(problem, Settings(), heuristics_for(problem).measure(problem.points[:k])[0])
    demand = Demand(space_of(problem), host, random)
    finish(demand.measure_fixed_centers())
    for work in PoolDescent(demand, Sample(demand), random, iter(lambda: 0.01, None)).steps:
        demand.work += work
        if host.best.value < optimum * (1 + 1e-9) or demand.work > 5:
            break
    assert demand.lower_bound <= optimum == pytest.approx(host.best.value)
