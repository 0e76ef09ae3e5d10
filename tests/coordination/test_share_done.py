"""The estimate of the share done, and the warning that no end is in sight."""

import numpy as np
import pytest

import distbb
from distbb.api import outlook
from distbb.coordination.share_left import ShareLeft
from distbb.methods.tree.method import TreeMethod
from distbb.model.job import Settings
from distbb.model.nodes import Nodes

HOPELESS = np.random.default_rng(0).normal(size=(400, 30))
PROOFS = {
    "tree": ((100, 11), 5, {"strategy": distbb.Strategy(method="tree")}),
    "cover": ((80, 80), 7, {"metric": "precomputed"}),
    "sum": ((22, 22), 4, {"metric": "precomputed", "objective": "sum"}),
}


def nodes(*bounds):
    return Nodes(np.array(bounds, float), np.zeros(len(bounds) + 1, np.int64), np.empty(0, np.uint8))


def test_the_share_left_follows_the_squared_gaps_from_their_peak():
    left = ShareLeft(TreeMethod(Settings()), [nodes(0)], None)
    left.update(8)
    assert left.share is None
    shares = []
    for leased, opened, cutoff in [([0], [0, 4, 4], 8), ([0], [4], 8), ([], [], 6), ([4, 4], [], 6)]:
        left.replace(nodes(*leased), nodes(*opened))
        left.update(cutoff)
        shares.append(left.share)
    assert shares == pytest.approx([1, 1 / 2, 1 / 2, 1 / 6])


@pytest.mark.parametrize("name", PROOFS)
def test_the_estimate_grows_over_the_sittings_of_a_proof(name, tmp_path):
    shape, k, options = PROOFS[name]
    points = np.random.default_rng(1).random(shape)
    whole = distbb.solve(points, k, workers=1, **options)
    assert whole.share_done == 1
    assert distbb.solve(points, k, workers=1, node_limit=0, **options).share_done is None
    options = options | {"workers": 1, "checkpoint": distbb.Checkpoint(tmp_path / "saved")}
    shares = []
    while len(shares) < 12 and 1 not in shares:
        result = distbb.solve(points, k, node_limit=whole.stats.nodes // 5 + 2, **options)
        shares.append(result.share_done)
        assert distbb.solve(points, k, time_limit=0, **options).share_done == shares[-1]
    known = [share for share in shares if share not in (None, 1)]
    assert 0 <= known[0] < known[-1] < 1 and known[-1] > 0.3


def test_a_hopeless_proof_is_hardly_begun(tmp_path):
    result = distbb.solve(HOPELESS, 7, node_limit=50_000, workers=1, strategy=distbb.Strategy(method="tree"))
    assert 0 <= result.share_done < 0.05
    distbb.write_result(tmp_path / "result.json", result)
    assert distbb.read_result(tmp_path / "result.json").history == result.history


@pytest.mark.parametrize("limit", [{}, {"time_limit": 100}, {"node_limit": 10**9}])
def test_only_a_search_with_no_limit_says_that_no_end_is_in_sight(limit, monkeypatch, caplog):
    monkeypatch.setattr(outlook, "_FIRST_LOOK", 0.1)
    moments = []

    def stop_after_a_while(progress):
        moments.append(progress)
        if progress.seconds > 6 * moments[0].seconds:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        distbb.solve(HOPELESS, 7, workers=1, progress=stop_after_a_while, **limit)
    said = [message for message in caplog.messages if "no end is in sight" in message]
    assert len(said) == (not limit)
    assert all("--time-limit" in message and "--gap" in message for message in said)


@pytest.mark.parametrize(("pace", "is_endless"), [(1 / 200, False), (1 / 5000, True)])
def test_the_end_is_judged_by_the_pace(pace, is_endless):
    looks = outlook.Outlook()
    moments = (
        distbb.Progress(
            seconds=at, nodes=0, open_nodes=0, lower_bound=0, objective=1, share_done=0.1 + pace * at
        )
        for at in range(150)
    )
    assert any(map(looks.sees_no_end, moments)) == is_endless
