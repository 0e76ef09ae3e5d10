"""Centres on sites: the published values in DATA/sites.csv, San Francisco, and a million points.

    python -m benchmarks.sites DATA [PATTERN...] [--time-limit 60] [--spopt SECONDS]

A PATTERN such as 'pmed*' or 'u1817:1?0' chooses cells by NAME:K. `sf` and `million` are names too. The
default is every cell but those of u1817 and pcb3038. With --spopt, each cell of up to 1,000 points is also
given to spopt on HiGHS, for at most so long. The exit code is 1 if a bound exceeds a published cover.
"""

import argparse
import csv
import math
import time
from collections import defaultdict
from collections.abc import Iterator
from fnmatch import fnmatch
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import distbb
from distbb.model.arrays import Floats

_ROUNDING = 0.01  # of the published values
_MISPRINTS = {("pr299", 40): 355.32, ("gr202", 20): 5.57}
_SAN_FRANCISCO = "spopt/SF_network_distance_candidateStore_16_censusTract_205_new.csv"


class Cell(NamedTuple):
    name: str
    k: int
    published: float

    @property
    def family(self) -> str:
        return "pmed" if self.name.startswith("pmed") else self.name


def cells(data: Path) -> Iterator[Cell]:
    yield Cell("sf", 4, 7403.063811)
    for row in csv.DictReader((data / "sites.csv").read_text().splitlines()):
        name, k = row["instance"], int(row["k"])
        yield Cell(name, k, _MISPRINTS.get((name, k), float(row["value"])))
    yield Cell("million", 5, math.nan)


@cache
def load(data: Path, name: str) -> tuple[Floats, dict[str, Any]]:
    """The first argument of `solve`, and those that say what it is."""
    if name == "million":
        return distbb.generate("normal", m=1_000_000, n=3, seed=0), {"sites": "points"}
    if name == "sf":
        return distbb.read_points(data / _SAN_FRANCISCO, metric="precomputed"), {"metric": "precomputed"}
    if name.startswith("pmed"):
        return distbb.read_points(data / "pmed" / f"{name}.txt", metric="precomputed"), {
            "metric": "precomputed"
        }
    return distbb.read_points(data / "tsplib" / f"{name}.tsp"), {"sites": "points"}


def spopt_line(points: Floats, kind: dict[str, Any], k: int, limit: float, seconds: float) -> str:
    """Its time includes that of building its model."""
    import pulp
    from spopt.locate import PCenter

    began = time.perf_counter()
    matrix = points if "metric" in kind else np.linalg.norm(points[:, None] - points, axis=2)
    problem = PCenter.from_cost_matrix(matrix, k).problem
    problem.solve(pulp.HiGHS(msg=False, timeLimit=limit, threads=1))
    taken, is_proven = time.perf_counter() - began, problem.sol_status == pulp.LpSolutionOptimal
    value = f"{problem.objective.value():.8g}" if is_proven else "unfinished"
    return f"  spopt {value} in {taken:.2f} s, {taken / seconds:,.0f} times as long"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("patterns", nargs="*")
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--spopt", type=float, metavar="SECONDS")
    parser.add_argument("--seed", type=int, default=0)
    return parser.parse_args()


def is_chosen(cell: Cell, patterns: list[str]) -> bool:
    if not patterns:
        return cell.name not in ("u1817", "pcb3038")
    return any(fnmatch(cell.name, each) or fnmatch(f"{cell.name}:{cell.k}", each) for each in patterns)


def load_kernels() -> None:
    points = distbb.generate("uniform", m=400, n=3, seed=0)
    for n in (2, 3):
        distbb.solve(points[:, :n], 12, sites="points", workers=1)
    distbb.solve(np.linalg.norm(points[:, None] - points, axis=2), 12, metric="precomputed", workers=1)


def main() -> None:
    arguments, is_wrong = parse_arguments(), False
    results: dict[str, list[distbb.Result]] = defaultdict(list)
    load_kernels()
    print(
        f"{'cell':14}{'status':>11}{'cover':>12}{'bound':>12}{'gap':>8}{'over':>8}{'nodes':>8}{'seconds':>9}"
    )
    for cell in (cell for cell in cells(arguments.data) if is_chosen(cell, arguments.patterns)):
        points, kind = load(arguments.data, cell.name)
        limits = {"time_limit": arguments.time_limit, "workers": 1, "seed": arguments.seed}
        result = distbb.solve(points, cell.k, **limits, **kind)
        results[cell.family].append(result)
        is_wrong |= result.lower_bound > cell.published + _ROUNDING
        is_wrong |= not distbb.verify(points, result, sites=kind.get("sites"))
        line = (
            f"{f'{cell.name}:{cell.k}':14}{result.status:>11}{result.objective:12.7g}{result.lower_bound:12.7g}"
            f"{result.gap:8.2%}{result.objective / cell.published - 1:8.2%}{result.stats.nodes:8}"
            f"{result.stats.seconds:9.3f}"
        )
        if arguments.spopt and len(points) <= 1000:
            line += spopt_line(points, kind, cell.k, arguments.spopt, result.stats.seconds)
        print(line, flush=True)
    for family, found in results.items():
        seconds, proven = (
            [each.stats.seconds for each in found],
            sum(each.status == "optimal" for each in found),
        )
        print(
            f"{family}: {proven} of {len(found)} proven in {sum(seconds):.2f} s, at most {max(seconds):.2f}"
        )
    raise SystemExit(int(is_wrong))


if __name__ == "__main__":
    main()
