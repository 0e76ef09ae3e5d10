"""Outside the plane, from whole lists and from prices, against the oracle and the tree."""

from itertools import repeat

import numpy as np
import pytest

from distbb import Checkpoint, Memory, Strategy, fewest, solve
from distbb.methods.cover import local_searches, node_format, roots, sample
from distbb.methods.cover.pricing.heavy_columns import HeavyColumns
from distbb.methods.euclidean import shrink
from distbb.spaces.euclidean import columns
from tests.api.checks import measure
from tests.api.test_hard_cases import CASES
from tests.methods.cover.cases import SOLIDS, assert_proves, by, solid
from tests.methods.cover.test_agreement import fixed_centers
from tests.methods.cover.test_divided import STORMY, problem_of, simulate
from tests.oracles.euclidean import optimum


@pytest.fixture(params=["listed", "priced"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(sample, "_SHORT_LIST", np.inf)
    if request.param == "priced":
        request.getfixturevalue("priced")


@pytest.fixture
def priced(monkeypatch):
    """No list is short, and local search finds nothing, so it cannot hide a cover that a list has lost."""

    def never(self, ids, radius):
        self._state.is_priced = True
        yield 0.0

    def give_up(self, radius):
        yield 1e-4

    monkeypatch.setattr(sample.Sample, "small_model", never)
    monkeypatch.setattr(HeavyColumns, "first_centers", give_up)
    monkeypatch.setattr(shrink, "moves_in", lambda *_: repeat(1e-3))
    monkeypatch.setattr(local_searches, "TURN", 5e-4)


@pytest.mark.parametrize("kind", SOLIDS)
def test_with_the_oracle(kind, either_way):
    for seed in range(6):
        points, k = solid(kind, 9, (3, 4, 13)[seed // 2], seed), 2 + seed % 4
        fixed = fixed_centers(points, seed)
        assert_proves(by("cover", points, k, fixed_centers=fixed), optimum(points, k, "max", fixed))


@pytest.mark.parametrize("kind", SOLIDS)
def test_with_the_tree(kind, either_way):
    for seed in range(4):
        points, k = solid(kind, 30 + 4 * seed, 3 + seed, seed), 4 + 2 * seed
        fixed = fixed_centers(points, seed)
        tree = by("tree", points, k, fixed_centers=fixed)
        assert_proves(by("cover", points, k, fixed_centers=fixed, seed=seed), tree.objective)


def test_lists_that_are_long_of_themselves():
    points = solid("normal", 150, 10, seed=0)
    assert_proves(by("cover", points, 5), by("tree", points, 5).objective)


def test_more_points_than_the_pool_holds():
    points = solid("normal", 30_000, 3, seed=0)
    assert_proves(by("cover", points, 3), by("tree", points, 3).objective)


def test_no_free_centre(either_way):
    points = solid("normal", 20, 3, seed=0)
    radius = np.linalg.norm(points[:, None] - points[:3], axis=2).min(axis=1).max()
    assert_proves(by("cover", points, 3, fixed_centers=points[:3]), radius)


def test_fewest_on_either_side_of_an_optimum(either_way):
    points = solid("normal", 50, 4, seed=1)
    radius = by("tree", points, 9).objective
    for factor, k in ((1, 9), (1 - 1e-5, 10)):
        found = fewest(points, radius * factor, workers=1, strategy=Strategy(method="cover"))
        assert (found.k, found.status) == (k, "optimal")


def test_a_list_that_is_always_cut_short_proves_nothing(monkeypatch):
    points = solid("normal", 40, 4, seed=0)
    first_bound = by("cover", points, 6, node_limit=0).lower_bound
    monkeypatch.setattr(columns, "_MOST_ENTRIES", 0)
    result = by("cover", points, 6, time_limit=0.2)
    assert result.status == "time_limit" and result.lower_bound <= by("tree", points, 6).objective * 0.9
    assert result.lower_bound >= first_bound


def test_priced_nodes_go_through_checkpoints_and_spill_files(priced, tmp_path, monkeypatch):
    recipes, recipe_in, spilled = [], node_format.recipe_in, 0
    monkeypatch.setattr(
        node_format, "recipe_in", lambda words: recipes.append(recipe_in(words)) or recipes[-1]
    )
    monkeypatch.setattr(roots.Roots, "listable_slack", lambda *_: 0.9)
    for seed in (2, 6, 7):
        points = solid("normal", 90, 6, seed)
        best = by("tree", points, 14)
        options = {
            "checkpoint": Checkpoint(tmp_path / str(seed)),
            "memory": Memory(limit="1K"),
            "start": best,
        }
        runs = (by("cover", points, 14, node_limit=3, **options) for _ in range(50))
        result = next(run for run in runs if run.status == "optimal")
        assert_proves(result, best.objective)
        spilled += result.stats.spilled_nodes
    assert spilled and any(recipe.prices is not None for recipe in recipes)


@pytest.mark.parametrize("seed", range(2))
def test_several_workers_survive_every_fault(seed, either_way):

    points = solid(("normal", "lattice")[seed], 40, 4, seed)
    problem = problem_of(points, 7)
    simulate(problem, measure(problem, points[:7]), by("tree", points, 7).objective, 3, STORMY, seed)


@pytest.mark.parametrize("case", [name for name, case in CASES.items() if case[2] == "max"])
def test_the_hard_cases_thrice_over_in_a_larger_space(case, either_way):
    """Copies that lie far off along new axes take them past the direct answers and out of the plane."""
    points, k, _, answer = CASES[case]
    points = np.array(points, float).reshape(len(points), -1)
    copies = [
        np.pad(points, [(0, 0), (0, 3)]) + 8 * (answer or 1) * np.eye(3 + points.shape[1])[-i]
        for i in (1, 2, 3)
    ]
    result = solve(np.concatenate(copies), 3 * k, workers=1, strategy=Strategy(method="cover"))
    assert result.status == "optimal" and result.objective == pytest.approx(answer, rel=1e-6, abs=0)
