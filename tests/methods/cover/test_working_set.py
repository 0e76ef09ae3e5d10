"""The local search on the whole working set, alone, from a poor cover."""

import numpy as np
import pytest

from distbb.api.request import checked_problem
from distbb.demand.choice import demand_of
from distbb.methods.cover.descent import Descent
from distbb.methods.cover.listed_columns import WorkingSetColumns
from distbb.methods.cover.sample import Sample
from distbb.methods.cover.state import SearchState
from distbb.model.job import Settings
from distbb.work.steps import finish
from distbb.worker.worker import Worker

GRID = np.indices((12, 12)).reshape(2, -1).T


@pytest.mark.parametrize(("sites", "k", "optimum"), [(None, 36, 0.5**0.5), ("points", 16, 2**0.5)])
def test_it_finds_the_tiling_of_a_grid(sites, k, optimum):
    problem, random = checked_problem(GRID, k, "max", None, sites=sites), np.random.default_rng(0)
    host = Worker(problem, Settings(), demand_of(problem).measure(problem.points[:k])[0])
    state = SearchState(demand_of(problem), host)
    finish(state.demand.set_up(random))
    for work in Descent(WorkingSetColumns(state, Sample(state), random, iter(())), has_goal=False).steps:
        state.work += work
        if host.best.value < optimum * (1 + 1e-9) or state.work > 5:
            break
    assert state.lower_bound <= optimum == pytest.approx(host.best.value)
