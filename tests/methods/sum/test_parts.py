"""The search for balls against exhaustion, and the simplex method against HiGHS."""

import math
from itertools import product

import highspy
import numpy as np
import pytest

from distbb.geometries.registry import space_of
from distbb.methods.sum.decisions import Decision, Kind, Node, packed, unpacked
from distbb.methods.sum.program import LinearProgram
from distbb.methods.sum.region import Region
from distbb.model.nodes import Nodes
from distbb.spaces.euclidean.pricing import pricer, state
from distbb.spaces.pricing import Request, best_around
from distbb.work.steps import finish
from tests.api.checks import SHAPES, make_points
from tests.methods.sum.solving import problem_of
from tests.oracles.euclidean import _radii

M = 11
SUBSETS = (np.arange(2**M)[:, None] >> np.arange(M)) & 1


def requests(radii, seed):
    """Each with its greatest profit, and with a bar somewhat below that."""
    random, whole = np.random.default_rng(seed), radii[-1]
    for forced, low, high, worth in product((0, 1, 3), (0, 0.5), (0.8, 2), (0.1, 0.4)):
        prices = worth * whole * random.random(M) * (random.random(M) < 0.9)
        has = random.choice(M, forced, replace=False)
        allowed = SUBSETS[:, has].all(axis=1) & (radii <= high * whole)
        best = (SUBSETS @ prices - np.maximum(radii, low * whole))[allowed].max(initial=-math.inf)
        yield Request(prices, has, low * whole, high * whole, float(max(best, -whole) - 0.1 * whole)), best


def assert_finds(space, priced, request, best, scale):
    assert priced.ceiling == pytest.approx(max(best, request.bar), abs=1e-8 * scale)
    if best > request.bar:
        holds = finish(space.table(priced.centers[:1], np.arange(M)))[0] <= priced.radii[0]
        assert holds[request.has].all() and request.low <= priced.radii[0] <= request.high
        assert holds @ request.prices - priced.radii[0] == pytest.approx(best, abs=1e-8 * scale)


@pytest.mark.parametrize(("shape", "n"), list(product(SHAPES, (2, 6))))
def test_the_ceiling_is_the_greatest_profit(shape, n, monkeypatch):
    monkeypatch.setattr(pricer, "_SLICE", 3000.0)
    monkeypatch.setattr(pricer, "_ENOUGH", math.inf)
    points = make_points(shape, M, n, seed=n)
    space, radii = space_of(problem_of(points, 3)), _radii(tuple(map(tuple, points)))
    searcher = finish(space.pricer(np.arange(M)))
    for request, best in requests(radii, seed=n):
        assert_finds(space, finish(searcher.best(request, math.inf)), request, best, radii[-1])


@pytest.mark.parametrize(
    ("module", "limit"), [(pricer, "_QUICK_PATIENCE"), (state, "_LEVELS"), (state, "_MOST_SUPPORT")]
)
def test_a_search_that_is_cut_short_still_has_a_true_ceiling(module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, 2)
    points = make_points("sphere", M, 6, seed=0)
    radii, missed = _radii(tuple(map(tuple, points))), 0
    space = space_of(problem_of(points, 3))
    searcher = finish(space.pricer(np.arange(M)))
    for request, best in requests(radii, seed=0):
        ceiling = finish(searcher.quick(request)).ceiling
        assert ceiling >= best - 1e-12
        missed += ceiling > max(best, request.bar) + 1e-6
    assert missed


def test_the_best_ball_around_a_fixed_centre():
    points, center = make_points("grid", M, 2, seed=0), np.array([1.0, 1.0])
    space, distances = space_of(problem_of(points, 3)), np.linalg.norm(points - center, axis=1)
    radii = (SUBSETS * distances).max(axis=1)
    for request, best in requests(radii, seed=0):
        assert_finds(space, best_around(center, distances, request), request, best, 1)


def least_cost(matrix, costs, count):
    model = highspy.Highs()
    model.silent()
    used = model.addVariables(len(costs))
    model.addConstr(used.sum() == count)
    for row in matrix.T:
        model.addConstr(used[row].sum() >= 1)
    model.minimize((used * costs).sum())
    return model.getObjectiveValue()


@pytest.mark.parametrize("seed", range(4))
def test_the_program_stays_optimal_as_it_grows_and_shrinks(seed):
    random = np.random.default_rng(seed)
    matrix = random.random((150, 40)) < random.random((150, 1)) ** 2
    matrix[0] = True
    costs = np.sqrt(matrix.mean(axis=1)).round(1) * (1 + matrix.all(axis=1))
    program, extra = LinearProgram(np.array([9.0])), 1 + 1e-7 * random.random(40)
    program.add_columns(np.ones((60, 1), bool), costs[:60])
    program.add_rows(matrix[:60, :25], extra[:25])
    finish(program.solve())
    assert program.value == pytest.approx(least_cost(matrix[:60, :25], costs[:60], 9))
    program.add_rows(np.concatenate([matrix[:60, 25:], np.zeros((25, 15), bool)]), extra[25:])
    program.add_columns(np.column_stack([np.ones(90, bool), matrix[60:]]), costs[60:])
    finish(program.solve())
    assert program.value == pytest.approx(least := least_cost(matrix, costs, 9))
    program.keep_columns(np.zeros(0, int))
    assert finish(program.solve()) == 0
    assert program.solution() @ program.costs == pytest.approx(least)


def test_nodes_keep_their_words():
    """Checkpoints hold them."""
    nodes = [Node(0.0, ()), Node(1.5, (Decision(Kind.AT_LEAST, 3, 2.0), Decision(Kind.LACKS, 0, 7.0)), 0.5)]
    assert packed(nodes).decisions.tolist() == [1, 3, 0, 0x40000000, 3, 0, 0, 0x401C0000, 4, 0, 0, 0x3FE00000]
    assert unpacked(packed(nodes)) == nodes
    assert unpacked(Nodes.root(2.0)) == [Node(2.0, ())]


def test_a_limit_on_one_rank_binds_its_neighbours_but_no_fixed_ball():
    problem = problem_of(np.zeros((9, 2)), 7, fixed=1)
    decisions = Decision(Kind.AT_LEAST, 2, 2.0), Decision(Kind.AT_MOST, 5, 0.25), Decision(Kind.HAS, 1, 8.0)
    groups = Region(problem, decisions, 10.0).groups
    assert [(group.first, group.count, group.low, group.has) for group in groups] == [
        (0, 1, 0, ()),
        (1, 1, 2, (8,)),
        (2, 1, 2, ()),
        (3, 2, 0, ()),
        (5, 2, 0, ()),
    ]
    assert [group.high for group in groups] == pytest.approx([6, 8, 5, 10 / 3, 0.25])
    assert Region(problem, decisions, 3.9).is_empty
