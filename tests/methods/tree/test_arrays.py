"""Compiled code checks no index, so each of the tree's arrays gets a fence that it must not touch.

`NUMBA_BOUNDSCHECK=1 make test` checks every index of every kernel instead, and is much slower.
"""

from dataclasses import replace

import numpy as np
import pytest

from distbb import Strategy
from distbb.methods.tree import kernel
from tests.api.checks import assert_proves, make_points, solve
from tests.oracles.euclidean import optimum

FENCE = -77


def fenced(state, fences):
    if isinstance(state, tuple):
        return type(state)(*(fenced(field, fences) for field in state))
    if not isinstance(state, np.ndarray):
        return state
    block = np.full(3 * state.size + 128, FENCE, state.dtype)
    before, inside, after = np.split(block, [state.size + 64, 2 * state.size + 64])
    inside[:] = state.ravel()
    fences += [before, after]
    return inside.reshape(state.shape)


@pytest.mark.parametrize("output_room", [14, 1000])
@pytest.mark.parametrize("traversal", ["dive", "best"])
@pytest.mark.parametrize("ball", ["active-set", "away-elim"])
@pytest.mark.parametrize("branching", ["product", "furthest"])
@pytest.mark.parametrize("objective", ["max", "sum"])
def test_a_search_that_outgrows_every_array_writes_outside_none(
    monkeypatch, objective, branching, ball, traversal, output_room
):
    fences, make_tree, begin = [], kernel.make_tree, kernel.TreeKernel.__init__

    def begin_cramped(self, *arguments):
        begin(self, *arguments)
        self._room = replace(self._room, slots=1, members=2)
        self._out = fenced(kernel._empty_queue(output_room), fences)

    monkeypatch.setattr(kernel, "make_tree", lambda *arguments: fenced(make_tree(*arguments), fences))
    monkeypatch.setattr(kernel.TreeKernel, "__init__", begin_cramped)
    strategy = Strategy(method="tree", branching=branching, ball=ball, traversal=traversal, epsilon=1e-8)
    for seed in range(3):
        points = make_points("sphere", 10, 6, seed)
        result = solve(points, 3, objective=objective, strategy=strategy)
        assert fences
        assert all((fence == FENCE).all() for fence in fences)
        assert_proves(points, result, optimum(points, 3, objective))
