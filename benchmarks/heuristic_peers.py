"""How far the radii of KMeans and of furthest-first are above known optima.

    python -m benchmarks.heuristic_peers DATA [PATTERN...]

Each is measured at its own centres, and again with the smallest ball around each of its clusters.
"""

import argparse
from pathlib import Path

import numpy as np
from sklearn.cluster import KMeans

import distbb
from benchmarks import known_optima
from distbb.model.arrays import Floats


def k_means(points: Floats, k: int) -> Floats:
    return KMeans(k, n_init=10, random_state=0).fit(points).cluster_centers_


def furthest_first(points: Floats, k: int) -> Floats:
    picked, nearest = [0], np.full(len(points), np.inf)
    while len(picked) < k:
        nearest = np.minimum(nearest, np.linalg.norm(points - points[picked[-1]], axis=1))
        picked.append(int(nearest.argmax()))
    return points[picked]


def excesses(problem: known_optima.Known, points: Floats, centers: Floats) -> list[float]:
    distances = np.stack([np.linalg.norm(points - center, axis=1) for center in centers])
    labels = distances.argmin(axis=0)
    own = [distances[label, labels == label].max() for label in np.unique(labels)]
    centered = [distbb.enclosing_ball(points[labels == label]).radius for label in np.unique(labels)]
    value = max if problem.objective == "max" else sum
    return [value(radii) / problem.optimum - 1 for radii in (own, centered)]


def print_row(name: str, shares: Floats) -> None:
    print(f"{name:40}" + "".join(f"{share:16.1%}" for share in shares), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"])
    arguments = parser.parse_args()
    rows: dict[str, list[Floats]] = {}
    print(f"{'':40}" + "".join(f"{name:>16}" for name in ("KMeans", "centred", "furthest-first", "centred")))
    for problem in known_optima.matching(arguments.data, arguments.patterns):
        if problem.k > 1:
            points = problem.points()
            row = np.ravel(
                [excesses(problem, points, peer(points, problem.k)) for peer in (k_means, furthest_first)]
            )
            rows.setdefault(problem.objective, []).append(row)
            print_row(str(problem), row)
    for objective, table in rows.items():
        for summary in (np.min, np.median, np.max):
            print_row(f"{objective}, {len(table)} problems: {summary.__name__}", summary(table, axis=0))


if __name__ == "__main__":
    main()
