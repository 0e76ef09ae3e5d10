"""Outliers, weights and `most` in every space, against exhaustion."""

from functools import partial
from itertools import chain
from types import SimpleNamespace

import numpy as np
import pytest

import distbb
from distbb.api.request import checked_problem
from distbb.demand import heaviest
from distbb.demand.partial import PartialDemand
from distbb.geometries.registry import space_of, units_of
from distbb.methods.cover import sample
from distbb.methods.cover.coarse_bound import coarse_bounds
from distbb.methods.cover.state import SearchState
from distbb.setcover import partial_walk
from tests.oracles.outliers import OTHER_SPACES, SPACES, make_case

SEEDS = range(8)


def weights_for(seed, m):
    random = np.random.default_rng(seed)
    return [
        None,
        random.integers(0, 5, m) + (np.arange(m) == 0),
        random.random(m),
        0.1 * random.integers(1, 4, m),
    ][seed // 2 % 4]


def check_solve(case, seed):
    random, m = np.random.default_rng(seed), len(case.points)
    k, has_fixed, weights = int(random.integers(1, 4)), seed % 3 == 0, weights_for(seed, m)
    share = random.choice([0.15, 0.3, 0.5])
    result = distbb.solve(case.points, k, outliers=share, weights=weights, **case.arguments(has_fixed))
    optimum = case.optimum(k, share * case.held(weights)[-1], weights, has_fixed=has_fixed)
    assert case.faults(result, weights) == ()
    assert result.objective == pytest.approx(optimum, rel=1e-6, abs=1e-9 * (result.unit is not None))
    assert result.lower_bound <= optimum * (1 + 1e-12) and result.status == "optimal"


def check_most(case, seed):
    k, has_fixed, weights = 1 + seed % 3, seed % 5 == 2, weights_for(seed, len(case.points))
    radius = case.optimum(k, 0.5 * case.held(weights)[-1], weights, has_fixed=has_fixed)
    found = distbb.most(case.points, k, radius, weights=weights, **case.arguments(has_fixed))
    assert case.faults(found.result, weights) == ()
    assert found.result.objective <= radius * (1 + 1e-8) + 1e-9
    assert (
        found.covered
        == found.upper_bound
        == pytest.approx(
            case.most(k, radius + 1e-11 * (found.result.unit is not None), weights, has_fixed=has_fixed)
        )
    )
    assert found.status == "optimal"


@pytest.mark.parametrize("space", SPACES + OTHER_SPACES)
def test_every_space(space):
    for seed in SEEDS:
        check_solve(make_case(space, seed, 9), seed)
        check_most(make_case(space, seed, 9), seed)


@pytest.mark.parametrize("space", ["plane", "matrix"])
def test_the_proof_finds_what_local_search_does_not(space, monkeypatch):
    monkeypatch.setattr(partial_walk, "_wander", lambda *arguments: arguments[-1])
    monkeypatch.setattr(heaviest, "_FIRST_ROWS", 0)
    for seed in SEEDS:
        check_solve(make_case(space, seed, 10), seed)
        check_most(make_case(space, seed, 10), seed)


@pytest.mark.parametrize("space", ["any dimension", "cubes", "caps"])
def test_where_prices_choose_the_columns(space, monkeypatch):
    monkeypatch.setattr(sample.Sample, "begin", priced(sample.Sample.begin))
    for seed in SEEDS:
        check_solve(make_case(space, seed, 10), seed)
        check_most(make_case(space, seed, 10), seed)


@pytest.mark.parametrize("space", ["plane", "globe"])
def test_rows_that_stand_for_many_points_give_a_true_bound(space):
    for seed in (0, 2, 4, 5):
        case, has_fixed = make_case(space, seed, 10), seed == 4
        arguments = case.arguments(has_fixed)
        units = units_of(
            checked_problem(
                case.points, 2, "max", arguments["fixed_centers"], case.space.get("metric"), outliers=2
            )
        )
        problem, optimum = units.problem(), case.optimum(2, 2, has_fixed=has_fixed)
        host = SimpleNamespace(cutoff=partial(units.inward_length, 1.5 * optimum))
        state = SearchState(demand := PartialDemand(space_of(problem)), host)
        for _ in chain(demand.set_up(np.random.default_rng(0)), coarse_bounds(state, demand)):
            assert units.outward(state.lower_bound) <= optimum * (1 + 1e-9)
        assert units.outward(state.lower_bound) > optimum / 2


def priced(begin):
    def begin_priced(self, known):
        yield from begin(self, known)
        self._state.is_priced = True

    return begin_priced
