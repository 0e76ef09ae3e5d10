"""The tree and the covering method in one search."""

import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from distbb import Checkpoint
from distbb.coordination import checkpoint_file
from distbb.methods.interface import Standing
from distbb.methods.race import Race
from distbb.methods.registry import methods_of
from distbb.model.job import Settings
from distbb.model.messages import PROVE, Counters, Findings
from distbb.model.nodes import Nodes
from tests.methods.cover.cases import BRANCHING, BRANCHING_K, assert_proves, branching_case, by, instance
from tests.stored import STORED

STANDING = Standing(lower_bound=1.0, cutoff=2.0, work=0.0, workers=1)


def shares(claim, raiser):
    """Of ten seconds of work, in which one method alone raises the bound."""
    methods = methods_of(Settings(methods=("tree", "cover")))
    methods["tree"].claim = claim
    race, leases = Race(methods), Counter()
    for _ in range(1000):
        name = race.turns()[0]
        race.charge(name, 0.01)
        race.note(name, 0.01, 1.5 if name == raiser else 0.0, STANDING)
        leases[name] += 1
    return leases["tree"] / 1000, race.leader


@pytest.mark.parametrize(
    ("claim", "raiser", "share", "leader"),
    [
        (0.9, "cover", 0.9, "tree"),
        (0.3, "cover", 0.3, "cover"),
        (0, "cover", 0.05, "cover"),
        (0, "tree", 0.9, "tree"),
    ],
)
def test_the_tree_has_its_claim_and_what_its_rival_spends_in_vain(claim, raiser, share, leader):
    assert shares(claim, raiser) == (pytest.approx(share, abs=0.04), leader)


@pytest.mark.parametrize(
    ("bound", "nodes", "claim"), [(1.9, 5000, 0.93), (1.56, 5000, 0.5), (1.0, 5000, 0), (1.0, 50, 0.93)]
)
def test_a_shallow_tree_yields_to_a_wide_gap_unless_it_has_hardly_begun(bound, nodes, claim):
    tree = methods_of(Settings(methods=("tree",)))["tree"]
    tree.absorb(PROVE, Findings(work=0.1, counters=Counters(nodes)), Standing(bound, 2.0, 0.1, 1))
    assert tree.claim == pytest.approx(claim)


@pytest.mark.parametrize(("has_large_balls", "claim"), [(False, 0), (True, 0.93)])
def test_a_deep_tree_yields_unless_its_balls_are_large(has_large_balls, claim):
    tree = methods_of(Settings(methods=("tree",)))["tree"]
    deep = Nodes.pack(np.zeros(1), np.array([0, 90]), np.arange(90))
    tree.absorb(PROVE, Findings(work=0.01, open_nodes=deep, has_large_balls=has_large_balls), STANDING)
    assert tree.claim == claim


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
