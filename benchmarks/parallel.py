"""Two workers against one, and against two independent processes.

    python benchmarks/parallel.py FILE... -k 2 [--workers 2] [--gap 1e-6] [--time-limit S] [--repeats 1]

Each repeat has another seed. With `--address local` the workers move onto Ray at once.

Independent processes show what the machine gives at best, since cores share caches and power. If N of
them, each doing the whole solve, take T seconds, then N perfect workers would take T / N. The efficiency
is that time over the workers' time, with the start and end of any Ray included. A parallel search visits
other nodes than a serial one, so the same ratio is also given for nodes a second, which is the only one
that means anything if the time limit ends the runs.
"""

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

import distbb


class Timing(NamedTuple):
    seconds: float
    nodes: float
    objective: float
    finished: bool


def timed_solve(path: Path, options: argparse.Namespace, workers: int, seed: int) -> Timing:
    points = distbb.read_points(path)
    problem = {"k": options.k, "objective": options.objective, "sites": options.sites}
    distbb.solve(points, **problem, time_limit=1, workers=1)  # loads kernels
    began = time.perf_counter()
    result = distbb.solve(
        points,
        **problem,
        seed=seed,
        gap=options.gap,
        time_limit=options.time_limit,
        workers=workers,
        address=options.address if workers > 1 else None,
    )
    seconds = time.perf_counter() - began
    return Timing(seconds, result.stats.nodes, result.objective, result.status != "time_limit")


def at_once(copies: int, path: Path, options: argparse.Namespace, workers: int, seed: int) -> Timing:
    """The mean over as many fresh processes."""
    with ProcessPoolExecutor(copies, multiprocessing.get_context("spawn")) as pool:
        started = [pool.submit(timed_solve, path, options, workers, seed) for _ in range(copies)]
        seconds, nodes, objectives, finished = zip(*(future.result() for future in started), strict=True)
    return Timing(mean(seconds), mean(nodes), objectives[0], all(finished))


def compare(path: Path, options: argparse.Namespace) -> None:
    count = options.workers
    ways = {"one worker": (1, 1), f"{count} independent": (count, 1), f"{count} workers": (1, count)}
    rounds = [
        [at_once(copies, path, options, workers, seed) for copies, workers in ways.values()]
        for seed in range(options.repeats)
    ]
    print(f"{path.name}\n  {'':16}{'seconds':>9}{'nodes':>12}{'objective':>14}")
    for timings in rounds:
        for way, timing in zip(ways, timings, strict=True):
            print(f"  {way:16}{timing.seconds:9.2f}{timing.nodes:12,.0f}{timing.objective:14.9g}")
    if all(timing.finished for timings in rounds for timing in timings):
        speed_up = median(one.seconds / together.seconds for one, _, together in rounds)
        efficiency = median(apart.seconds / count / together.seconds for _, apart, together in rounds)
        print(f"  by time:  {speed_up:.2f} times one worker, {efficiency:.0%} of independent processes")
    speed_up = median(rate(together) / rate(one) for one, _, together in rounds)
    efficiency = median(rate(together) / (count * rate(apart)) for _, apart, together in rounds)
    print(f"  by nodes: {speed_up:.2f} times one worker, {efficiency:.0%} of independent processes")


def rate(timing: Timing) -> float:
    return max(timing.nodes, 1) / timing.seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("-k", type=int, required=True)
    parser.add_argument("--objective", choices=["max", "sum"], default="max")
    parser.add_argument("--sites", choices=["points"])
    parser.add_argument("--address")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--gap", type=float, default=1e-6)
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    if options.workers < 2:
        parser.error("--workers must be at least 2")
    for path in options.files:
        compare(path, options)


if __name__ == "__main__":
    main()
