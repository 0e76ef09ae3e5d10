"""The exchanges a second that one coordinator serves, and its SIMULATED efficiency with many workers.

python -m benchmarks.scaling [--recording tree.npz] [--gap G] [--real]

One real proof is recorded, which takes over five minutes, and replayed to the real coordinator under a
virtual clock. The coordinator's time and Ray's latency are measured here. A larger gap gives a smaller tree.
"""

import argparse
import pickle
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import distbb
from benchmarks import ray_latency
from benchmarks.recorded_tree import Recording, Replayer, record
from distbb.coordination.coordinator import Coordinator
from distbb.coordination.frontier import Frontier
from distbb.coordination.state import State
from distbb.drivers.simulated import Conditions, Runner, Simulation
from distbb.model.arrays import frozen
from distbb.model.job import Problem, Settings, Solution
from distbb.model.messages import Lease, Report
from distbb.model.nodes import Nodes
from distbb.worker.worker import Worker

DIRECTIONS = np.random.default_rng(0).normal(size=(200, 40))
ON_A_SPHERE = frozen(DIRECTIONS / np.linalg.norm(DIRECTIONS, axis=1, keepdims=True))
PROBLEM = Problem(ON_A_SPHERE, k=2, objective="max", fixed_centers=frozen(np.empty((0, 40))))
GAP = 0.0074


class TimedCoordinator(Coordinator):
    """Also unpacks each report and packs each lease, as it does on Ray."""

    seconds = 0.0
    report_bytes = 0

    def lease(self, worker: str, now: float) -> Lease | None:
        began = time.process_time()
        lease = super().lease(worker, now)
        pickle.dumps(lease, protocol=5)
        self.seconds += time.process_time() - began
        return lease

    def accept(self, report: Report, now: float) -> None:
        packed = pickle.dumps(report, protocol=5)
        began = time.process_time()
        super().accept(pickle.loads(packed), now)
        self.seconds += time.process_time() - began
        self.report_bytes += len(packed)


def simulate(
    coordinator: Coordinator, make_runner: Callable[[int], Runner], workers: int, conditions: Conditions
) -> Simulation:
    simulation = Simulation(coordinator, make_runner, workers, conditions)
    for _ in simulation.steps():
        pass
    if (outcome := coordinator.close(simulation.now)).stop:
        raise RuntimeError(f"the simulated search did not end: {outcome.error}")
    return simulation


def beginning(settings: Settings, best: Solution, root: Nodes) -> tuple[Settings, State, dict[str, Frontier]]:
    frontier = Frontier(settings.strategy.traversal, settings.memory, settings.seed)
    frontier.push(root)
    return settings, State(best=best, initial_upper_bound=best.value), {"tree": frontier}


def measure_conditions(
    arguments: argparse.Namespace, tree: Recording, coordinator: TimedCoordinator
) -> Conditions:
    exchanges = simulate(coordinator, lambda _: Replayer(tree), 64, Conditions(pace=tree.pace)).exchanges
    own = coordinator.seconds / exchanges
    round_trip, call_cost = arguments.round_trip, arguments.call_cost
    if round_trip is None or call_cost is None:
        round_trip, call_cost = ray_latency.measure(coordinator.report_bytes // exchanges)
    print(f"the coordinator alone: {1e3 * own:.2f} ms an exchange, or {1 / own:,.0f} exchanges a second")
    print(f"a Ray call: {1e3 * round_trip:.2f} ms there and back, and {1e3 * call_cost:.2f} ms of the actor")
    print(f"the coordinator as an actor, from their sum: {1 / (own + call_cost):,.0f} exchanges a second")
    return Conditions(latency=round_trip / 2, service=own + call_cost, pace=tree.pace)


def print_efficiencies(run: Callable[[int], Simulation], counts: list[int], service: float) -> None:
    print("workers  simulated seconds  efficiency  exchanges  coordinator busy")
    alone = run(1)
    for workers in (1, *counts):
        simulation = alone if workers == 1 else run(workers)
        seconds, exchanges = simulation.now, simulation.exchanges
        efficiency, busy = alone.now / (workers * seconds), exchanges * service / seconds
        print(f"{workers:7,}  {seconds:17.2f}  {efficiency:10.1%}  {exchanges:9,}  {busy:16.1%}", flush=True)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--gap", type=float, default=GAP)
    parser.add_argument("--workers", type=int, nargs="+", default=[4, 16, 64, 256, 1024])
    parser.add_argument("--recording", type=Path, help="read the tree from this file, or else save it there")
    parser.add_argument("--round-trip", type=float, help="seconds; with --call-cost, Ray is not started")
    parser.add_argument("--call-cost", type=float, help="seconds of the actor's processor time")
    parser.add_argument("--real", action="store_true", help="check the replay: run the real kernels as well")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    found = distbb.solve(PROBLEM.points, PROBLEM.k, node_limit=100_000, workers=1)
    settings, best = Settings(gap=arguments.gap), Solution(found.objective, found.centers, found.radii)
    is_recorded = arguments.recording and arguments.recording.exists()
    tree = Recording.load(arguments.recording) if is_recorded else record(PROBLEM, settings, best)
    if arguments.recording and not is_recorded:
        tree.save(arguments.recording)
    print(f"the tree: {tree.nodes.sum():,} nodes, {tree.seconds:.0f} CPU-seconds, {len(tree.work):,} pieces")
    root = tree.open_nodes([0])
    conditions = measure_conditions(arguments, tree, TimedCoordinator(*beginning(Settings(), best, root)))

    def replay(workers: int) -> Simulation:
        coordinator = Coordinator(*beginning(Settings(), best, root))
        simulation = simulate(coordinator, lambda _: Replayer(tree), workers, conditions)
        if coordinator.state.counters.nodes != tree.nodes.sum():
            raise RuntimeError("the replay did not visit the whole tree")
        return simulation

    def search(workers: int) -> Simulation:
        coordinator = Coordinator(*beginning(settings, best, Nodes.root()))
        return simulate(
            coordinator, lambda number: Worker(PROBLEM, settings, best, number), workers, conditions
        )

    print_efficiencies(replay, arguments.workers, conditions.service)
    if arguments.real:
        print("with the real kernels:")
        print_efficiencies(search, arguments.workers, conditions.service)


if __name__ == "__main__":
    main()
