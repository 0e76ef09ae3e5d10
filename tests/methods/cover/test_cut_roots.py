"""Whole searches with cuts forced on, and the pool that carries them from one radius to the next."""

import highspy
import numpy as np
import pytest

from distbb import Strategy, solve
from distbb.methods.cover import listed_columns
from distbb.methods.cover.cut_pool import CutPool
from distbb.model.messages import RootCuts
from distbb.setcover import cutting
from distbb.setcover.cuts import Cuts
from tests.methods.cover.cases import assert_proves, by
from tests.oracles import globe, sites
from tests.oracles.euclidean import optimum


@pytest.fixture
def cuts_found(monkeypatch, cuts_everywhere):
    """Local search finds nothing, so a cut that removed a cover would show."""
    counts, renewed_cuts = [], cutting.renewed_cuts

    def renew_and_count(node, random):
        cuts = yield from renewed_cuts(node, random)
        counts.append(cuts.size)
        return cuts

    monkeypatch.setattr(cutting, "renewed_cuts", renew_and_count)
    monkeypatch.setattr(listed_columns, "_WALK_PER_ENTRY", 0)
    return counts


def ring(seed):
    """Points and their k. A ball holds two or three neighbours, so the relaxation takes a share of each."""
    random, (m, k) = np.random.default_rng(seed), ((7, 3), (9, 4), (10, 3))[seed % 3]
    angles = 2 * np.pi * (np.arange(m) + 0.3 * random.random(m)) / m
    return np.column_stack([np.cos(angles), np.sin(angles)]), k


def test_rings_against_the_oracle(cuts_found):
    for points, k in map(ring, range(24)):
        assert_proves(by("cover", points, k), optimum(points, k, "max", None))
    assert sum(cuts_found) > 10


def test_rings_of_sites_against_the_oracle(cuts_found):
    for points, k in map(ring, range(24)):
        middles = (points + np.roll(points, 1, axis=0)) / 2
        candidates = np.vstack([middles, 0.7 * points])
        result = solve(points, k, sites=candidates, workers=1, strategy=Strategy(method="cover"))
        sites.assert_proves(points, result, sites.optimum(sites.between(points, candidates), k), candidates)
    assert sum(cuts_found) > 10


def test_rings_on_the_globe_against_the_oracle(cuts_found):
    """They lie across the antimeridian."""
    for points, k in map(ring, range(24)):
        places = (20 * points + (30, 360)) % 360 - (0, 180)
        result = solve(places, k, metric="great-circle", workers=1, strategy=Strategy(method="cover"))
        assert_proves(result, globe.optimum(places, k))
    assert sum(cuts_found) > 10


def has_cover(holds, k, outliers):
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 1)
    used, lost = model.addBinaries(holds.shape[1]), model.addBinaries(len(holds))
    for row, is_lost in zip(holds, lost, strict=True):
        model.addConstr(sum(used[row], is_lost) >= 1)
    model.addConstrs(used.sum() <= k, lost.sum() <= outliers)
    model.run()
    return model.getModelStatus() == highspy.HighsModelStatus.kOptimal


@pytest.mark.parametrize("outliers", [0, 3])
def test_matrices_against_highs(outliers, cuts_found):
    for seed in range(4):
        matrix = np.random.default_rng(seed).random((40, 40))
        options = {"outliers": outliers or None, "workers": 1, "strategy": Strategy(method="cover")}
        result = solve(matrix, 9, metric="precomputed", **options)
        assert result.status == "optimal"
        assert has_cover(matrix <= result.objective, 9, outliers)
        assert not has_cover(matrix < result.objective, 9, outliers)
    assert sum(cuts_found) > 100


def halves(*rows):
    return Cuts(
        np.array([0, len(rows)]), np.array(rows, np.uint32), np.full(len(rows), 6, np.uint8), np.ones(1)
    )


def test_the_pool_joins_the_cuts_of_several_workers_at_their_mean_prices():
    first = RootCuts(1.0, np.array([70, 10, 40, 20]), np.zeros(4), halves(0, 1, 3))
    second = RootCuts(1.1, np.array([20, 30, 10, 70]), np.zeros(4), halves(0, 1, 2).joined(halves(0, 2, 3)))
    pool, ids = CutPool(), np.array([10, 20, 30, 70])
    pool.join((first, second))
    cuts = pool.cuts_at(1.0, ids)
    assert np.sort(ids[cuts.members].reshape(2, 3)).tolist() == [[10, 20, 70], [10, 20, 30]]
    assert cuts.prices.tolist() == [1.0, 0.5]


def test_the_pool_follows_points_to_their_new_rows():
    pool = CutPool()
    assert not pool.cuts_at(1.0, np.arange(5)).size
    pool.keep(1.0, np.array([70, 10, 40, 20]), halves(0, 1, 3), is_at_cutoff=False)
    pool.keep(2.0, np.array([10, 20, 30]), halves(0, 1, 2), is_at_cutoff=True)
    ids = np.array([20, 30, 70, 10])
    assert ids[pool.cuts_at(1.2, ids).members].tolist() == pool.points_at(1.2).tolist() == [70, 10, 20]
    assert ids[pool.cuts_at(1.8, ids).members].tolist() == [10, 20, 30]
    assert not pool.cuts_at(1.8, ids[1:]).size  # two halves round nothing
