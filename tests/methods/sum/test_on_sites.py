"""What branch and price alone does badly on sites, or did wrongly."""

import numpy as np
import pytest

import distbb
from distbb.geometries.registry import checked_sites
from distbb.methods.sum.method import ENUMERATE
from distbb.model.arrays import frozen
from distbb.model.job import Problem
from tests.methods.sum.test_many_balls import after
from tests.oracles import sites


@pytest.mark.parametrize("kind", sites.KINDS)
def test_enumeration_agrees_with_the_oracle(kind):
    for seed in range(9):
        matrix, fixed = frozen(sites.make_matrix(kind, 7, 6, seed)), seed % 3
        k, columns = fixed + 2 + seed // 3 % 2, checked_sites(None, matrix, "precomputed")
        problem = Problem(matrix, k, "sum", frozen(columns[:fixed]), "precomputed", frozen(columns))
        best = sites.optimum(matrix, k, "sum", matrix[:, :fixed])
        if np.isfinite(best):
            bound, cover = after(ENUMERATE, problem, 10.0)
            assert bound <= best <= cover.value * (1 + 1e-12)
            assert bound >= cover.value * (1 - 1e-6)


def test_a_random_matrix_is_proven_after_few_nodes():
    matrix = np.random.default_rng(1).random((30, 30))
    assert sites.solve_matrix(matrix, 3, objective="sum", node_limit=100).status == "optimal"


@pytest.mark.parametrize("pole", [(90, 180), (90, 0)])
def test_a_fixed_center_is_no_site(pole, monkeypatch):
    monkeypatch.setattr("distbb.methods.sum.enumeration._MOST_WORK", 1e-9)
    places = [(45, 180), pole, (-45, 180), (0, 0), (0, 45)]
    options = {"sites": [(90, 0), (0, 135)], "fixed_centers": [(45, -135), (-90, 180)], "workers": 1}
    result = distbb.solve(places, 4, objective="sum", metric="great-circle", **options)
    assert (result.status, result.objective) == ("optimal", pytest.approx(13499.051))


@pytest.mark.parametrize("step", [0.1, 1.0])
def test_small_grids_with_fixed_centers_are_proven(step, monkeypatch):
    monkeypatch.setattr("distbb.methods.sum.enumeration._MOST_WORK", 1e-9)
    for seed in range(25):
        random = np.random.default_rng(seed)
        points, places, fixed = (step * random.integers(-4, 5, (count, 2)) for count in (7, 7, 2))
        k = 3 + seed % 3
        result = distbb.solve(points, k, objective="sum", sites=places, fixed_centers=fixed, workers=1)
        best = sites.optimum(sites.between(points, places), k, "sum", sites.between(points, fixed))
        sites.assert_proves(points, result, best, places)
