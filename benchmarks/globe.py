"""Great circles against the same points projected into a plane, and proofs on public files of places.

python -m benchmarks.globe regions
python -m benchmarks.globe proofs --data FOLDER    # airports.csv, earthquakes.geojson and *walmart*.csv
python -m benchmarks.globe gaps --data FOLDER
python -m benchmarks.globe fewest --data FOLDER
"""

import argparse
import math
import time
from pathlib import Path
from typing import Any

import numpy as np
import pyproj

import distbb
from distbb.model.arrays import Floats

FILES = {"airports": "airports.csv", "stores": "*walmart*.csv", "earthquakes": "earthquakes.geojson"}
CASES = {
    "proofs": {"airports": (10, 20), "stores": (10, 20), "earthquakes": (1, 2, 10, 50, 200)},
    "gaps": {"airports": (50, 100), "stores": (50, 100)},
}
REGIONS = [
    (300, 5),
    (300, 30),
    (3000, 3),
    (3000, 10),
    (1000, 100),
    (100_000, 4),
    (1_000_000, 1),
    (1_000_000, 3),
]


def timed(points: Floats, k: int, **settings: Any) -> tuple[distbb.Result, float]:
    began = time.perf_counter()
    result = distbb.solve(points, k, workers=1, **settings)
    return result, time.perf_counter() - began


def region(m: int, seed: int) -> Floats:
    """Towns of uneven sizes, over some 700 km."""
    random = np.random.default_rng(seed)
    towns = random.uniform((47, 6), (54, 15), (40, 2))
    return towns[(40 * random.random(m) ** 2).astype(int)] + random.normal(0, 0.25, (m, 2))


def regions(seeds: int) -> None:
    """One search may be far luckier than another, so each row is a geometric mean."""
    projection = pyproj.Proj(proj="aeqd", lat_0=50.5, lon_0=10.5, R=6_371_008.8, units="km")
    for m, k in REGIONS:
        seconds = []
        for seed in range(seeds):
            places = region(m, seed)
            flat = np.column_stack(projection(places[:, 1], places[:, 0]))
            (globe, on_globe), (plane, in_plane) = timed(places, k, metric="great-circle"), timed(flat, k)
            assert math.isclose(globe.objective, plane.objective, rel_tol=3e-3)
            seconds.append((on_globe, in_plane))
        on_globe, in_plane = np.exp(np.log(seconds).mean(axis=0))
        times = f"globe {on_globe:.3f} s, plane {in_plane:.3f} s, ratio {on_globe / in_plane:.2f}"
        print(f"m = {m:>9,}, k = {k:>3}: {times}", flush=True)


def public_files(study: str, data: Path, time_limit: float) -> None:
    gap = 0.01 if study == "gaps" else 1e-6
    for name, ks in CASES[study].items():
        places = distbb.read_points(next(data.glob(FILES[name])), metric="great-circle")
        for k in ks:
            result, seconds = timed(places, k, metric="great-circle", gap=gap, time_limit=time_limit)
            found = f"{result.objective:.4f} km, gap {result.gap:.2%}, {result.status}"
            print(f"{name}, k = {k}: {found} in {seconds:.2f} s ({result.stats.method})", flush=True)


def fewest_circles(data: Path, time_limit: float) -> None:
    places = distbb.read_points(next(data.glob(FILES["stores"])), metric="great-circle")
    found = distbb.fewest(places, "50mi", metric="great-circle", time_limit=time_limit, workers=1)
    between = f"{found.k_lower_bound} to {found.k} circles, {found.status}"
    print(f"stores, 50 miles: {between} in {found.result.stats.seconds:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("study", choices=["regions", *CASES, "fewest"])
    parser.add_argument("--data", type=Path, default=Path())
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    for metric in ("euclidean", "great-circle"):  # loads the kernels
        for warm_k, method in ((1, "auto"), (4, "auto"), (12, "tree"), (12, "cover")):
            timed(
                region(600, 0), warm_k, metric=metric, strategy=distbb.Strategy(method=method), time_limit=2
            )
    if arguments.study == "regions":
        regions(arguments.seeds)
    elif arguments.study == "fewest":
        fewest_circles(arguments.data, arguments.time_limit)
    else:
        public_files(arguments.study, arguments.data, arguments.time_limit)
