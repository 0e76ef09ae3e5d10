"""Stopping early, going on from a checkpoint, and repeating a search."""

import os
import shutil
import signal
from itertools import pairwise

import numpy as np
import pytest

from distbb import Checkpoint, Interrupted, Strategy, solve, verify
from distbb.coordination.coordinator import Coordinator
from distbb.methods.cover import node_format
from distbb.methods.cover.model import Model
from distbb.worker.worker import Worker
from tests.methods.cover.cases import (
    BRANCHING,
    BRANCHING_K,
    assert_proves,
    branching_case,
    by,
    instance,
    solid,
)
from tests.stored import STORED

pytestmark = pytest.mark.usefixtures("few_cuts")

SAVED = STORED / "cover-version-1.checkpoint"  # of `branching_case`, with open nodes


def assert_is_true(result, optimum):
    assert result.lower_bound <= optimum * (1 + 1e-9) and optimum <= result.objective * (1 + 1e-6)
    assert all(a.lower_bound <= b.lower_bound * (1 + 1e-12) for a, b in pairwise(result.history))


@pytest.mark.parametrize("limit", [0, 1, 3, 8])
def test_a_node_limit_is_kept(limit):
    points, best = branching_case()
    result = by("cover", points, BRANCHING_K, node_limit=limit)
    assert result.status == "node_limit" and result.stats.nodes <= limit
    assert_is_true(result, best.objective)


@pytest.mark.parametrize("limit", [0.001, 0.03, 0.1])
def test_a_time_limit_leaves_true_bounds(limit):
    points, best = branching_case()
    assert_is_true(by("cover", points, BRANCHING_K, time_limit=limit), best.objective)


@pytest.mark.parametrize("gap", [0, 0.01, 0.2])
def test_the_gap_is_reached(gap):
    points, best = branching_case()
    result = by("cover", points, BRANCHING_K, gap=gap)
    assert result.gap <= max(gap, 2e-9)
    assert_is_true(result, best.objective)


def test_the_bound_rises_where_no_proof_is_in_reach():
    result = by("cover", instance("uniform", 800, 0), 100, node_limit=1)
    assert result.status == "node_limit" and result.gap < 0.15


def test_ctrl_c_gives_the_best_cover(monkeypatch):
    points, best = branching_case()
    accept = Coordinator.accept

    def accept_and_interrupt(self, report, now):
        accept(self, report, now)
        if report.findings.counters.nodes:
            os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(Coordinator, "accept", accept_and_interrupt)
    with pytest.raises(Interrupted) as caught:
        by("cover", points, BRANCHING_K)
    assert caught.value.result.status == "interrupted"
    assert_is_true(caught.value.result, best.objective)


def test_a_search_repeats_exactly():
    first, second = (by("cover", instance(*BRANCHING), BRANCHING_K) for _ in range(2))
    assert (first.lower_bound, first.stats.nodes) == (second.lower_bound, second.stats.nodes)
    assert np.array_equal(first.centers, second.centers)


@pytest.fixture
def decoded(monkeypatch):
    """Tells the format of the first node that was leased, if it has been taken up as it was."""
    seen, decode, run = [], node_format.decode, Worker.run

    def run_and_note(self, lease, *arguments):
        if not seen and len(lease.nodes):
            seen.append(lease.nodes.decisions[: lease.nodes.offsets[1]].tolist())
        return run(self, lease, *arguments)

    def decode_and_note(words, model):
        seen.append(words.tolist())
        return decode(words, model)

    monkeypatch.setattr(Worker, "run", run_and_note)
    monkeypatch.setattr(node_format, "decode", decode_and_note)
    return lambda: seen[0] in seen[1:] and seen[0][0]


def test_a_search_goes_on_from_its_checkpoints(tmp_path):
    points, best = branching_case()
    checkpoint = Checkpoint(tmp_path / "search")
    for _ in range(2):
        stopped = by("cover", points, BRANCHING_K, node_limit=4, checkpoint=checkpoint)
        assert_is_true(stopped, best.objective)
    assert_proves(by("cover", points, BRANCHING_K, checkpoint=checkpoint), best.objective)


def test_nodes_of_the_first_format_are_taken_up(tmp_path, decoded):
    checkpoint = Checkpoint(shutil.copy(SAVED, tmp_path))
    result = by("cover", instance(*BRANCHING), BRANCHING_K, checkpoint=checkpoint)
    assert decoded() == 1
    assert_proves(result, branching_case()[1].objective)


@pytest.mark.parametrize(
    ("number", "points", "k", "outliers", "optimum"),
    [
        pytest.param(2, solid("normal", 110, 8, 4), 10, None, 2.4438332866328745, id="prices"),
        pytest.param(3, instance("uniform", 400, 2), 40, 4, 0.07907212219318047, id="losses"),
        pytest.param(4, instance("uniform", 400, 2), 40, 4, 0.07907212219318047, id="cuts"),
    ],
)
def test_nodes_of_later_formats_are_taken_up(number, points, k, outliers, optimum, tmp_path, decoded):
    checkpoint = Checkpoint(shutil.copy(STORED / f"cover-node-format-{number}.checkpoint", tmp_path))
    options = {"workers": 1, "strategy": Strategy(method="cover"), "checkpoint": checkpoint}
    result = solve(points, k, outliers=outliers, **options)
    assert decoded() == number
    assert_proves(result, optimum)
    assert verify(points, result)


def test_nodes_whose_model_comes_out_otherwise_are_searched_anew(tmp_path, decoded, monkeypatch):
    checksum = Model.checksum.fget
    monkeypatch.setattr(Model, "checksum", property(lambda self: checksum(self) ^ 2))
    result = by(
        "cover", instance(*BRANCHING), BRANCHING_K, checkpoint=Checkpoint(shutil.copy(SAVED, tmp_path))
    )
    assert not decoded()
    assert_proves(result, branching_case()[1].objective)
