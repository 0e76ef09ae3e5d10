"""Covers and bounds at one radius, from lists and from boxes, against exhaustion."""

from importlib import import_module

import numpy as np
import pytest

import distbb
from distbb.api.series import Series
from distbb.methods.given_radius import candidates
from distbb.sets.sparse import count_of, list_of
from distbb.work.steps import finish
from tests.api.test_outliers import weights_for
from tests.oracles.outliers import OTHER_SPACES, SPACES, make_case
from tests.spaces import cases


@pytest.mark.parametrize("name", [name for name in cases.SPACES if name != "matrix" and "many" not in name])
def test_whatever_a_ball_holds_lies_in_the_column_of_a_box(name):
    ids, tried = np.arange(cases.M), 0
    for case in cases.cases_of(name):
        for radius in case.tight_radii()[::2]:
            if (boxes := case.space().boxes(ids, case.widened(radius))) is None:
                assert case.problem.points.shape[1] > 3
                continue
            for _ in range(40):  # of a box, only the columns that matter most go on being halved
                sizes = np.diff(boxes.columns.starts)
                is_halved = np.isin(np.arange(len(sizes)), np.argsort(-sizes)[:30]) & (sizes > 0)
                boxes, _ = finish(boxes.halved(sizes > 0, is_halved))
            rows = (list_of(boxes.columns, box).astype(int) for box in range(count_of(boxes.columns)))
            masks = np.unique([(1 << each).sum() for each in rows])
            fitting = np.flatnonzero(case.radii <= radius)
            assert ((fitting[:, None] & ~masks) == 0).any(axis=1).all()
            tried += 1
    assert tried


@pytest.fixture(params=["listed", "boxed", "sampled"])
def without_steps(request, monkeypatch):
    """The series ends with what the narrowing has found by the time that it stalls."""
    run = Series._narrow

    def narrow_and_stop(self, seconds):
        run(self, seconds)
        self._keep_going = lambda: False

    monkeypatch.setattr(Series, "_narrow", narrow_and_stop)
    monkeypatch.setattr(import_module("distbb.api.fewest"), "_MANY_BALLS", 1)
    if request.param != "listed":
        monkeypatch.setattr(candidates, "_FIRST_ROWS", 0 if request.param == "boxed" else 5)
        monkeypatch.setattr(candidates, "MOST_ENTRIES", 20_000 if request.param == "boxed" else 1)
    return request.param


@pytest.mark.parametrize("space", SPACES + OTHER_SPACES)
def test_the_answer_lies_in_the_range(space, without_steps):
    closed = 0
    for seed in range(6):
        case, k, has_fixed = make_case(space, seed, 9), 2 + seed % 2, seed % 3 == 2
        weights, options = weights_for(seed, 9), case.arguments(has_fixed)
        spare = 0.3 * case.held(weights)[-1]
        radius = case.optimum(k, spare, weights, has_fixed=has_fixed) + 1e-9
        found = distbb.most(case.points, k, radius, weights=weights, **options)
        best = case.most(k, radius, weights, has_fixed=has_fixed)
        assert found.covered - 1e-9 <= best <= found.upper_bound + 1e-9
        assert case.faults(found.result, weights) == ()
        closed += found.status == "optimal"

        spare, weights = (spare, weights) if seed % 2 else (0, None)
        radius = case.optimum(k + 1, spare, weights, has_fixed=has_fixed) + 1e-9
        least = min(n for n in range(1, 5) if case.optimum(n, spare, weights, has_fixed=has_fixed) <= radius)
        found = distbb.fewest(
            case.points, radius, outliers=0.3 if spare else None, weights=weights, **options
        )
        assert found.k_lower_bound <= least <= found.k
        assert found.result.objective <= radius * (1 + 1e-8)
    assert closed >= 3 or without_steps != "listed"


def _greedy(is_near, k):
    uncovered, count = np.ones(len(is_near), bool), 0
    while count < k and uncovered.any():
        uncovered &= ~is_near[is_near[:, uncovered].sum(axis=1).argmax()]
        count += 1
    return count, int((~uncovered).sum())


@pytest.mark.parametrize("without_steps", ["listed"], indirect=True)
@pytest.mark.parametrize(("n", "sites", "radius"), [(2, "points", 0.07), (2, None, 0.06), (12, None, 0.9)])
def test_it_does_as_well_as_the_greedy_choice_and_has_a_bound(n, sites, radius, without_steps):
    points = np.random.default_rng(0).random((700, n))
    is_near = np.linalg.norm(points[:, None] - points, axis=2) <= radius
    found = distbb.most(points, 15, radius, sites=sites, workers=1)
    assert found.covered >= _greedy(is_near, 15)[1]
    if n == 2:
        fewest = distbb.fewest(points, radius, sites=sites, workers=1)
        assert fewest.k <= _greedy(is_near, 700)[0]
        assert max(found.gap, fewest.gap) < 0.1


def test_with_no_time_every_ball_is_still_placed():
    points = np.random.default_rng(0).random((5000, 2))
    found = distbb.most(points, 200, 0.01, time_limit=0, workers=1)
    assert len(found.result.centers) == 200
    assert distbb.verify(points, found.result, k=200, radius=0.01)
    fewest = distbb.fewest(points, 0.05, time_limit=0, workers=1)
    assert distbb.verify(points, fewest.result, radius=0.05)
    assert fewest.k < 3 / (np.pi * 0.05**2)
