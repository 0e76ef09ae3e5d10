"""The coordinator's books, with reports written by hand."""

import math
import pickle

import numpy as np
import pytest

from distbb.coordination.checkpoint import Checkpointer
from distbb.coordination.coordinator import Coordinator
from distbb.coordination.frontier import Frontier
from distbb.coordination.state import State
from distbb.model.job import Settings, Solution
from distbb.model.messages import Counters, Findings, Report
from distbb.model.nodes import Nodes
from distbb.model.options import Checkpoint, Memory
from tests.coordination.searches import problem_of


def cover(value):
    return Solution(value, np.zeros((1, 1)), np.array([value]))


def nodes_at(*bounds):
    return Nodes(np.array(bounds, float), np.arange(len(bounds) + 1), np.ones(len(bounds), np.uint8))


def coordinator_with(*bounds, **settings):
    settings = Settings(**settings)
    frontier = Frontier("dive", settings.memory, 0)
    frontier.push(nodes_at(*bounds))
    checkpointer = settings.checkpoint and Checkpointer(problem_of([[0.0]], 1), settings)
    return Coordinator(
        settings, State(best=cover(10.0), initial_upper_bound=10.0), {"tree": frontier}, checkpointer
    )


def report(lease, *bounds, best=10.0, floor=math.inf):
    findings = Findings(work=0.0, open_nodes=nodes_at(*bounds), floor=floor, counters=Counters(nodes=1))
    return Report(lease.id, findings, cover(best))


def first_overdue(coordinator, start):
    return next((now, late) for now in range(start, start + 99) if (late := coordinator.tick(now)))


def test_leased_and_orphaned_nodes_count_in_the_bound():
    coordinator = coordinator_with(1, 5)
    coordinator.lease("a", 0)
    assert coordinator.progress(0).lower_bound == 1
    coordinator.lose("a")
    assert coordinator.close(0).state.global_bound == 1


def test_what_the_gap_cut_counts_in_the_bound():
    coordinator = coordinator_with(1, 7.5, gap=0.1)
    coordinator.accept(report(coordinator.lease("a", 0), best=8.0), 0)
    assert coordinator.finished
    assert coordinator.close(0).state.global_bound == pytest.approx(7.2)


def test_a_repeated_report_counts_once():
    coordinator = coordinator_with(1)
    answer = report(coordinator.lease("a", 0), 2, 3)
    for _ in range(2):
        coordinator.accept(answer, 0)
    progress = coordinator.progress(0)
    assert (progress.nodes, progress.open_nodes, progress.lower_bound) == (1, 2, 2)


def test_a_late_report_changes_only_the_incumbent():
    coordinator = coordinator_with(1)
    first = coordinator.lease("a", 0)
    assert first_overdue(coordinator, 0) == (21, ["a"])
    second = coordinator.lease("b", 21)
    assert second.nodes.bounds.tolist() == [1]
    assert not coordinator.renew(first.id, 22)
    coordinator.accept(report(first, best=9.0), 22)
    progress = coordinator.progress(22)
    assert (progress.nodes, progress.open_nodes, progress.lower_bound, progress.objective) == (0, 1, 1, 9)
    coordinator.accept(report(second), 23)
    assert coordinator.finished


def test_no_worker_is_blamed_for_the_time_that_the_coordinator_was_away():
    coordinator = coordinator_with(1)
    coordinator.lease("a", 0)
    assert first_overdue(coordinator, 3600) == (3616, ["a"])


def test_workers_that_leave_without_blame_never_end_the_search():
    coordinator = coordinator_with(1)
    for _ in range(10):
        assert coordinator.lease("a", 0).nodes.bounds.tolist() == [1]
        coordinator.lose("a", blame=False)
    assert not coordinator.finished


def test_a_replaced_worker_is_not_counted_twice():
    coordinator = coordinator_with(1)
    coordinator.workers = 2
    for name in "abc":
        coordinator.accept(report(coordinator.lease(name, 0), 1), 0)
    assert coordinator.close(0).workers == 2


def test_looking_at_the_progress_does_not_steer_the_search():
    watched, unwatched = coordinator_with(1, 2), coordinator_with(1, 2)
    watched.progress(0)
    assert watched.lease("a", 0).lower_bound == unwatched.lease("a", 0).lower_bound


def test_a_pickled_coordinator_goes_on(tmp_path):
    memory = Memory(limit="1K", spill_dir=tmp_path / "spill")
    original = coordinator_with(
        *np.linspace(1, 2, 200), memory=memory, checkpoint=Checkpoint(tmp_path / "saved")
    )
    coordinator = pickle.loads(pickle.dumps(original))
    bounds = []
    while lease := coordinator.lease("a", 0):
        bounds += lease.nodes.bounds.tolist()
        coordinator.accept(report(lease), 0)
    assert bounds == np.linspace(1, 2, 200).tolist()
    assert coordinator.close(0).state.spilled_nodes > 0


def test_the_copy_left_behind_clears_up_after_the_other_and_saves_nothing(tmp_path):
    memory = Memory(limit="1K", spill_dir=tmp_path)
    original = coordinator_with(1, memory=memory, checkpoint=Checkpoint(tmp_path / "saved"))
    moved = pickle.loads(pickle.dumps(original))
    moved.accept(report(moved.lease("a", 0), *np.linspace(2, 3, 200)), 0)
    assert list(tmp_path.glob("*/*.arrow"))
    original.abandon()
    assert not list(tmp_path.iterdir())


def test_a_spill_that_fails_ends_the_search_with_a_true_bound(tmp_path):
    coordinator = coordinator_with(1, 5, memory=Memory(limit="1K", spill_dir=tmp_path / "gone"))
    (tmp_path / "gone").rmdir()
    coordinator.accept(report(coordinator.lease("a", 0), *np.linspace(2, 3, 200)), 0)
    outcome = coordinator.close(0)
    assert outcome.error.startswith("cannot spill open nodes to")
    assert (outcome.stop, outcome.state.global_bound, outcome.history[-1].open_nodes) == (
        "interrupted",
        2,
        201,
    )


@pytest.mark.parametrize("bounds", [(1,), (1, 5)])
def test_nodes_dropped_by_an_error_reach_neither_the_bound_nor_the_checkpoint(bounds, tmp_path, monkeypatch):
    def push(*_):
        raise MemoryError

    coordinator = coordinator_with(*bounds, checkpoint=Checkpoint(tmp_path / "saved", interval=0))
    coordinator.tick(0)
    saved = (tmp_path / "saved").read_bytes()
    monkeypatch.setattr(Frontier, "push", push)
    with pytest.raises(MemoryError):
        coordinator.accept(report(coordinator.lease("a", 0), 2), 0)
    outcome = coordinator.close(0)
    assert (outcome.stop, outcome.state.global_bound) == ("interrupted", 1)
    assert (tmp_path / "saved").read_bytes() == saved
