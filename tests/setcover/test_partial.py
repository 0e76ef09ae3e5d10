"""Each rule of the set-covering search, under the second budget, against exhaustion."""

from itertools import combinations

import numpy as np
import pytest

from distbb.setcover.branching import branch
from distbb.setcover.losses import Losses, least_columns
from distbb.setcover.reductions import reduced
from distbb.setcover.relaxation import relax
from distbb.setcover.search import Search
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import count_of, from_lists, list_of, matrix_of
from distbb.work.steps import finish


def subproblem(columns, weights, budget, spare):
    matrix = matrix_of(from_lists([np.array(each, np.uint32) for each in columns], len(weights)))
    return Subproblem.whole(matrix, budget, Losses(np.array(weights, float), float(spare)))


def least_loss(node):
    holds = np.zeros((count_of(node.columns), len(node.y)), bool)
    for column, row in enumerate(holds):
        row[list_of(node.columns, column)] = True
    weights = node.losses.weights if node.losses else np.full(len(node.y), np.inf)
    choices = np.array(list(combinations(range(len(holds)), min(node.budget, len(holds)))), int)
    return np.where(holds[choices].any(axis=1), 0.0, weights).sum(axis=1).min()


def has_cover(node):
    if node is None or node.budget < 0:
        return False
    return least_loss(node) <= (node.losses.spare if node.losses else 0)


def on_the_edge(seed):
    """With just enough to spare, and with just too little. Some fall into parts, or have bare rows."""
    random = np.random.default_rng(seed)
    m, count, budget = random.integers(6, 40), random.integers(4, 17), random.integers(1, 6)
    holds = random.random((count, m)) < random.choice([0.1, 0.2, 0.35])
    if seed % 3 == 0:
        holds &= np.arange(count)[:, None] % 2 == np.arange(m) % 2
    weights = random.integers(1, [2, 5, 10**6, 2**45][seed % 4], m)
    columns = [np.flatnonzero(each) for each in holds]
    least = least_loss(subproblem(columns, weights, budget, 0))
    return [
        (subproblem(columns, weights, budget, spare), spare == least)
        for spare in (least, least - 1)
        if spare > 0
    ]


CASES = [case for seed in range(150) for case in on_the_edge(seed)]


def test_the_search_finds_a_cover_just_when_there_is_one():
    for node, is_possible in CASES:
        cover = finish(Search().find_cover(node))
        assert (cover is not None) == is_possible
        assert cover is None or (len(cover) <= node.budget and node.taking(np.unique(cover)).is_solved)


def test_reductions_prices_and_branching_each_keep_the_last_cover():
    branched = refuted = 0
    for node, is_possible in CASES:
        rest = finish(reduced(node))
        assert has_cover(rest) == is_possible
        if rest is None or rest.is_solved:
            continue
        relaxed = finish(relax(rest, 200))
        assert not (relaxed.is_refuted and is_possible)
        children = finish(branch(rest))
        assert any(map(has_cover, children)) == is_possible
        branched, refuted = branched + bool(children), refuted + relaxed.is_refuted
    assert branched > 30 and refuted > 10


@pytest.mark.parametrize(
    ("columns", "weights", "budget", "spare", "is_possible"),
    [
        pytest.param([[0], [1, 2]], [1, 1, 1], 1, 1, True, id="the only column of a row is not forced"),
        pytest.param([[0], [1, 2]], [2, 1, 1], 1, 1, False, id="unless the row is too heavy to lose"),
        pytest.param([[1]], [1, 1], 1, 1, True, id="a row with no column is lost"),
        pytest.param([[1], [2]], [1, 1, 1], 1, 1, False, id="and that uses up what is spare"),
        pytest.param([[0, 1], [2, 3]], [1, 1, 1, 1], 1, 1, False, id="equal rows each count"),
        pytest.param([[0, 1], [1], [2, 3]], [1] * 4, 1, 1, False, id="a row over an optional one counts"),
        pytest.param([[0, 1], [1, 2], [3, 4], [4, 5]], [1] * 6, 2, 1, False, id="parts share what is spare"),
    ],
)
def test_rules_that_change_with_losses(columns, weights, budget, spare, is_possible):
    assert (
        finish(Search().find_cover(subproblem(columns, weights, budget, spare))) is not None
    ) == is_possible


def test_a_cover_pays_for_the_rows_that_it_cannot_lose():
    losses = Losses(np.array([1.0, 2.0, 2.0, 9.0]), 2.0)
    assert least_columns(np.array([0.5, 0.6, 0.1, 1.0]), losses) == pytest.approx(2.2 - 0.5 - 0.3)
