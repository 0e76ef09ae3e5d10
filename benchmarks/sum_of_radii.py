"""The sum of radii at large k, on tables that DATA/large-k.csv does not list.

    python -m benchmarks.sum_of_radii DATA [PATTERN...] [--time-limit 10] [--method auto tree]

A PATTERN such as 'pr439:50' or '*:100' chooses cells by NAME:K. The default is every table, of 200 to 600
rows each, at k = 10, 30, 50 and 100. The exit code is 1 if one method's bound exceeds another's cover.
"""

import argparse
import statistics
from collections.abc import Callable
from fnmatch import fnmatch
from functools import partial
from itertools import product
from pathlib import Path

from sklearn.datasets import load_breast_cancer, load_diabetes

import distbb
from distbb.model.arrays import Floats

COUNTS = (10, 30, 50, 100)
MAPS = ("kroA200", "pr264", "lin318", "pr439", "d493", "rat575")


def standardized(table: Floats) -> Floats:
    return (table - table.mean(axis=0)) / table.std(axis=0)


def tables(data: Path) -> dict[str, Callable[[], Floats]]:
    return {
        **{name: partial(distbb.read_points, data / f"tsplib/{name}.tsp") for name in MAPS},
        "R15": partial(distbb.read_points, data / "arff/R15.arff", columns="1-2"),
        "thyroid": partial(distbb.read_points, data / "arff/thy.arff"),
        "diabetes": lambda: load_diabetes().data,
        "cancer": lambda: load_breast_cancer().data,
        "cancer-scaled": lambda: standardized(load_breast_cancer().data),
        "cube": partial(distbb.generate, "uniform", m=500, n=3),
        "normal-20": partial(distbb.generate, "normal", m=400, n=20),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"])
    parser.add_argument("--time-limit", type=float, default=10.0)
    parser.add_argument("--method", nargs="+", default=["auto", "tree"])
    arguments = parser.parse_args()
    solve = partial(distbb.solve, objective="sum", time_limit=arguments.time_limit, workers=1)
    solve(distbb.generate("uniform", m=50, n=3), 9, strategy=distbb.Strategy(method="cover"))  # loads kernels
    gaps: dict[str, list[float]] = {method: [] for method in arguments.method}
    is_wrong = False
    print(f"{'':18}" + "".join(f"{method:>13}{'gap':>8}{'seconds':>8}" for method in gaps))
    for (name, points), k in product(tables(arguments.data).items(), COUNTS):
        if not any(fnmatch(f"{name}:{k}", pattern) for pattern in arguments.patterns):
            continue
        results = [solve(points(), k, strategy=distbb.Strategy(method=method)) for method in gaps]
        for found, result in zip(gaps.values(), results, strict=True):
            found.append(0.0 if result.status == "optimal" else result.gap)
        agrees = max(each.lower_bound for each in results) <= min(each.objective for each in results)
        is_wrong |= not agrees
        figures = (f"{each.objective:13.7g}{each.gap:8.2%}{each.stats.seconds:8.2f}" for each in results)
        print(f"{f'{name}:{k}':18}{''.join(figures)}{'' if agrees else '  WRONG'}", flush=True)
    for method, found in gaps.items():
        print(
            f"{method}: proved {found.count(0)} of {len(found)}, with a median gap of "
            f"{statistics.median(found):.2%} and a worst of {max(found):.2%}"
        )
    raise SystemExit(is_wrong)


if __name__ == "__main__":
    main()
