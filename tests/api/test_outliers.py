"""Outliers, weights and `most` in every space, against exhaustion."""

import numpy as np
import pytest

import distbb
from distbb.api.series import Series
from distbb.methods.cover import sample, searches
from distbb.methods.given_radius import candidates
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
    monkeypatch.setattr(Series, "_narrowing", None)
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
def test_boxes_alone_prove_the_radius(space, monkeypatch):
    monkeypatch.setattr(searches, "outgrows_samples", lambda demand: True)
    monkeypatch.setattr(candidates, "_FIRST_ROWS", 0)
    for seed in (0, 1, 2, 3):
        check_solve(make_case(space, seed, 9), seed)


def priced(begin):
    def begin_priced(self, known):
        yield from begin(self, known)
        self._state.is_priced = True

    return begin_priced
