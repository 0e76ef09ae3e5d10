"""Sites and matrices against exhaustion."""

import math

import numpy as np
import pytest

import distbb
from distbb.api.request import checked_problem
from distbb.geometries.registry import space_of
from distbb.sets.sparse import clusters_of, count_of, list_of
from distbb.spaces.interface import Wanted
from distbb.spaces.sites import coordinates
from distbb.work.steps import finish
from tests.api.checks import SHAPES, make_points
from tests.oracles.sites import (
    KINDS,
    assert_brackets,
    assert_proves,
    between,
    make_matrix,
    optimum,
    solve_matrix,
)

OBJECTIVES = {"max": 24, "sum": 9}  # and the most points for the oracle


def test_the_oracle_knows_simple_answers():
    matrix = np.array([[1, 9, 4], [9, 2, 4], [9, 3, 4.0]])
    assert [optimum(matrix, k) for k in (1, 2, 5)] == [4, 3, 3]
    assert optimum(matrix, 2, "sum") == optimum(matrix, 2, "sum", matrix[:, :1]) == 4
    assert optimum(matrix, 1, "sum", matrix[:, :1]) == 9


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("kind", KINDS)
def test_a_matrix_is_proven(kind, objective):
    random = np.random.default_rng(0)
    for seed in range(30):
        m, s, k = random.integers(1, [OBJECTIVES[objective] + 1, 13, 7]).tolist()
        matrix, fixed = make_matrix(kind, m, s, seed), random.integers(s, size=min(seed % 3, k))
        value = optimum(matrix, k, objective, matrix[:, fixed])
        settings = {"objective": objective, "fixed_centers": fixed}
        if value == math.inf:
            with pytest.raises(distbb.InputError, match=f"no k={k} sites.* reach every point; "):
                solve_matrix(matrix, k, **settings)
            continue
        assert_proves(matrix, result := solve_matrix(matrix, k, **settings), value)
        assert result.sites[: len(fixed)].tolist() == fixed.tolist()
        assert_brackets(matrix, solve_matrix(matrix, k, time_limit=0, **settings), value)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("shape", SHAPES)
def test_coordinates_are_proven(shape, objective):
    random = np.random.default_rng(1)
    for seed in range(18):
        m, s, k, n = random.integers(1, [min(OBJECTIVES[objective], 14) + 1, 20, 5, 5]).tolist()
        rows = make_points(shape, m + s + 1, n, seed) * 10.0 ** random.choice([0, 0, -150, 200])
        points, fixed = rows[:m], rows[len(rows) - seed % 3 // 2 :]
        sites = points if seed % 2 else rows[m:-1]
        value = optimum(between(points, sites), k, objective, between(points, fixed))
        given = "points" if seed % 2 else sites
        result = distbb.solve(points, k, objective=objective, sites=given, fixed_centers=fixed, workers=1)
        assert_proves(points, result, value, given)
        assert np.array_equal(result.centers[len(fixed) :], sites[result.sites[len(fixed) :]])


@pytest.mark.parametrize("kind", KINDS)
def test_the_fewest_sites_change_just_at_each_optimum(kind):
    for seed in range(4):
        matrix, fixed = make_matrix(kind, 16, 9, seed), [0] * (seed % 2)
        optima = [optimum(matrix, k, "max", matrix[:, fixed]) for k in range(1, 10)]
        for radius in {min(value, 1e300) * factor for value in optima for factor in (1, 1 - 1e-7)}:
            settings = {"metric": "precomputed", "fixed_centers": fixed, "workers": 1}
            if radius < optima[-1]:
                with pytest.raises(distbb.InputError, match="is beyond the radius from every site"):
                    distbb.fewest(matrix, radius, **settings)
                continue
            least = next(k for k, value in enumerate(optima, 1) if value <= radius)
            found, hurried = (distbb.fewest(matrix, radius, time_limit=t, **settings) for t in (None, 0))
            assert (found.status, found.k, found.k_lower_bound) == ("optimal", least, least)
            assert hurried.k_lower_bound <= least <= hurried.k
            for result in (found.result, hurried.result):
                assert distbb.verify(matrix, result) and result.objective <= radius


@pytest.mark.parametrize("n", [1, 2, 3, 10])
@pytest.mark.parametrize("shape", ["normal", "grid", "scales"])
def test_the_tree_of_many_sites_agrees_with_their_matrix(shape, n):
    points, sites = np.split(make_points(shape, 1560, n, seed=n), [60])
    matrix, ids = between(points, sites), np.arange(60)
    space = space_of(checked_problem(points, 5, "max", None, sites=sites))
    for radius in np.quantile(matrix, [0, 0.03, 0.3, 1], method="lower"):
        columns = finish(space.columns(ids, radius, Wanted())).columns
        listed = [frozenset(list_of(columns, column).tolist()) for column in range(count_of(columns))]
        reached = {frozenset(np.flatnonzero(held).tolist()) for held in (matrix <= radius * (1 + 1e-14)).T}
        assert set(listed) == {
            each for each in reached if each and not any(each < other for other in reached)
        }
        assert len(set(listed)) == len(listed)
    labels = (np.sqrt(ids) * 1.5).astype(np.uint32)
    centers = finish(space.best_centers(ids, clusters_of(labels, 13)))
    for label in set(labels):
        radius = between(points[labels == label], centers[label][None]).max()
        assert radius == pytest.approx(matrix[labels == label].max(axis=0).min(), rel=1e-14)


@pytest.mark.parametrize("shape", ["normal", "grid", "scales"])
def test_pricing_through_the_tree_proves_the_same_sums(shape, monkeypatch):
    monkeypatch.setattr(coordinates, "_MOST_IN_TABLE", 0)
    for seed in range(4):
        points, sites = np.split(make_points(shape, 409, 1 + seed, seed), [9])
        result = distbb.solve(points, 3, objective="sum", sites=sites, workers=1)
        assert_proves(points, result, optimum(between(points, sites), 3, "sum"), sites)
