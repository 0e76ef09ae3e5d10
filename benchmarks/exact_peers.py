"""distbb beside SCIP and the C++ textbook on problems with known optima: one core, gap 1e-3.

    python -m benchmarks.exact_peers DATA PATTERN... [--time-limit 30] [--picture FILE]

A run counts if it ends in time and within twice the gap of the optimum.
"""

import argparse
import math
import time
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

import distbb
from benchmarks import big_m, cpp_textbook, known_optima
from benchmarks.cpp_textbook import Attempt
from distbb.campaigns.report.profiles import draw_shares
from distbb.model.arrays import Floats
from distbb.model.result import Objective

GAP = 1e-3
RESOLUTION = 1e-3  # shorter times count as this


def solve(points: Floats, k: int, objective: Objective, time_limit: float) -> Attempt:
    distbb.solve(points, k, objective=objective, time_limit=0.2, workers=1)  # loads the kernels
    began = time.perf_counter()
    result = distbb.solve(points, k, objective=objective, gap=GAP, time_limit=time_limit, workers=1)
    seconds = time.perf_counter() - began
    return Attempt(result.objective, result.stats.nodes, seconds, result.status != "time_limit")


def judged(attempt: Attempt, optimum: float) -> tuple[float, str]:
    """The seconds, infinite if the run does not count, and what to print."""
    error = attempt.objective / optimum - 1
    if attempt.finished and abs(error) <= 2 * GAP:
        return max(attempt.seconds, RESOLUTION), f"{attempt.seconds:.3f} s"
    return math.inf, f"{'wrong' if attempt.finished else 'limit'}, {error:+.1%}"


def draw_profile(seconds: dict[str, list[float]], path: Path) -> None:
    fewest = [min(times) for times in zip(*seconds.values(), strict=True)]
    ratios = {
        name: [own / least for own, least in zip(times, fewest, strict=True)]
        for name, times in seconds.items()
    }
    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    draw_shares(axes, ratios)
    axes.set(xlabel="time, as a multiple of the fastest solver's", ylim=(-2, 102))
    axes.set_ylabel(f"% of {len(fewest)} problems solved")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=len(ratios), frameon=False)
    figure.savefig(path, dpi=120)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("patterns", nargs="+")
    parser.add_argument("--time-limit", type=float, default=30)
    parser.add_argument("--picture", type=Path)
    arguments = parser.parse_args()
    problems = known_optima.matching(arguments.data, arguments.patterns)
    with cpp_textbook.compiled() as textbook:
        solvers = {"distbb": solve, "C++ textbook": textbook, "SCIP": partial(big_m.solve, gap=GAP)}
        seconds: dict[str, list[float]] = {name: [] for name in solvers}
        print(f"{'':32}" + "".join(f"{name:>18}" for name in solvers))
        for problem in problems:
            points = problem.points()
            print(f"{problem!s:32}", end="")
            for name, solver in solvers.items():
                attempt = solver(points, problem.k, problem.objective, arguments.time_limit)
                taken, verdict = judged(attempt, problem.optimum)
                seconds[name].append(taken)
                print(f"{verdict:>18}", end="", flush=True)
            print()
    print(f"{'solved':32}" + "".join(f"{sum(map(math.isfinite, times)):18}" for times in seconds.values()))
    if arguments.picture:
        draw_profile(seconds, arguments.picture)


if __name__ == "__main__":
    main()
