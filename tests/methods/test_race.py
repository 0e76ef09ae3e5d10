"""The tree and the covering method in one search."""

import shutil
from collections import Counter
from pathlib import Path

import pytest

from distbb import Checkpoint
from distbb.coordination import checkpoint_file
from distbb.methods.interface import Standing
from distbb.methods.race import Race
from distbb.model.job import Handicap
from tests.methods.cover.cases import BRANCHING, BRANCHING_K, assert_proves, branching_case, by, instance
from tests.stored import STORED


def share_of_tree(raiser, share_done):
    """Of ten seconds of work, in which one method at most raises the bound."""
    race, leases = Race(["tree", "cover"], Handicap()), Counter()
    for _ in range(1000):
        name = race.turns()[0]
        race.charge(name, 0.01)
        race.note(name, 1.5 if name == raiser else 0.0, Standing(1.0, 2.0, 0.0, 1, share_done))
        leases[name] += 1
    return leases["tree"] / 1000


@pytest.mark.parametrize(
    ("raiser", "share_done", "share"),
    [(None, 0, 0.5), ("tree", 0, 0.8), ("cover", 0, 0.2), ("cover", 0.09, 0.2), ("cover", 0.11, 0.5)],
)
def test_shares_are_even_unless_a_method_lags_on_both_counts(raiser, share_done, share):
    assert share_of_tree(raiser, share_done) == pytest.approx(share, abs=0.02)


def methods_in(path):
    return Counter(
        method for method, nodes in checkpoint_file.read_nodes(path, "tree") for _ in range(len(nodes))
    )


def test_a_checkpoint_holds_the_nodes_of_both(tmp_path):
    points, best = branching_case()
    checkpoint = Checkpoint(tmp_path / "saved")
    assert by("auto", points, BRANCHING_K, node_limit=500, checkpoint=checkpoint).status == "node_limit"
    assert set(methods_in(checkpoint.path)) == {"tree", "cover"}
    assert_proves(by("auto", points, BRANCHING_K, checkpoint=checkpoint), best.objective)


@pytest.mark.parametrize("method", ["auto", "cover"])
@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_checkpoint_resumes_with_or_without_the_tree(version, method, tmp_path):
    path = Path(shutil.copy(STORED / f"cover-version-{version}.checkpoint", tmp_path))
    points, saved = instance(*BRANCHING), checkpoint_file.read_header(path)["state"]["counters"]["nodes"]
    assert by(method, points, BRANCHING_K, node_limit=0, checkpoint=Checkpoint(path)).stats.nodes == saved > 0
    assert_proves(by(method, points, BRANCHING_K, checkpoint=Checkpoint(path)), branching_case()[1].objective)
