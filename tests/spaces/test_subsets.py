"""The listing loses no set of points that fits in a ball, ties included, and holds none that does not."""

import numpy as np
import pytest

from distbb.sets.sparse import count_of, list_of
from distbb.spaces.euclidean import columns
from distbb.spaces.interface import Wanted
from distbb.work.steps import finish
from tests.methods.cover.cases import SOLIDS, solid
from tests.oracles.euclidean import _radii


def masks_at(points, radius, **wanted):
    sets = finish(columns.fitting_sets(points, radius, Wanted(**wanted)))
    return np.array([(1 << list_of(sets, each).astype(int)).sum() for each in range(count_of(sets))], int)


def assert_holds(masks, subsets):
    assert ((subsets[:, None] & ~masks) == 0).any(axis=1).all()


@pytest.mark.parametrize("kind", SOLIDS)
@pytest.mark.parametrize("n", [3, 5, 14])
def test_at_radii_with_points_on_the_rim(kind, n):
    points = solid(kind, 10, n, seed=n)
    radii = _radii(tuple(map(tuple, points)))
    prices = np.random.default_rng(n).random(10) * (np.arange(10) % 4 > 0)
    loads = (np.arange(1024)[:, None] >> np.arange(10) & 1) @ prices
    for radius in np.quantile(radii[radii > 0], [0, 0.02, 0.1, 0.3, 0.6, 1], method="nearest"):
        fits = (radii <= radius) & (np.arange(1024) > 0)
        masks = masks_at(points, radius)
        assert_holds(masks, np.flatnonzero(fits))
        assert radii[masks].max() <= radius * (1 + 1e-9)
        assert ((masks[:, None] & ~masks) == 0).sum() == len(masks)  # none lies in another
        least = 0.7 * loads[fits].max()
        heavy = masks_at(points, radius, prices=prices, least_load=least)
        assert_holds(heavy, np.flatnonzero(fits & (loads > least)))
        assert loads[heavy].min() >= least
        assert radii[masks_at(points, radius, prices=prices, guesses=5)].max() <= radius * (1 + 1e-9)


def test_pauses_and_deeper_starts_change_no_column(monkeypatch):
    points = solid("normal", 50, 8, seed=0)
    at_once = sorted(masks_at(points, 2.2))
    for name, value in (("_STEP", 2e4), ("_OUTPUT", 128), ("_FIRST_DEPTH", 2)):
        monkeypatch.setattr(columns, name, value)
    assert sorted(masks_at(points, 2.2)) == at_once and len(at_once) > 100


def test_a_ball_may_rest_on_many_points():
    """The corners of a simplex: any 39 of the 40 fit, and no more."""
    masks = masks_at(np.eye(40), (1 - 1 / 39) ** 0.5)
    assert sorted(masks) == sorted(2**40 - 1 - 2**corner for corner in range(40))


@pytest.mark.parametrize("limit", ["_MOST_ENTRIES", "_MOST_NEIGHBORS", "_MOST_MEMBERS", "most_work"])
def test_a_list_that_is_cut_short_is_no_list(limit, monkeypatch):
    monkeypatch.setattr(columns, "_FIRST_DEPTH", 2)
    if limit != "most_work":
        monkeypatch.setattr(columns, limit, 3)
    wanted = Wanted(most_work=1e-5 if limit == "most_work" else np.inf)
    assert finish(columns.fitting_sets(solid("normal", 50, 8, seed=0), 2.2, wanted)) is None
