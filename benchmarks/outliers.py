"""Points left out, and the most that k balls cover, on one core.

    python -m benchmarks.outliers DATA [small] [city] [strays] [stores] [--time-limit 60]

`small` is nine cases of known radius, `city` is San Francisco against spopt if that is installed, `strays` is
100,000 points in five groups, and `stores` is the Walmart stores. The exit code is 1 if an answer is wrong.
"""

import argparse
import csv
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

import distbb
from distbb.model.arrays import Floats

SMALL = [  # file, columns, k, outliers, and the radius that set covering with HiGHS gives
    ("tsplib/berlin52.tsp", None, 3, 5, 352.918199),
    ("tsplib/berlin52.tsp", None, 10, 5, 148.092032),
    ("uci/iris.data", "1-4", 3, 7, 1.12471302),
    ("uci/iris.data", "1-4", 10, 7, 0.559016994),
    ("uci/wine.data", "2-14", 5, 9, 98.599205),
    ("uci/glass.data", "2-10", 10, 10, 1.42855229),
    ("tsplib/kroA200.tsp", None, 20, 10, 292.461646),
    ("tsplib/pr439.tsp", None, 10, 22, 1298.78676),
    ("tsplib/pr439.tsp", None, 50, 22, 377.905411),
]
CITY = "spopt/SF_network_distance_candidateStore_16_censusTract_205_new.csv"
CITY_COVERED = 875247


def timed_solve(
    name: str, points: Floats, k: int, outliers: float, limit: float, **options: Any
) -> distbb.Result:
    result = distbb.solve(points, k, outliers=outliers, time_limit=limit, workers=1, **options)
    assert distbb.verify(points, result)
    print(
        f"{name:22} k={k:<3} z={result.outliers:<5g}{result.objective:13.9g}  gap {result.gap:6.2%}"
        f"{result.stats.nodes:7} nodes{result.stats.seconds:7.2f} s",
        flush=True,
    )
    return result


def small(data: Path, limit: float) -> bool:
    seconds, is_right = 0.0, True
    for file, columns, k, outliers, radius in SMALL:
        result = timed_solve(file, distbb.read_points(data / file, columns=columns), k, outliers, limit)
        seconds += result.stats.seconds
        is_right &= result.lower_bound * (1 - 1e-8) <= radius <= result.objective * (1 + 1e-8)
    print(f"together {seconds:.2f} s")
    return is_right


def city(data: Path, limit: float) -> bool:
    with (data / CITY).open() as file:
        rows = list(csv.DictReader(file))
    tracts, stores = (
        np.unique([row[name] for row in rows], return_inverse=True)[1] for name in ("DestinationName", "name")
    )
    matrix, people = np.zeros((tracts.max() + 1, stores.max() + 1)), np.zeros(tracts.max() + 1)
    matrix[tracts, stores], people[tracts] = (
        [float(row[name]) for row in rows] for name in ("distance", "demand")
    )
    solve = partial(
        distbb.most, matrix, 4, 5000, metric="precomputed", weights=people, time_limit=limit, workers=1
    )
    covered, seconds = best_of_five(lambda: solve().covered)
    print(f"San Francisco: {covered:.0f} people, {solve().status}, in {1000 * seconds:.1f} ms")
    if find_spec("spopt"):
        theirs, slow = best_of_five(partial(by_spopt, matrix, people))
        print(f"spopt: {theirs:.0f} in {1000 * slow:.1f} ms, {slow / seconds:.1f} times as long")
    return covered == CITY_COVERED


def by_spopt(matrix: Floats, people: Floats) -> float:
    import pulp
    from spopt.locate import MCLP

    model = MCLP.from_cost_matrix(matrix, people, service_radius=5000, p_facilities=4)
    return float(model.solve(pulp.PULP_CBC_CMD(msg=False)).problem.objective.value())


def best_of_five(run: Callable[[], float]) -> tuple[float, float]:
    times = []
    for _ in range(5):
        began, value = time.perf_counter(), run()
        times.append(time.perf_counter() - began)
    return value, min(times)


def strays(data: Path, limit: float) -> bool:
    """Normal groups, of which the outliers may trim the rims, and groups that fill balls evenly."""
    random = np.random.default_rng(0)
    for kind in ("normal", "even"):
        offsets = random.normal(size=(100_000, 3))
        if kind == "even":
            offsets *= (3 * random.random(100_000) ** (1 / 3) / np.linalg.norm(offsets, axis=1))[:, None]
        middles = 30.0 * np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]])
        points = np.vstack([middles[np.arange(100_000) % 5] + offsets, random.uniform(-30, 60, (50, 3))])
        timed_solve(f"{kind} groups", random.permutation(points), 5, 50, limit)
    return True


def stores(data: Path, limit: float) -> bool:
    places = distbb.read_points(data / "globe/1962_2006_walmart_store_openings.csv", metric="great-circle")
    timed_solve("Walmart", places, 20, 0.05, limit, metric="great-circle")
    return True


def main() -> None:
    studies = {study.__name__: study for study in (small, city, strays, stores)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("studies", nargs="*", default=list(studies))
    parser.add_argument("--time-limit", type=float, default=60.0)
    arguments = parser.parse_args()
    for n, metric in (
        (2, "euclidean"),
        (4, "euclidean"),
        (13, "euclidean"),
        (2, "great-circle"),
    ):  # loads kernels
        options: dict[str, Any] = {"metric": metric, "outliers": 4, "node_limit": 5, "workers": 1}
        distbb.solve(distbb.generate("uniform", m=90, n=n), 8, **options)
    answers = [studies[name](arguments.data, arguments.time_limit) for name in arguments.studies]
    raise SystemExit(not all(answers))


if __name__ == "__main__":
    main()
