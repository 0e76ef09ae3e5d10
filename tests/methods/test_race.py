"""The tree and the covering method in one search."""

import math
import shutil
from collections import Counter
from pathlib import Path
from unittest import mock

import pytest

from distbb import Checkpoint
from distbb.coordination import checkpoint_file
from distbb.coordination.coordinator import Coordinator
from distbb.methods.interface import Standing
from distbb.methods.race import Race
from distbb.model.job import Handicap
from tests.api.checks import make_points
from tests.methods.cover.cases import BRANCHING, BRANCHING_K, assert_proves, branching_case, by, instance
from tests.stored import STORED


def share_of_tree(raisers, share_done, weight):
    """Of ten seconds of work, in which the `raisers` raise the bound all along."""
    race, leases = Race(["tree", "cover"], Handicap(0.02, weight)), Counter()
    for _ in range(1000):
        name = race.turns()[0]
        race.charge(name, 0.01)
        race.note(name, 1.5 if name in raisers else 0.0, Standing(1.0, 2.0, 0.0, 1, share_done))
        leases[name] += 1
    return leases["tree"] / 1000


@pytest.mark.parametrize(
    ("raisers", "share_done", "weight", "share"),
    [
        ((), 0, 1, 0.5),
        (("tree", "cover"), 0, 1, 0.5),
        (("tree",), 0, 1, 0.8),
        (("cover",), 0.09, 1, 0.2),
        (("cover",), 0.11, 1, 0.5),
        ((), 0, 1 / 9, 0.1),
    ],
)
def test_shares_are_even_unless_a_method_lags_on_both_counts(raisers, share_done, weight, share):
    assert share_of_tree(raisers, share_done, weight) == pytest.approx(share, abs=0.02)


def work_of(method, points, k, objective, most):
    """Infinite if the proof needs more."""
    accept, work = Coordinator.accept, 0.0

    def count(self, report, now):
        nonlocal work
        accept(self, report, now)
        if (work := work + report.findings.work) > most:
            self.stop("node_limit")

    with mock.patch.object(Coordinator, "accept", count):
        result = by(method, points, k, objective=objective)
    return work if result.status == "optimal" else math.inf


@pytest.mark.parametrize(
    ("objective", "shape", "m", "n", "k", "faster"),
    [
        ("max", "normal", 250, 18, 4, "tree"),
        ("max", "sphere", 70, 7, 5, "tree"),
        ("max", "normal", 400, 2, 19, "cover"),
        ("max", "groups", 500, 3, 17, "cover"),
        ("max", "groups", 350, 3, 45, "cover"),
        ("sum", "sphere", 60, 12, 9, "tree"),
        ("sum", "normal", 220, 3, 35, "cover"),
        ("sum", "groups", 300, 4, 24, "cover"),
    ],
)
def test_auto_needs_little_more_than_twice_the_work_of_the_faster_method(objective, shape, m, n, k, faster):
    """The race was tuned on tables, maps and cells of the thesis's grid."""
    points = make_points(shape, m, n, seed=77)
    least = work_of(faster, points, k, objective, most=2.0)
    assert least < math.inf
    assert work_of("auto", points, k, objective, most=2.5 * least + 0.15) <= 2.5 * least + 0.15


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
