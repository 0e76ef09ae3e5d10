"""Stopping early, going on, sharing the search, and its limits."""

import os
import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pytest

from benchmarks.simulated import Conditions, Simulation
from distbb import Checkpoint, InputError, Interrupted, Memory, Strategy
from distbb.coordination.coordinator import Coordinator
from distbb.coordination.frontier import empty_frontiers
from distbb.coordination.memory_limit import MemoryLimit
from distbb.coordination.state import State
from distbb.methods.sum import kernel, sample
from distbb.methods.sum.decisions import Node, packed, unpacked
from distbb.model.job import Settings
from distbb.model.messages import PROVE, Lease, Task
from distbb.model.nodes import Nodes
from distbb.model.options import Traversal
from distbb.worker.worker import Worker
from tests.api.checks import assert_is_cover, make_points, measure
from tests.methods.sum.solving import BRANCHING_K, branching_case, problem_of, solve
from tests.stored import STORED

SAVED = STORED / "sum-version-1.checkpoint"  # of `branching_case`, with open nodes
SETTINGS = Settings(methods=("sum",))


def assert_is_true(result, status=None):
    points, best = branching_case()
    assert_is_cover(points, result)
    assert result.lower_bound <= best.objective and best.lower_bound <= result.objective
    assert status in (None, result.status)


def solve_branching(**settings):
    return solve(branching_case()[0], BRANCHING_K, **settings)


def test_a_search_repeats_exactly():
    first, second = branching_case()[1], solve_branching()
    assert (first.status, first.stats.method) == ("optimal", "cover") and first.stats.nodes > 8
    assert (first.lower_bound, first.stats.nodes) == (second.lower_bound, second.stats.nodes)


@pytest.mark.parametrize("limit", [0.001, 0.02, 0.08])
def test_a_time_limit_leaves_true_bounds(limit):
    assert_is_true(solve_branching(time_limit=limit))


@pytest.mark.parametrize("gap", [0, 0.01, 0.3])
def test_the_gap_is_reached(gap):
    assert_is_true(result := solve_branching(gap=gap))
    assert result.gap <= max(gap, 1e-8)


def test_a_start_is_kept():
    best = branching_case()[1]
    assert solve_branching(start=best, node_limit=0).objective == pytest.approx(best.objective)
    assert_is_true(solve_branching(start=best), "optimal")


def test_ctrl_c_within_a_node_gives_the_best_cover(monkeypatch):
    missed = sample.Sample.missed

    def interrupt(*arguments):
        os.kill(os.getpid(), signal.SIGINT)
        return missed(*arguments)

    branching_case()
    monkeypatch.setattr(sample.Sample, "missed", interrupt)
    with pytest.raises(Interrupted) as caught:
        solve_branching()
    assert_is_true(caught.value.result, "interrupted")


@pytest.mark.parametrize("traversal", get_args(Traversal))
def test_nodes_come_back_from_disk_in_any_order(traversal, tmp_path, monkeypatch):
    monkeypatch.setattr(MemoryLimit, "allowed", lambda self, held: 64)
    strategy = Strategy(method="cover", traversal=traversal)
    result = solve_branching(strategy=strategy, memory=Memory(spill_dir=tmp_path))
    assert_is_true(result, "optimal")
    assert result.stats.spilled_nodes


def test_a_search_goes_on_from_its_checkpoints(tmp_path):
    checkpoint = Checkpoint(tmp_path / "search")
    for nodes in (2, 4):
        assert_is_true(stopped := solve_branching(node_limit=2, checkpoint=checkpoint), "node_limit")
        assert stopped.stats.nodes == nodes
    assert_is_true(solve_branching(checkpoint=checkpoint), "optimal")


def test_nodes_of_the_first_format_are_taken_up(tmp_path, monkeypatch):
    branching_case()
    leased = []
    monkeypatch.setattr(kernel, "unpacked", lambda nodes: leased.extend(unpacked(nodes)) or unpacked(nodes))
    assert_is_true(solve_branching(checkpoint=Checkpoint(shutil.copy(SAVED, tmp_path))), "optimal")
    assert all(node.decisions for node in leased)


def test_threads_share_the_search():
    assert_is_true(solve_branching(workers=3), "optimal")


def test_workers_that_fail_leave_every_bound_true():
    points, best = branching_case()
    problem, frontiers = problem_of(points, BRANCHING_K), empty_frontiers(SETTINGS)
    start = measure(problem, points[:1])
    frontiers["sum"].push(Nodes.root())
    state = State(best=start, initial_upper_bound=start.value)
    coordinator = Coordinator(SETTINGS, state, frontiers, patience=0.3, most_losses=100)
    weather = Conditions(latency=1e-3, service=1e-4, lost=0.03, late=0.05, repeated=0.1, dies=0.02)
    run = Simulation(coordinator, lambda number: Worker(problem, SETTINGS, start, number), 3, weather, 0)
    for now in run.steps():
        assert coordinator.progress(now).lower_bound <= best.objective
    outcome = coordinator.close(0.0)
    assert outcome.workers > 1
    assert outcome.state.global_bound == pytest.approx(best.objective, rel=1e-6)


def test_a_node_that_changes_hands_is_held_twice_as_long():
    problem = problem_of(make_points("normal", 400, 5, 0), 40)
    start = measure(problem, problem.points[:1])
    lease = Lease(id=0, task=Task("sum", PROVE), best=start, lower_bound=0, budget=1e-4, dive=False)
    lease, worker = replace(lease, nodes=packed([Node(0.0, (), 0.002)])), Worker(problem, SETTINGS, start)
    taken_over = worker.run(lease).findings
    assert taken_over.work >= 0.004 and not taken_over.counters.nodes
    assert worker.run(replace(lease, nodes=taken_over.open_nodes)).findings.work < 0.003


def test_a_node_that_needs_too_many_rows_ends_no_search_but_its_own(monkeypatch):
    monkeypatch.setattr(sample, "MOST_ROWS", 12)
    points = make_points("normal", 600, 8, 0)
    alone, raced = solve(points, 4), solve(points, 4, strategy=Strategy())
    assert (alone.status, raced.status) == ("gap_limit", "optimal")
    assert alone.lower_bound <= raced.objective <= alone.objective


def test_auto_proves_what_the_tree_cannot():
    result = solve_branching(strategy=Strategy(), time_limit=60)
    assert_is_true(result, "optimal")
    assert result.stats.method == "cover"


@pytest.mark.parametrize(
    ("k", "setting", "cause"),
    [
        (9, {"ball": "away"}, "ball is a"),
        (9, {"branching": "furthest"}, "branching is a"),
    ],
)
def test_what_it_cannot_do_is_refused(k, setting, cause):
    with pytest.raises(InputError, match=cause):
        solve(make_points("normal", 600, 2, 0), k, strategy=Strategy(method="cover", **setting))


def test_a_program_may_use_highs_with_threads_before_and_after():
    script = """
import distbb, highspy
def use_highs():
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 4)
    model.maximize(model.addBinaries(3).sum())
    assert model.getObjectiveValue() == 3
def use_distbb():
    points, cover = distbb.generate("uniform", m=60, n=2), distbb.Strategy(method="cover")
    for objective in ("max", "sum"):
        assert distbb.solve(points, 12, objective=objective, strategy=cover, workers=1).status == "optimal"
use_distbb(), use_highs(), use_distbb(), use_highs()
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[3])
