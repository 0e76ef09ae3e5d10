"""The SIMULATED efficiency of many workers, with the real coordinator under a virtual clock.

python -m benchmarks.scaling [--recording tree.npz] [--copies 151] [--workers 256 ...] [--paced]
python -m benchmarks.scaling --points FILE -k K [--gap G] [--workers 64 ...]

The first replays one real proof, which takes some minutes to record. Ten of its pieces, drawn at random,
hold a better cover. A longer tree is made of --copies of it under one root. With --paced, as many real
actors on a real Ray also replay it, by waiting. The second runs the real kernels from their first cover,
each slice taking the processor time that it took here.

The coordinator's time is taken as it runs, and Ray's costs are measured first. The efficiency is the time
of one worker over the time of all, for each of them. "Proving" is the share of their time that goes into
the recorded tree itself, and not into idling or the tasks that help it.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import distbb
from benchmarks import paced, ray_latency
from benchmarks.recorded_tree import GAP, PROBLEM, recorded_proof
from benchmarks.replay import Replay, Replayer
from benchmarks.simulated import Conditions, Simulation, SlicedRunner, SlicedWorker
from distbb.api.method import choose_methods
from distbb.coordination.coordinator import Coordinator
from distbb.coordination.frontier import empty_frontiers
from distbb.coordination.state import State
from distbb.demand.choice import demand_of
from distbb.drivers.ray.search.heartbeat import HEARTBEAT_INTERVAL
from distbb.methods.race import handicap_of
from distbb.model.arrays import frozen
from distbb.model.job import Problem, Settings, Solution
from distbb.model.nodes import Nodes
from distbb.worker.worker import Worker

HEADING = "workers  simulated seconds  efficiency  exchanges  coordinator busy  covers"


def beginning(settings: Settings, best: Solution, bound: float = 0.0) -> Coordinator:
    frontiers = empty_frontiers(settings)
    for frontier in frontiers.values():
        frontier.push(Nodes.root())
    return Coordinator(
        settings, State(best=best, initial_upper_bound=best.value, global_bound=bound), frontiers
    )


def simulate(
    coordinator: Coordinator, make_runner: Callable[[int], SlicedRunner], workers: int, conditions: Conditions
) -> tuple[Simulation, int]:
    """Also counts the changes of the incumbent."""
    simulation = Simulation(coordinator, make_runner, workers, conditions)
    values = {coordinator.state.best.value for _ in simulation.steps()}
    if (outcome := coordinator.close(simulation.now)).stop:
        raise RuntimeError(f"the simulated search did not end: {outcome.error}")
    return simulation, len(values) - 1


def row(workers: int, simulation: Simulation, covers: int, alone: float) -> str:
    seconds, busy = simulation.now, simulation.busy_seconds / simulation.now
    return (
        f"{workers:7,}  {seconds:17.2f}  {alone / (workers * seconds):10.1%}"
        f"  {simulation.exchanges:9,}  {busy:16.1%}  {covers:6}"
    )


def replay_tree(arguments: argparse.Namespace, conditions: Conditions) -> None:
    tree, best = recorded_proof(arguments.recording, arguments.gap or GAP)
    if arguments.seconds:
        tree = replace(tree, pace=tree.pace * arguments.seconds / tree.seconds)

    def run(replay: Replay, workers: int) -> tuple[Simulation, int]:
        coordinator = beginning(replay.settings, best)
        ending = simulate(coordinator, lambda _: Replayer(replay.forest, best), workers, conditions)
        if coordinator.state.counters.nodes != replay.forest.nodes:
            raise RuntimeError("the replay did not visit the whole tree")
        return ending

    replay = Replay(recording=tree, copies=arguments.copies)
    alone = arguments.copies * run(Replay(recording=tree), 1)[0].now
    print(f"{replay.forest.nodes:,} nodes, {replay.forest.seconds:,.0f} s; one worker takes {alone:,.0f} s")
    print(f"{HEADING}  proving" + "  paced seconds  paced efficiency" * arguments.paced)
    for workers in arguments.workers:
        simulation, covers = run(replay, workers)
        proving = replay.forest.seconds / (workers * simulation.now)
        line = f"{row(workers, simulation, covers, alone)}  {proving:7.1%}"
        if arguments.paced:
            seconds = paced.seconds_on_ray(PROBLEM, beginning(replay.settings, best), workers)
            line += f"  {seconds:13.2f}  {alone / (workers * seconds):16.1%}"
        print(line, flush=True)


def run_kernels(arguments: argparse.Namespace, conditions: Conditions) -> None:
    points = frozen(distbb.read_points(arguments.points))
    problem = Problem(points, arguments.k, "max", frozen(points[:0]))
    distbb.solve(points, problem.k, time_limit=3, workers=1)  # loads the kernels
    methods = choose_methods(problem, distbb.Strategy())
    settings = Settings(methods=methods, handicap=handicap_of(problem), gap=arguments.gap or Settings.gap)
    best, bound = demand_of(problem).first_cover(None, settings.seed, lambda: True)

    def make_runner(number: int) -> SlicedRunner:
        return SlicedWorker(Worker(problem, settings, best, number), time.thread_time)

    print(f"{HEADING}       nodes")
    alone = arguments.seconds
    for workers in ([] if alone else [1]) + arguments.workers:
        simulation, covers = simulate(
            coordinator := beginning(settings, best, bound), make_runner, workers, conditions
        )
        alone = alone or simulation.now
        print(
            f"{row(workers, simulation, covers, alone)}  {coordinator.state.counters.nodes:10,}", flush=True
        )


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--workers", type=int, nargs="+", default=[4, 16, 64, 256, 1024])
    parser.add_argument("--gap", type=float, help="a larger one gives a smaller tree")
    parser.add_argument("--recording", type=Path, help="read the tree from this file, or else save it there")
    parser.add_argument("--copies", type=int, default=1)
    parser.add_argument("--paced", action="store_true")
    parser.add_argument("--points", type=Path)
    parser.add_argument("-k", type=int)
    parser.add_argument(
        "--seconds", type=float, help="replay one copy in this time; with --points, one worker's time"
    )
    parser.add_argument("--costs", type=float, nargs=3, help="Ray's round trip, service and sending, in ms")
    arguments = parser.parse_args()
    if (arguments.points is None) != (arguments.k is None):
        parser.error("--points and -k go together")
    if arguments.points and (arguments.paced or arguments.recording or arguments.copies != 1):
        parser.error("--paced, --recording and --copies are for the replay, not for --points")
    return arguments


def conditions_on_ray(milliseconds: list[float] | None) -> Conditions:
    """Ray's costs are measured, unless they are given."""
    costs = ray_latency.Costs(*(ms / 1e3 for ms in milliseconds)) if milliseconds else ray_latency.measure()
    print("Ray:", ", ".join(f"{name} {1e3 * cost:.2f} ms" for name, cost in costs._asdict().items()))
    return Conditions(
        latency=max(costs.round_trip - costs.service, 0.0) / 2,
        service=costs.service,
        sending=costs.sending,
        timed=True,
        heartbeat=HEARTBEAT_INTERVAL,
        poll=0.2,
    )


def main() -> None:
    arguments = parse_arguments()
    (run_kernels if arguments.points else replay_tree)(arguments, conditions_on_ray(arguments.costs))


if __name__ == "__main__":
    main()
