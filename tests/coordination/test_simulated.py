"""The real coordinator and kernels, under lost, late and repeated messages."""

import random
from dataclasses import replace
from typing import get_args

import pytest

from distbb.model.job import Settings
from distbb.model.options import Memory, Strategy, Traversal
from tests.coordination.searches import (
    CALM,
    STORMY,
    assert_optimal,
    assert_true_bounds,
    coordinator_for,
    finish,
    simulation_of,
    solved_case,
)

TRAVERSALS = get_args(Traversal)


def run_schedule(seed, traversal):
    dice = random.Random(seed)
    problem, value = solved_case(dice.randrange(8))
    settings = Settings(seed=seed, strategy=Strategy(traversal=traversal))
    coordinator = coordinator_for(problem, settings, most_losses=100)
    simulation = simulation_of(
        problem, coordinator, dice.randint(1, 6), STORMY, seed, dice.randint(1, 4), helps=seed % 3 == 0
    )
    lower = 0.0
    for now in simulation.steps():
        progress = coordinator.progress(now)
        assert_true_bounds(progress.lower_bound, progress.objective, value)
        assert lower <= progress.lower_bound <= progress.objective
        lower = progress.lower_bound
    outcome = coordinator.close(simulation.now)
    assert_optimal(outcome, value)
    return simulation, outcome


@pytest.mark.parametrize("traversal", TRAVERSALS)
def test_every_schedule_reaches_the_optimum_with_a_true_bound_at_every_step(traversal):
    first = 50 * TRAVERSALS.index(traversal)
    simulations = [run_schedule(seed, traversal)[0] for seed in range(first, first + 50)]
    assert sum(simulation.replacements for simulation in simulations) > 50


@pytest.mark.parametrize("traversal", TRAVERSALS)
def test_every_node_is_counted_exactly_once(traversal, monkeypatch):
    """Under an incumbent that cannot improve, the tree is the same in any order."""
    monkeypatch.setattr("distbb.coordination.memory_limit.MemoryLimit.allowed", lambda *_: 400)
    problem, _ = solved_case(7)
    best = finish(problem, coordinator_for(problem, Settings())).state.best
    counts = set()
    for seed, (workers, conditions) in enumerate([(1, CALM), (2, STORMY), (6, STORMY)]):
        settings = Settings(strategy=Strategy(traversal=traversal if seed else "dive", branching="furthest"))
        coordinator = coordinator_for(problem, settings, most_losses=100)
        coordinator.offer(replace(best, value=best.value * (1 - 1e-9)), 0)
        outcome = finish(problem, coordinator, workers=workers, conditions=conditions, seed=seed, nodes=1)
        counts.add(outcome.state.counters.nodes)
    assert len(counts) == 1
    assert counts.pop() > 15


def test_a_seed_gives_one_schedule():
    (first, outcome), (second, again), (other, _) = (run_schedule(seed, "dive") for seed in (3, 3, 4))
    assert (first.now, outcome.history) == (second.now, again.history)
    assert first.now != other.now


@pytest.mark.parametrize("traversal", TRAVERSALS)
@pytest.mark.parametrize("case", [2, 3])
def test_every_traversal_reaches_the_optimum_while_spilling(traversal, case, tmp_path, monkeypatch):
    monkeypatch.setattr("distbb.coordination.memory_limit.MemoryLimit.allowed", lambda *_: 100)
    problem, value = solved_case(case)
    settings = Settings(strategy=Strategy(traversal=traversal), memory=Memory(spill_dir=tmp_path))
    outcome = finish(problem, coordinator_for(problem, settings, most_losses=100), conditions=STORMY)
    assert_optimal(outcome, value)
    assert outcome.state.spilled_nodes > 0
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("limit", [1, 2, 5, 9])
@pytest.mark.parametrize("workers", [1, 4])
def test_a_node_limit_is_met_exactly_whatever_is_lost(limit, workers):
    problem, value = solved_case(3)
    coordinator = coordinator_for(problem, Settings(node_limit=limit), most_losses=100)
    outcome = finish(problem, coordinator, workers=workers, conditions=STORMY, seed=limit)
    assert (outcome.stop, outcome.state.counters.nodes) == ("node_limit", limit)
    assert_true_bounds(outcome.state.global_bound, outcome.state.best.value, value)


@pytest.mark.parametrize("case", range(8))
def test_a_loose_gap_leaves_a_true_bound(case):
    problem, value = solved_case(case)
    outcome = finish(problem, coordinator_for(problem, Settings(gap=0.3), most_losses=100), conditions=STORMY)
    assert_true_bounds(outcome.state.global_bound, outcome.state.best.value, value)
    assert outcome.state.global_bound >= outcome.state.best.value * 0.7 * (1 - 1e-12)


def test_heartbeats_keep_a_lease_that_outlasts_the_patience():
    problem, value = solved_case(0)
    coordinator = coordinator_for(problem, Settings(), patience=4.0)
    simulation = simulation_of(problem, coordinator, conditions=replace(CALM, pace=5000))
    assert list(simulation.steps())[-1] > 20
    assert simulation.replacements == 0
    assert_optimal(coordinator.close(simulation.now), value)


@pytest.mark.parametrize("fault", ["dies", "freezes"])
def test_a_lease_that_stops_every_worker_ends_the_search(fault):
    problem, value = solved_case(0)
    outcome = finish(problem, coordinator_for(problem, Settings()), conditions=replace(CALM, **{fault: 1.0}))
    assert outcome.error == "one piece of the search killed or froze 4 workers in a row"
    assert_true_bounds(outcome.state.global_bound, outcome.state.best.value, value)
