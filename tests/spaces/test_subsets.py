"""The listing in any dimension, where it pauses, goes deep or is cut short."""

import numpy as np
import pytest

from distbb.sets.sparse import count_of, list_of
from distbb.spaces.euclidean import columns
from distbb.spaces.interface import Wanted
from distbb.work.steps import finish
from tests.methods.cover.cases import solid


def masks_at(points, radius, **wanted):
    sets = finish(columns.fitting_sets(points, radius, Wanted(**wanted)))
    return np.array([(1 << list_of(sets, each).astype(int)).sum() for each in range(count_of(sets))], int)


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
