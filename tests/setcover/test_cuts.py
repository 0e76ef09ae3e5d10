"""Cuts, and every rule beside them, against exhaustion."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from distbb.setcover import cutting
from distbb.setcover.branching import branch
from distbb.setcover.cuts import DIVISOR, Cuts
from distbb.setcover.losses import Losses
from distbb.setcover.reductions import reduced
from distbb.setcover.relaxation import Relaxation, relax, useless_columns
from distbb.setcover.search import Search
from distbb.setcover.subproblem import Subproblem
from distbb.sets.sparse import from_lists, list_of, matrix_of
from distbb.work.steps import finish


def subproblem(holds, budget, losses=None):
    columns = from_lists([np.flatnonzero(each).astype(np.uint32) for each in holds.T], len(holds))
    return Subproblem.whole(matrix_of(columns), budget, losses)


def dense(node):
    holds = np.zeros((len(node.y), len(node.x)), int)
    for row, each in enumerate(holds):
        each[list_of(node.rows, row)] = 1
    return holds


def covers_of(node):
    """Each choice of columns that is a cover, whatever its size, and the rows that it loses."""
    choices = np.arange(2 ** len(node.x))[:, None] >> np.arange(len(node.x)) & 1
    lost = choices.astype(float) @ dense(node).T == 0
    weights, spare = node.losses or (np.ones(len(node.y)), 0)
    is_cover = lost @ np.minimum(weights, spare + 1) <= spare
    return choices[is_cover], lost[is_cover]


def has_cover(node):
    return node is not None and (covers_of(node)[0].sum(axis=1) <= node.budget).any()


def small(seed):
    """Rows of two to four columns, which leave the relaxation weak. The budget is just enough."""
    random = np.random.default_rng(seed)
    m, width = random.integers(8, 30), random.integers(6, 11)
    holds = random.random((m, width)).argsort(axis=1) < random.integers(2, 3 + seed % 3, (m, 1))
    weights = random.integers(1, 5, m).astype(float)
    node = subproblem(holds, 0, Losses(weights, float(random.integers(1, 5))) if seed % 2 else None)
    return replace(node, budget=int(covers_of(node)[0].sum(axis=1).min()))


def with_any_cuts(node, random, scale=0.3):
    multipliers = random.integers(DIVISOR, size=(6, len(node.y))) * (random.random((6, len(node.y))) < 0.3)
    starts = np.cumsum([0, *np.count_nonzero(multipliers, axis=1)])
    members, values = np.nonzero(multipliers)[1].astype(np.uint32), multipliers[multipliers > 0]
    cuts = Cuts(starts, members, values.astype(np.uint8), scale * random.random(6))
    return replace(node, cuts=cuts.among(np.ones(len(node.y), bool)))


def with_found_cuts(node, random):
    node = finish(relax(node, 60)).node
    return replace(node, cuts=finish(cutting.renewed_cuts(node, random)))


def coefficients_of(node):
    """Of the columns and of the lost rows, and the right sides."""
    cuts, derived = node.cuts, node.cuts.derived(node.rows)
    columns, rows = np.zeros((cuts.size, len(node.x))), np.zeros((cuts.size, len(node.y)))
    columns[np.repeat(np.arange(cuts.size), np.diff(derived.starts)), derived.members] = derived.coefficients
    rows[cuts.owners, cuts.members] = 1
    return columns, rows, derived.demands


def test_no_cut_removes_a_cover():
    random, checked, tight = np.random.default_rng(0), 0, 0
    for seed in range(2000):
        node = with_found_cuts(with_any_cuts(small(seed), random), random)
        (choices, lost), (columns, rows, demands) = covers_of(node), coefficients_of(node)
        least = (choices @ columns.T + lost @ rows.T).min(axis=0)
        assert (least >= demands).all(), seed
        checked, tight = checked + len(demands), tight + (least == demands).sum()
    assert tight > checked / 2 > 2000


def test_an_odd_cycle_is_refuted_by_one_cut():
    node = subproblem(np.eye(9, dtype=int) + np.roll(np.eye(9, dtype=int), 1, axis=1), 5)
    assert finish(relax(node, 300)).value == pytest.approx(4.5, abs=0.03)
    node = with_found_cuts(node, np.random.default_rng(0))
    columns, _, demands = coefficients_of(node)
    assert ([1] * 9, 5) in zip(columns.tolist(), demands, strict=True)
    assert finish(relax(node, 300)).value == pytest.approx(5, abs=0.03)


@pytest.mark.parametrize("scale", [0, 0.3, 1e6])
def test_any_prices_of_cuts_are_made_into_a_proof(scale):
    random = np.random.default_rng(1)
    for seed in range(60):
        node = with_any_cuts(small(seed), random, scale)
        certificate = finish(Relaxation(replace(node, y=scale * random.random(len(node.y)))).certify())
        prices = [Fraction(float(each)) * Fraction(certificate.margin) for each in certificate.prices[:, 0]]
        coefficients = np.vstack([dense(node), coefficients_of(node)[0]]).astype(int).astype(object)
        assert min(prices) >= 0 and max(prices @ coefficients) <= 1
        assert certificate.bounds[0] <= node.budget
        choices = covers_of(node)[0]
        is_used = choices[choices.sum(axis=1) == node.budget].any(axis=0)
        assert not (useless_columns(certificate, node.budget)[:, 0] & is_used).any()


def test_reductions_rounds_and_branching_each_keep_the_last_cover():
    random, by_cuts = np.random.default_rng(2), 0
    for seed in range(200):
        enough = small(seed)
        for node in (enough, replace(enough, budget=enough.budget - 1)):
            rest = finish(reduced(with_found_cuts(node, random)))
            assert has_cover(rest) == (node is enough)
            if rest is None or rest.is_solved:
                continue
            assert any(map(has_cover, finish(branch(rest)))) == (node is enough)
            tight, is_refuted = finish(cutting.tightened(rest, random))
            assert (has_cover(tight) and not is_refuted) == (node is enough)
            by_cuts += is_refuted and not finish(relax(node, 200)).is_refuted
    assert by_cuts > 20


def test_cuts_across_parts_leave_each_its_own_bound(cuts_everywhere):
    random = np.random.default_rng(3)
    for seed in range(0, 240, 4):
        first, second = small(seed), small(seed + 2)
        holds = np.zeros((len(first.y) + len(second.y), len(first.x) + len(second.x)), int)
        holds[: len(first.y), : len(first.x)] = dense(first)
        holds[len(first.y) :, len(first.x) :] = dense(second)
        node = with_found_cuts(with_any_cuts(subproblem(holds, first.budget + second.budget), random), random)
        assert holds[:, finish(Search().find_cover(node))].any(axis=1).all()
        assert finish(Search().find_cover(replace(node, budget=node.budget - 1))) is None


def test_an_easy_problem_looks_for_no_cuts(monkeypatch):
    monkeypatch.delattr(cutting, "separate")
    ring = sum(np.roll(np.eye(14, dtype=int), step, axis=1) for step in (0, 1, 3, 7, 12))
    relaxed = finish(relax(subproblem(ring, 3), 300))
    assert relaxed.slack == pytest.approx(0.2, abs=0.03)
    assert not relaxed.is_refuted and finish(Search().find_cover(relaxed.node)) is None


def test_columns_left_out_of_the_sweeps_still_limit_the_prices():
    random = np.random.default_rng(4)
    holds = random.random((40, 400)).argsort(axis=0) < np.where(np.arange(400) < 60, 5, 2)
    node = with_found_cuts(subproblem(holds, 9), random)
    relaxation = Relaxation(node)
    finish(relaxation.improve(200))
    assert node.cuts.size and not relaxation._active_columns().all()
    certificate = finish(relaxation.certify())
    loads = certificate.prices[:, 0] * certificate.margin @ np.vstack([holds, coefficients_of(node)[0]])
    assert loads.max() <= 1 and certificate.bounds[0] > finish(relax(subproblem(holds, 99), 300)).value - 0.05


def test_one_lane_gives_the_bound_of_sixteen():
    random = np.random.default_rng(5)
    for seed in range(20):
        node = with_any_cuts(small(seed), random, 0.3)
        alone, beside_a_test = Relaxation(node), Relaxation(node, [node.shared_columns(0, 0)])
        for relaxation in (alone, beside_a_test):
            finish(relaxation.improve(1000))
        assert (alone.x.shape[1], beside_a_test.x.shape[1]) == (1, 16)
        assert alone.estimates()[0] == pytest.approx(beside_a_test.estimates()[-1], abs=0.02)
