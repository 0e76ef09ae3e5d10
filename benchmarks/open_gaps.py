"""What more workers are worth to a search that ends with a gap. SIMULATED, with the real kernels.

    python -m benchmarks.open_gaps POINTS -k K WORKERS:SECONDS... [--seed 0] [--costs 1.0 0.5 0.1] [--real]

POINTS is a file, or `normal:M:N` for M normal points in N dimensions. Each run is a number of workers and a
time limit, such as 16:10. Each slice of a worker takes the processor time that it took here, so that run
costs 160 s. With `--real` the workers are real, and each needs a core.
"""

import argparse
import time

import distbb
from benchmarks.scaling import beginning, conditions_on_ray
from benchmarks.simulated import Conditions, Simulation, SlicedWorker
from distbb.api.method import choose_methods
from distbb.demand.choice import demand_of
from distbb.methods.race import handicap_of
from distbb.model.arrays import Floats, frozen
from distbb.model.job import Problem, Settings
from distbb.model.result import Progress
from distbb.worker.worker import Worker

LOOKS = (2, 5, 10, 20, 30, 50, 100, 200)  # seconds at which the cover and the bound are shown


def points_named(name: str) -> Floats:
    if not name.startswith("normal:"):
        return distbb.read_points(name)
    _, m, n = name.split(":")
    return distbb.generate("normal", m=int(m), n=int(n), seed=0)


def show(workers: int, at: Progress) -> None:
    gap = 1 - at.lower_bound / at.objective
    print(
        f"{workers:7}{at.seconds:9.2f}{at.objective:12.6g}{at.lower_bound:12.6g}{gap:8.2%}{at.nodes:11,}",
        flush=True,
    )


def run(problem: Problem, workers: int, seconds: float, seed: int, conditions: Conditions) -> None:
    methods = choose_methods(problem, distbb.Strategy())
    settings = Settings(methods=methods, handicap=handicap_of(problem), time_limit=seconds, seed=seed)
    best, bound = demand_of(problem).first_cover(None, seed, lambda: True)
    coordinator = beginning(settings, best, bound)

    def hire(number: int) -> SlicedWorker:
        return SlicedWorker(Worker(problem, settings, best, number), time.thread_time)

    looks = [*(look for look in LOOKS if look < seconds), seconds]
    for now in Simulation(coordinator, hire, workers, conditions).steps():
        if now >= looks[0] or coordinator.finished:
            show(workers, coordinator.progress(now))
            looks = looks[1:] or looks
        if now >= seconds:
            break
    coordinator.close(now)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("points")
    parser.add_argument("runs", nargs="+")
    parser.add_argument("-k", type=int, required=True)
    parser.add_argument("--seed", type=int, default=0, help="of the search")
    parser.add_argument("--costs", type=float, nargs=3, help="Ray's round trip, service and sending, in ms")
    parser.add_argument("--real", action="store_true")
    arguments = parser.parse_args()
    points = frozen(points_named(arguments.points))
    conditions = None if arguments.real else conditions_on_ray(arguments.costs)
    distbb.solve(points, arguments.k, time_limit=3, workers=1)  # loads the kernels
    problem = Problem(points, arguments.k, "max", frozen(points[:0]))
    print("workers  seconds       cover       bound     gap      nodes")
    for workers, seconds in (each.split(":") for each in arguments.runs):
        if conditions:
            run(problem, int(workers), float(seconds), arguments.seed, conditions)
        else:
            options = {"workers": int(workers), "time_limit": float(seconds), "seed": arguments.seed}
            show(int(workers), distbb.solve(points, arguments.k, **options).history[-1])


if __name__ == "__main__":
    main()
