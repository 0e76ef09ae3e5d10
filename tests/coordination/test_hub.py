"""Who is sent what: leases, recalls and better covers."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import distbb
from benchmarks.simulated import Simulation, SlicedWorker
from distbb.coordination.hub import Hub
from distbb.methods.tree import kernel
from distbb.model.job import Settings
from distbb.model.messages import Findings, Lease, Report
from distbb.model.nodes import Nodes
from distbb.model.options import Checkpoint, Strategy
from distbb.worker.inbox import Inbox, Recall
from distbb.worker.worker import Worker
from tests.coordination.searches import (
    CALM,
    STORMY,
    assert_optimal,
    assert_true_bounds,
    coordinator_for,
    finish,
    problem_of,
    solved_case,
)

DEEP = problem_of(np.random.default_rng(1).standard_normal((60, 20)), 3)
SLOW = Settings(strategy=Strategy(branching="furthest"))


def hub_of(workers, settings=SLOW, message_cost=0.0):
    hub = Hub(coordinator_for(DEEP, settings), message_cost)
    for number in range(workers):
        hub.add(str(number))
    return hub


def orders_of(hub, kind, now=0.0):
    return {worker: order for worker, order in hub.orders(now) if isinstance(order, kind)}


def leave_open(hub, worker, bounds):
    nodes = Nodes(np.array(bounds), np.arange(len(bounds) + 1), np.arange(len(bounds), dtype=np.uint8))
    lease = hub.leases[worker]
    hub.accept(worker, Report(lease.id, Findings(work=0.0, open_nodes=nodes), lease.best), 0.0)


def test_a_dive_goes_on_with_its_deep_nodes_and_the_idle_get_its_shallow_ones():
    hub = hub_of(3)
    assert orders_of(hub, Recall) == {"0": Recall(hub.leases["0"].id, urgent=False)}
    assert list(hub.orders(0.0)) == []
    leave_open(hub, "0", np.linspace(2.0, 1.0, 11))
    assert hub.coordinator.progress(0.0).open_nodes == 11
    leases = orders_of(hub, Lease)
    assert leases["0"].nodes.decisions.tolist() == list(range(5))
    assert (leases["1"].nodes.bounds.tolist(), leases["2"].nodes.bounds.tolist()) == ([1.0], [1.1])


def test_the_holder_of_the_largest_lease_is_recalled_and_only_for_an_idle_worker():
    hub = hub_of(3)
    list(hub.orders(0.0))
    leave_open(hub, "0", [3.0, 2.0, 1.0])
    assert orders_of(hub, Recall) == {}
    leave_open(hub, "0", [])
    assert list(orders_of(hub, Recall)) == ["1"] and hub.leases["1"].nodes.least_bound == 1.0


def test_nodes_that_are_set_aside_count_in_the_bound_and_are_saved(tmp_path):
    settings = replace(SLOW, checkpoint=Checkpoint(tmp_path / "checkpoint"))
    hub = hub_of(2, settings)
    list(hub.orders(0.0))
    leave_open(hub, "0", [0.5, 2.0, 1.0])
    assert hub.coordinator.close(0.0).state.global_bound == 0.5
    assert coordinator_for(DEEP, settings).progress(0.0).open_nodes == 3


def test_a_better_cover_reaches_everyone_in_a_tenth_of_the_coordinators_time():
    hub = hub_of(50, message_cost=0.001)
    list(hub.orders(0.0))
    while len(hub.leases) < 50:
        leave_open(hub, "0", [1.0] * 9)
        list(hub.orders(0.0))
    best = hub.coordinator.state.best
    hub.coordinator.offer(better := replace(best, value=best.value * 0.99), 1.0)
    told = [orders_of(hub, type(better), now) for now in (1.0, 1.1, 1.2, 1.35)]
    assert [len(each) for each in told] == pytest.approx([20, 10, 10, 10], abs=1)
    assert set().union(*told) == set(hub.leases)


def test_draining_cancels_every_lease_once_and_gives_no_more():
    hub = hub_of(2)
    list(hub.orders(0.0))
    hub.drain()
    assert list(hub.orders(0.0)) == [("0", Recall(hub.leases["0"].id, urgent=True))]
    leave_open(hub, "0", [2.0, 1.0])
    assert list(hub.orders(0.0)) == []


@pytest.fixture
def short_slices(monkeypatch):
    monkeypatch.setattr(kernel, "_LONGEST_SLICE", 4e-5)


@pytest.mark.usefixtures("short_slices")
def test_a_recall_that_overtakes_its_lease_ends_that_lease_alone():
    hub = hub_of(1)
    (lease,) = orders_of(hub, Lease).values()
    inbox = Inbox(Worker(DEEP, SLOW, lease.best))
    inbox.put(Recall(lease.id, urgent=False))
    assert not inbox.is_cancelled(lease)
    assert len(inbox.worker.run(replace(lease, budget=1e9)).findings.open_nodes)
    assert not len(inbox.worker.run(replace(lease, id=lease.id + 1, budget=1e9)).findings.open_nodes)


@pytest.mark.usefixtures("short_slices")
@pytest.mark.parametrize("seed", range(6))
def test_recalls_and_pushes_within_leases_keep_the_bound_true(seed):
    optimum = distbb.solve(DEEP.points, DEEP.k, workers=1).objective
    coordinator = coordinator_for(DEEP, SLOW, most_losses=100)

    def make_runner(number):
        clock = itertools.count(step=0.01).__next__
        return SlicedWorker(Worker(DEEP, SLOW, coordinator.state.best, number), clock)

    simulation = Simulation(coordinator, make_runner, 3 + 2 * seed, STORMY if seed else CALM, seed)
    for now in simulation.steps():
        progress = coordinator.progress(now)
        assert_true_bounds(progress.lower_bound, progress.objective, optimum * (1 - 1e-10))
    assert_optimal(coordinator.close(simulation.now), optimum)
    assert simulation.recalls_and_pushes


@pytest.mark.parametrize("checkpoint", ["none", "saved", "damaged"])
def test_a_successor_keeps_what_was_found_and_reaches_the_optimum(tmp_path, checkpoint):
    problem, value = solved_case(3)
    path = tmp_path / "checkpoint"
    settings = Settings(checkpoint=None if checkpoint == "none" else Checkpoint(path))
    left_behind = coordinator_for(problem, settings)
    known = finish(problem, coordinator_for(problem, replace(settings, node_limit=9))).state
    saved_nodes = coordinator_for(problem, settings).progress(0.0).open_nodes
    if checkpoint == "damaged":
        path.write_bytes(path.read_bytes()[:-9])
    successor = left_behind.successor(known, 1.0)
    progress = successor.progress(1.0)
    assert (progress.objective, progress.nodes) == (known.best.value, 9)
    assert progress.lower_bound >= known.global_bound
    assert progress.open_nodes == (saved_nodes if checkpoint == "saved" else 1)
    assert (saved_nodes > 1, bool(successor.state.floors)) == (checkpoint != "none", checkpoint == "saved")
    assert_optimal(finish(problem, successor), value)
