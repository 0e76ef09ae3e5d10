"""Small real searches, cut into many leases, for the tests of this folder."""

from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.simulated import Conditions, Simulation
from distbb.coordination.checkpoint import Checkpointer
from distbb.coordination.coordinator import Coordinator
from distbb.coordination.frontier import empty_frontiers
from distbb.coordination.state import State
from distbb.model.arrays import frozen
from distbb.model.job import Problem
from distbb.model.messages import Findings, Report
from distbb.model.nodes import Nodes
from distbb.worker.worker import Worker
from tests.api.checks import measure
from tests.oracles.euclidean import optimum

CALM = Conditions(latency=1e-3, service=1e-4)
STORMY = replace(CALM, pace=100, lost=0.04, late=0.08, repeated=0.1, dies=0.02, freezes=0.02)
ROUNDING = 1e-9


def problem_of(points, k, objective="max"):
    points = np.array(points, float)
    return Problem(frozen(points), k, objective, frozen(np.empty((0, points.shape[1]))))


@cache
def solved_case(number):
    """A problem and the oracle's value for it."""
    points = np.random.default_rng(number).random((12, 6 + number % 3))
    k, objective = 2 + number % 4 // 2, ("max", "sum")[number % 2]
    return problem_of(points, k, objective), optimum(points, k, objective)


def coordinator_for(problem, settings, **options):
    """Starts from a poor cover, or from the checkpoint if there is one."""
    frontiers = empty_frontiers(settings)
    checkpointer = settings.checkpoint and Checkpointer(problem, settings)
    state = checkpointer and checkpointer.resume(frontiers)
    if state is None:
        poor = measure(problem, problem.points[:1])
        state = State(best=poor, initial_upper_bound=poor.value)
        for frontier in frontiers.values():
            frontier.push(Nodes.root())
    return Coordinator(settings, state, frontiers, checkpointer, **options)


class SlowWorker:
    """Searches a few nodes a lease. Without `helps`, a lost node is not made up for by another task."""

    def __init__(self, problem, coordinator, number, nodes, helps):
        self.worker = Worker(problem, coordinator.settings, coordinator.state.best, number)
        self.nodes = nodes
        self.helps = helps

    def run(self, lease):
        if not lease.task.proves and not self.helps:
            return Report(lease.id, Findings(work=1.0, floor=0.0), lease.best)
        budget = lease.budget if lease.task.proves else 1e-4
        report = self.worker.run(replace(lease, budget=budget, node_limit=min(lease.node_limit, self.nodes)))
        return replace(report, findings=replace(report.findings, work=lease.budget))


def simulation_of(problem, coordinator, workers=3, conditions=CALM, seed=0, nodes=2, helps=False):
    def make_runner(number):
        return SlowWorker(problem, coordinator, number, nodes, helps)

    return Simulation(coordinator, make_runner, workers, conditions, seed)


def finish(problem, coordinator, **options):
    simulation = simulation_of(problem, coordinator, **options)
    for _ in simulation.steps():
        pass
    return coordinator.close(simulation.now)


def assert_true_bounds(lower, upper, value):
    assert lower <= value * (1 + ROUNDING)
    assert upper >= value * (1 - ROUNDING)


def assert_optimal(outcome, value):
    assert (outcome.stop, outcome.error) == (None, None)
    assert_true_bounds(outcome.state.global_bound, outcome.state.best.value, value)
    assert outcome.state.global_bound >= outcome.state.best.value * (1 - 1e-6)
