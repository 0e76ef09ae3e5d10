"""The columns of cubes on more points than a word has bits, against a plain recursion."""

import numpy as np
import pytest

from distbb.sets.sparse import count_of, list_of
from distbb.spaces.chebyshev import cliques, columns
from distbb.spaces.interface import Wanted
from distbb.work.steps import finish
from tests.oracles.metrics import chebyshev

POINTS = np.random.default_rng(0).integers(10, size=(150, 4)).astype(float)
PRICES = np.random.default_rng(1).random(150) * (np.arange(150) % 5 > 0)


def maximal_cliques(links, clique, candidates, tried):
    if not candidates | tried:
        yield tuple(sorted(clique))
    for point in sorted(candidates):
        yield from maximal_cliques(links, [*clique, point], candidates & links[point], tried & links[point])
        candidates, tried = candidates - {point}, tried | {point}


def listed(points, radius, **wanted):
    sets = finish(columns.cube_sets(points, 0, radius, Wanted(**wanted)))
    return sets and sorted(tuple(list_of(sets, each).tolist()) for each in range(count_of(sets)))


@pytest.mark.parametrize("is_sorted", [False, True])
@pytest.mark.parametrize("radius", [0, 1, 1.5])
def test_full_lists_heavy_lists_and_guesses(radius, is_sorted, monkeypatch):
    monkeypatch.setattr(cliques, "_OUTPUT", 50)
    monkeypatch.setattr(columns, "_STEP", 5000)
    points = POINTS[np.argsort(POINTS[:, 0])] if is_sorted else POINTS
    is_near = chebyshev(points, points) <= 2 * radius
    links = [set(np.flatnonzero(row).tolist()) - {point} for point, row in enumerate(is_near)]
    every = sorted(maximal_cliques(links, [], set(range(150)), set()))
    assert listed(points, radius) == every
    loads = np.array([PRICES[list(each)].sum() for each in every])
    for least in np.quantile(loads, [0.3, 0.9, 1]) - 1e-9:
        heavy = [each for each, load in zip(every, loads, strict=True) if load >= least]
        assert listed(points, radius, prices=PRICES, least_load=least) == heavy
        assert set() < set(listed(points, radius, prices=PRICES, least_load=least, guesses=50)) <= set(heavy)


@pytest.mark.parametrize("limit", ["_MOST_ENTRIES", "_MOST_POINTS", "most_work"])
def test_a_list_that_is_cut_short_is_no_list(limit, monkeypatch):
    if limit != "most_work":
        monkeypatch.setattr(columns, limit, 3)
    assert listed(POINTS, 2, most_work=1e-5 if limit == "most_work" else np.inf) is None
