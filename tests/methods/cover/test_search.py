"""The tree on its own, with no local search to hide a wrong pruning, against HiGHS."""

from dataclasses import replace

import highspy
import numpy as np
import pytest

from distbb.methods.cover import node_format
from distbb.methods.cover.model import Model, Recipe
from distbb.methods.cover.node_words import TreeId
from distbb.setcover.relaxation import Relaxation
from distbb.setcover.search import Search
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import Matrix, count_of, from_lists, list_of, transpose
from distbb.spaces.arcs import maximal_sets
from distbb.spaces.plane.sweep import roll
from distbb.work.steps import finish
from tests.methods.cover.cases import instance


def planar(kind, m, radius, seed):
    points = instance(kind, m, seed)
    return finish(maximal_sets(roll, points[np.argsort(points[:, 0], kind="stable")], radius))


def abstract(seed, parts):
    """Triples at random, whose relaxation is weak, in parts that share no row."""
    random, rows = np.random.default_rng(seed), 48 // parts
    lists = [
        np.unique([row, *random.integers(rows, size=2)]).astype(np.uint32) + np.uint32(part * rows)
        for part in range(parts)
        for row in 2 * list(range(rows))
    ]
    columns = from_lists(lists, parts * rows)
    return Matrix(columns, transpose(columns))


def matrix_of(columns):
    matrix = np.zeros((columns.universe, count_of(columns)))
    for column in range(count_of(columns)):
        matrix[list_of(columns, column), column] = 1
    return matrix


def fewest_columns(matrix):
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 1)
    used = model.addBinaries(matrix.shape[1])
    for row in matrix:
        model.addConstr(used[row > 0].sum() >= 1)
    model.minimize(used.sum())
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(model.getObjectiveValue())


CASES = [
    *[(planar, "uniform", 160, 0.09, seed) for seed in range(8)],
    *[(planar, "groups", 200, 0.5, seed) for seed in range(4)],
    *[(planar, "grid", 36, radius, 0) for radius in (0.5, 1, 1.12)],
    *[(abstract, seed, parts) for seed in range(5) for parts in (1, 2, 4)],
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: "-".join(map(str, case[1:])))
def test_it_finds_a_least_cover_and_refutes_a_smaller_one(case):
    circles = case[0](*case[1:])
    matrix = matrix_of(circles.columns)
    least = fewest_columns(matrix)
    cover = finish(Search().find_cover(Subproblem.whole(circles, least)))
    assert len(cover) == least
    assert matrix[:, cover].any(axis=1).all()
    assert finish(Search().find_cover(Subproblem.whole(circles, least - 1))) is None


@pytest.mark.parametrize("seed", range(12))
def test_it_finds_a_planted_partition(seed):
    """Each part of the partition is needed, so one wrong deletion loses the cover."""
    random = np.random.default_rng(seed)
    lists = [
        *random.permutation(90).reshape(-1, 3),
        *(random.choice(90, 3, replace=False) for _ in range(150)),
    ]
    columns = from_lists([np.sort(lists[index]).astype(np.uint32) for index in random.permutation(180)], 90)
    circles = Matrix(columns, transpose(columns))
    assert len(finish(Search().find_cover(Subproblem.whole(circles, 30)))) == 30


@pytest.mark.parametrize("scale", [0, 0.1, 1, 1e6])
def test_any_prices_are_made_into_a_proof(scale):
    circles = planar("uniform", 150, 0.2, 0)
    node = Subproblem.whole(circles, 10)
    node = replace(node, y=scale * np.random.default_rng(0).random(150))
    tested = node.shared_columns(*list_of(circles.columns, 0)[:2])
    certificate = finish(Relaxation(node, [tested]).certify())
    is_tested = np.isin(np.arange(len(node.x)), tested)
    prices = certificate.prices.astype(float) * certificate.margin
    loads = np.vstack([matrix_of(circles.columns), is_tested]).T @ prices
    loads[is_tested, 1] = 0
    assert prices.min() >= 0 and not prices[-1, 1:].any()
    assert loads.max() <= 1 and (loads <= np.maximum(certificate.loads, 0)).all()
    assert certificate.bounds == pytest.approx(prices.sum(axis=0), rel=1e-12) and certificate.bounds.min() > 1


def test_a_node_comes_back_from_its_words_as_it_was():
    circles = planar("uniform", 400, 0.085, 1)
    model = Model(Recipe(0.085, np.arange(400)), circles)
    stack, deepest, most_cuts = [Subproblem.whole(circles, 42)], 0, 0
    for _ in range(12):
        node = stack.pop()
        copy = node_format.decode(node_format.encode(TreeId(3, model.checksum), model, node), model)
        assert (copy.budget, copy.decisions) == (node.budget, node.decisions)
        for name in ("origins", "labels", "taken"):
            assert np.array_equal(getattr(copy, name), getattr(node, name))
        assert np.array_equal(matrix_of(copy.columns), matrix_of(node.columns))
        assert all(map(np.array_equal, copy.cuts[:3], node.cuts[:3]))
        most_cuts = max(most_cuts, node.cuts.size)
        deepest = max(deepest, len(node.decisions))
        stack += finish(Search().expand(node))
        if not stack:
            break
    assert deepest >= 3 and most_cuts > 20
