"""Large k in any dimension: the cells of DATA/large-k.csv, and generated points.

    python -m benchmarks.large_k DATA [PATTERN...] [--objective max] [--time-limit 10] [--method auto tree]
        [--metric chebyshev] [--sites points]

A PATTERN such as 'sonar*:20' or 'cube:*' chooses cells by NAME:K. The default is every cell of the list.
With several methods, each cell is run with each in turn. The exit code is 1 if a bound exceeds a listed
cover, or a cover beats a listed bound. Those are known only for free Euclidean centres. It is 1 too if
`verify` finds a fault.
"""

import argparse
import csv
import math
import statistics
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import distbb
from distbb.model.arrays import Floats


class Cell(NamedTuple):
    name: str
    points: Callable[[], Floats]
    k: int
    best_cover: float = math.inf
    best_bound: float = 0.0


def surface(seed: int) -> Floats:
    """Hills over the unit square."""
    ground = distbb.generate("uniform", m=2000, n=2, seed=seed)
    return np.column_stack([ground, np.sin(6 * ground[:, 0]) * np.cos(5 * ground[:, 1]) / 4])


def generated(seed: int) -> Iterator[Cell]:
    for name, points, counts in (
        ("cube", partial(distbb.generate, "uniform", m=300, n=3, seed=seed), (20, 30, 50, 100)),
        ("normal", partial(distbb.generate, "normal", m=1000, n=5, seed=seed), (20, 30, 50, 100)),
        ("surface", partial(surface, seed), (30, 50, 100)),
        ("hypercube", partial(distbb.generate, "uniform", m=5000, n=4, seed=seed), (200,)),
    ):
        yield from (Cell(name, points, k) for k in counts)


def listed(data: Path, objective: str) -> Iterator[Cell]:
    for row in csv.DictReader((data / "large-k.csv").read_text().splitlines()):
        if row["objective"] == objective:
            points = partial(distbb.read_points, data / row["file"], columns=row["columns"])
            cover, bound = float(row["best_cover"]), float(row["best_bound"])
            yield Cell(Path(row["file"]).name, points, int(row["k"]), cover, bound)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("patterns", nargs="*")
    parser.add_argument("--objective", choices=["max", "sum"], default="max")
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--method", nargs="+", default=["auto"])
    parser.add_argument("--metric", default="euclidean")
    parser.add_argument("--sites", choices=["points"])
    parser.add_argument("--seed", type=int, default=0, help="of the generated points")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    cells = list(listed(arguments.data, arguments.objective))
    if arguments.patterns:
        cells = [
            cell
            for cell in (*cells, *generated(arguments.seed))
            if any(fnmatch(f"{cell.name}:{cell.k}", pattern) for pattern in arguments.patterns)
        ]
    gaps: dict[str, list[float]] = {method: [] for method in arguments.method}
    wrong, is_listed = 0, arguments.metric == "euclidean" and not arguments.sites
    print(f"{'':24}{'asked':>6}{'ran':>7}{'cover':>13}{'bound':>13}{'gap':>8}{'nodes':>11}{'seconds':>8}")
    for cell in cells:
        for method in arguments.method:
            result = distbb.solve(
                points := cell.points(),
                cell.k,
                objective=arguments.objective,
                metric=arguments.metric,
                sites=arguments.sites,
                time_limit=arguments.time_limit,
                workers=1,
                strategy=distbb.Strategy(method=method),
            )
            stats, name = result.stats, f"{cell.name}:{cell.k}"
            agrees = max(result.lower_bound / cell.best_cover, cell.best_bound / result.objective) < 1 + 1e-8
            agrees = (agrees or not is_listed) and distbb.verify(points, result, sites=arguments.sites).valid
            wrong += not agrees
            gaps[method].append(0.0 if result.status == "optimal" else result.gap)
            print(
                f"{name:24}{method:>6}{stats.method:>7}{result.objective:13.7g}{result.lower_bound:13.7g}"
                f"{result.gap:8.2%}{stats.nodes:11,}{stats.seconds:8.2f}{'' if agrees else '  WRONG'}",
                flush=True,
            )
    for method, found in gaps.items():
        median, worst = statistics.median(found), max(found)
        print(
            f"{method}: {found.count(0)} of {len(found)} proven; median gap {median:.2%}, worst {worst:.2%}"
        )
    raise SystemExit(wrong > 0)


if __name__ == "__main__":
    main()
