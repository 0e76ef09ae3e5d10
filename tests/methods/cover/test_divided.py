"""Several workers, on a network that may fail."""

from dataclasses import replace

import pytest

from benchmarks.simulated import Conditions, Simulation
from distbb import Checkpoint
from distbb.coordination.coordinator import Coordinator
from distbb.coordination.frontier import empty_frontiers
from distbb.coordination.state import State
from distbb.methods.cover import ascent, listed_columns
from distbb.methods.cover.cut_pool import CutPool
from distbb.methods.cover.node_words import heads_of, radius_in
from distbb.methods.cover.roots import Roots
from distbb.model.arrays import frozen
from distbb.model.job import Problem, Settings
from distbb.model.nodes import Nodes
from distbb.worker.worker import Worker
from tests.api.checks import measure
from tests.methods.cover.cases import BRANCHING_K, assert_proves, branching_case, by, instance

CALM = Conditions(latency=1e-3, service=1e-4)
STORMY = replace(CALM, pace=100, lost=0.02, late=0.05, repeated=0.1, dies=0.01, freezes=0.01)
SETTINGS = Settings(methods=("cover",))


def problem_of(points, k):
    return Problem(frozen(points), k, "max", frozen(points[:0]))


def simulate(problem, start, optimum, workers, conditions, seed):
    """Checks the bound after every event."""
    frontiers = empty_frontiers(SETTINGS)
    frontiers["cover"].push(Nodes.root())
    state = State(best=start, initial_upper_bound=start.value, global_bound=optimum / 2)
    coordinator = Coordinator(SETTINGS, state, frontiers, most_losses=100)

    def hire(number):
        return Worker(problem, SETTINGS, start, number)

    for now in Simulation(coordinator, hire, workers, conditions, seed).steps():
        assert coordinator.progress(now).lower_bound <= optimum * (1 + 1e-9)
    outcome = coordinator.close(0.0)
    assert outcome.stop is None
    assert (
        optimum * (1 - 2e-6) <= outcome.state.global_bound <= outcome.state.best.value <= optimum * (1 + 1e-6)
    )
    return outcome


def test_the_proof_is_divided(monkeypatch, few_cuts):
    points, best = branching_case()
    problem, provers, run = problem_of(points, BRANCHING_K), set(), Worker.run

    def run_and_note(self, lease):
        report = run(self, lease)
        if lease.task.proves and report.findings.counters.nodes:
            provers.add(self)
        return report

    monkeypatch.setattr(Worker, "run", run_and_note)
    simulate(problem, measure(problem, best.centers), best.objective, 3, CALM, seed=0)
    assert len(provers) > 1


@pytest.mark.parametrize("seed", range(6))
def test_covers_that_only_the_trees_find_survive_every_fault(seed, monkeypatch):
    points, k = instance(("uniform", "lattice", "groups")[seed % 3], 70, seed), 10
    problem, optimum = problem_of(points, k), by("cover", points, k).objective
    monkeypatch.setattr(listed_columns, "_WALK_PER_ENTRY", 0)
    simulate(problem, measure(problem, points[:k]), optimum, 2 + seed % 2, STORMY, seed)


@pytest.fixture
def searched(monkeypatch, few_cuts):
    """Every radius on the way gets a tree. Lists the worker, radius, tree and depth of each lease of one."""
    monkeypatch.setattr(ascent.Ascent, "is_cutoff_due", lambda *_: False)
    leases, run = [], Worker.run

    def run_and_note(self, lease, *arguments):
        if lease.task.proves:
            leases.append((self, radius_in(lease.nodes.decisions), *heads_of(lease.nodes)[0]))
        return run(self, lease, *arguments)

    points, best = branching_case()
    monkeypatch.setattr(Worker, "run", run_and_note)
    return points, best, leases


@pytest.mark.parametrize(("workers", "conditions"), [(3, CALM), (7, STORMY)], ids=["calm", "stormy"])
def test_the_trees_below_the_cutoff_are_divided_too(searched, workers, conditions):
    points, best, leases = searched
    problem = problem_of(points, BRANCHING_K)
    simulate(problem, measure(problem, best.centers), best.objective, workers, conditions, seed=0)
    lower = {(worker, tree) for worker, radius, tree, _ in leases if radius < best.objective * (1 - 1e-5)}
    assert len(lower) > len({tree for _, tree in lower}) > 1


def test_many_workers_join_their_cuts_through_every_fault(monkeypatch):
    points, best = branching_case()
    problem, joined, join = problem_of(points, BRANCHING_K), [], CutPool.join
    monkeypatch.setattr(ascent.Ascent, "is_cutoff_due", lambda *_: False)
    monkeypatch.setattr(Roots, "_is_worth_cutting", lambda _, node: not node.is_solved)
    monkeypatch.setattr(CutPool, "join", lambda pool, roots: joined.append(len(roots)) or join(pool, roots))
    simulate(problem, measure(problem, best.centers), best.objective, 9, STORMY, seed=0)
    assert joined


def test_a_checkpoint_keeps_a_tree_below_the_cutoff(searched, tmp_path):
    points, best, leases = searched
    options, resumed = {"checkpoint": Checkpoint(tmp_path / "search"), "start": best}, []
    while len(resumed) < 2 and len(leases) < 30:
        before = len(leases)
        assert by("cover", points, BRANCHING_K, node_limit=1, **options).status == "node_limit"
        _, radius, _, depth = leases[before]
        resumed += [radius] if depth else []
    assert max(resumed) < best.objective * (1 - 1e-5)
    assert_proves(by("cover", points, BRANCHING_K, **options), best.objective)
