"""Saving, resuming and refusing."""

import random
import shutil
from dataclasses import replace
from itertools import islice
from typing import get_args

import numpy as np
import pytest

from distbb import solve
from distbb.coordination import checkpoint_file
from distbb.coordination.checkpoint import Checkpointer
from distbb.coordination.frontier import empty_frontiers
from distbb.methods.interface import Method
from distbb.model.atomic import replacing
from distbb.model.errors import InputError
from distbb.model.job import Settings
from distbb.model.options import Checkpoint, Strategy, Traversal
from tests.coordination.searches import (
    STORMY,
    assert_optimal,
    assert_true_bounds,
    coordinator_for,
    finish,
    problem_of,
    simulation_of,
    solved_case,
)
from tests.oracles.euclidean import optimum
from tests.stored import STORED

VERSION_1 = STORED / "tree-version-1.checkpoint"
STORED_PROBLEM = problem_of(np.arange(72).reshape(12, 6) ** 3 % 101, 3)
PROBLEM, VALUE = solved_case(3)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "search.checkpoint"


def run(path, problem=PROBLEM, **settings):
    return finish(problem, coordinator_for(problem, Settings(checkpoint=Checkpoint(path), **settings)))


def resume(path, problem=PROBLEM, **settings):
    settings = Settings(checkpoint=Checkpoint(path), **settings)
    frontiers = empty_frontiers(settings)
    state = Checkpointer(problem, settings).resume(frontiers)
    return state, frontiers[settings.methods[0]].pop(10**6)


def assert_refused(path, message, problem=PROBLEM):
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"cannot resume from the checkpoint .*{message}"):
        resume(path, problem)
    assert path.read_bytes() == before


@pytest.mark.parametrize("seed", range(12))
def test_a_search_stopped_at_random_moments_reaches_the_optimum(seed, path, monkeypatch):
    monkeypatch.setattr("distbb.coordination.memory_limit.MemoryLimit.allowed", lambda *_: 200)
    dice, (problem, value) = random.Random(seed), solved_case(2 + seed % 2)
    nodes, lower, runs, outcome = 0, 0.0, 0, None
    while outcome is None or outcome.stop:
        strategy = Strategy(traversal=dice.choice(get_args(Traversal)))
        settings = Settings(strategy=strategy, checkpoint=Checkpoint(path))
        coordinator = coordinator_for(problem, settings, most_losses=100)
        assert (coordinator.state.counters.nodes, coordinator.state.global_bound) == (nodes, lower)
        simulation = simulation_of(problem, coordinator, dice.randint(1, 4), STORMY, dice.random())
        list(islice(simulation.steps(), dice.randrange(50)))
        coordinator.stop("interrupted")
        outcome = coordinator.close(simulation.now)
        nodes, lower, runs = outcome.state.counters.nodes, outcome.state.global_bound, runs + 1
        assert_true_bounds(lower, outcome.state.best.value, value)
    assert_optimal(outcome, value)


def test_a_node_limit_starts_afresh_and_the_count_goes_on(path):
    assert [run(path, node_limit=3).state.counters.nodes for _ in range(3)] == [3, 6, 9]


def test_resuming_is_logged(path, caplog):
    run(path, node_limit=3)
    with caplog.at_level("INFO", "distbb"):
        resume(path)
    assert caplog.messages == [f"going on from {path} after 3 nodes"]


def test_a_finished_search_is_not_repeated(path):
    first, second = run(path), run(path)
    assert_optimal(second, VALUE)
    assert second.state.counters == first.state.counters


def test_it_saves_at_its_interval(path):
    coordinator = coordinator_for(PROBLEM, Settings(checkpoint=Checkpoint(path, interval=10)))
    saved = []
    for now in (9, 10, 19, 10_000):
        coordinator.tick(now)
        saved.append(path.exists())
        path.unlink(missing_ok=True)
    assert saved == [False, True, False, True]


@pytest.mark.parametrize("case", range(8))
@pytest.mark.parametrize("node_limit", [4, None])
def test_a_tighter_gap_inherits_no_cut(case, node_limit, path):
    problem, value = solved_case(case)
    run(path, problem, gap=0.4, node_limit=node_limit)
    assert_optimal(run(path, problem), value)


ROUGH = Strategy(ball="frank-wolfe", epsilon=0.1)


@pytest.mark.parametrize(
    "change",
    [
        {"gap": 0.1},
        {"methods": ("cover",)},
        {"strategy": Strategy()},
        {"strategy": replace(ROUGH, ball="away")},
        {"strategy": replace(ROUGH, epsilon=0.01)},
    ],
)
def test_a_search_that_could_prove_more_starts_at_the_root_with_the_cover_and_the_bound(change, path):
    settings = {"gap": 0.2, "strategy": ROUGH}
    state = run(path.with_name("exact"), node_limit=8).state
    state.floors["tree"] = 0.75 * state.best.value
    Checkpointer(PROBLEM, Settings(checkpoint=Checkpoint(path), **settings)).save(state, {"tree": []}, 0)
    assert len(resume(path, **settings)[1]) == 0
    resumed, nodes = resume(path, **settings | change)
    assert (resumed.best.value, resumed.global_bound, resumed.floors) == (
        state.best.value,
        state.global_bound,
        {},
    )
    assert nodes.depths.tolist() == [0]


def test_a_looser_gap_keeps_the_tree(path):
    outcome = run(path, node_limit=8)
    assert len(resume(path, gap=0.01)[1]) == outcome.history[-1].open_nodes > 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"points": np.nextafter(PROBLEM.points, 2)}, "other points"),
        ({"points": PROBLEM.points[::-1]}, "other points"),
        ({"points": PROBLEM.points.reshape(-1, 2)}, "other points"),
        ({"k": 2}, "k=3, not 2"),
        ({"objective": "max"}, "objective=sum, not max"),
        ({"fixed_centers": PROBLEM.points[:1]}, "other fixed centres"),
    ],
)
def test_another_problem_is_refused(change, message, path):
    run(path, node_limit=3)
    assert_refused(path, message, replace(PROBLEM, **change))


def test_damage_anywhere_is_refused(path):
    run(path, node_limit=5)
    whole = path.read_bytes()
    for place in range(0, len(whole), 23):
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 0x44]) + whole[place + 1 :]):
            path.write_bytes(damaged)
            assert_refused(path, "damaged")


def test_a_newer_version_is_refused(path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Method, "checkpoint_version", 99)
        run(path, solved_case(2)[0], node_limit=3, series={"step": 1})
    assert_refused(path, "version 99, which needs a newer distbb")


@pytest.mark.parametrize("name", ["missing/search", "."])
def test_an_unwritable_path_is_reported_before_the_search(name, tmp_path):
    with pytest.raises(InputError, match="cannot write"):
        Checkpointer(PROBLEM, Settings(checkpoint=Checkpoint(tmp_path / name)))


def test_a_save_that_fails_leaves_the_last_one(path, monkeypatch):
    def seal(_):
        raise OSError(28, "No space left on device")

    run(path, node_limit=3)
    before = path.read_bytes()
    monkeypatch.setattr(checkpoint_file, "_seal", seal)
    assert run(path, node_limit=3).error == f"cannot write the checkpoint {path}: No space left on device"
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], before)


def test_the_draft_of_a_killed_save_is_removed_and_no_other(path):
    own, other = replacing(path), replacing(path.with_name("other"))
    drafts = [own.__enter__(), other.__enter__()]
    for draft in drafts:
        draft.touch()
    resume(path)
    assert [draft.exists() for draft in drafts] == [False, True]


def test_a_stored_checkpoint_of_version_1_resumes(path):
    """It holds a cover that is not optimal, so its nodes must still mean what they meant."""
    value = optimum(STORED_PROBLEM.points, 3)
    shutil.copy(VERSION_1, path)
    assert resume(path, STORED_PROBLEM)[0].best.value > 1.001 * value
    assert_optimal(run(path, STORED_PROBLEM), value)
    shutil.copy(VERSION_1, path)
    assert (
        solve(STORED_PROBLEM.points, 3, node_limit=0, workers=1, checkpoint=Checkpoint(path)).stats.nodes == 4
    )
