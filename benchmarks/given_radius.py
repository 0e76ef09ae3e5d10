"""`fewest` and `most` beside the greedy choice among the points, on one core.

    python -m benchmarks.given_radius DATA [published] [places] [stores] [half] [--only NewYork:50 ...]

`published` is people by census block against the best known covers. `places` are 100,000 uniform in 30-50 N
and 75-120 W; with `--scale 10` there are ten times the places, balls and seconds, at a radius that keeps
the places in a ball the same. `stores` are Walmart's, and `half` leaves out half of 2,000 points in a
square.
"""

import argparse
import csv
import heapq
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

import distbb
from distbb.model.arrays import Floats
from distbb.model.lengths import earth_radius
from distbb.spaces.sphere.coordinates import unit_vectors

GLOBE: dict[str, Any] = {"metric": "great-circle", "workers": 1}


def greedy(places: Floats, km: float, k: int | None, weights: Floats | None = None) -> str:
    """Again and again, the ball around a place that adds most. Without `k`, until all are covered."""
    began, vectors, chord = time.perf_counter(), unit_vectors(places), 2 * np.sin(km / earth_radius("km") / 2)
    tree, left = KDTree(vectors), np.ones(len(places)) if weights is None else weights.copy()
    bounds = tree.query_ball_point(vectors, chord, return_length=True) * left.max()
    heap, total, count = sorted(zip((-bounds).tolist(), range(len(places)), strict=True)), left.sum(), 0
    while count != k and heap[0][0]:
        known, place = heap[0]
        near = tree.query_ball_point(vectors[place], chord)
        if (gain := left[near].sum()) >= -known:
            left[near], gain, count = 0.0, 0.0, count + 1
        heapq.heapreplace(heap, (-gain, place))
    return f"greedy {total - left.sum() if k else count:,.0f} in {time.perf_counter() - began:.1f} s"


def tell(name: str, found: distbb.Fewest | distbb.Most, *more: str) -> None:
    (low, high), stats = found.result.history[-1].bracket or (0, 0), found.result.stats
    print(
        f"{name:22}{low:11,.0f} to {high:9,.0f}  gap {found.gap:6.2%}{stats.seconds:6.1f} s"
        f"{stats.peak_rss_bytes / 2**20:6.0f} MB",
        *more,
        sep="  ",
        flush=True,
    )


def published(asked: argparse.Namespace) -> None:
    for row in csv.DictReader((asked.data / "most/published.csv").read_text().splitlines()):
        name, k, km = f"{row['instance']}:{row['k']}", int(row["k"]), float(row["radius_m"]) / 1000
        if not asked.only or name in asked.only:
            table = np.loadtxt(asked.data / f"most/{row['instance']}.csv", delimiter=",", skiprows=1)
            blocks, people = table[:, :2], table[:, 2]
            found = distbb.most(
                blocks, k, km, sites="points", weights=people, time_limit=asked.time_limit, **GLOBE
            )
            short = 1 - found.covered / float(row["best_known"])
            tell(name, found, f"{short:.3%} short", greedy(blocks, km, k, people))


def places(asked: argparse.Namespace) -> None:
    scale = asked.scale
    rows, km = np.random.default_rng(0).uniform((30, -120), (50, -75), (100_000 * scale, 2)), 50 / scale**0.5
    found = distbb.fewest(rows, km, sites="points", time_limit=5 * scale, **GLOBE)
    tell("fewest, on sites", found, *([greedy(rows, km, None)] if scale == 1 else []))
    most = distbb.most(rows, 100 * scale, 2 * km, time_limit=10 * scale, **GLOBE)
    tell("most, free", most, *([greedy(rows, 2 * km, 100)] if scale == 1 else []))


def stores(asked: argparse.Namespace) -> None:
    path = asked.data / "globe/1962_2006_walmart_store_openings.csv"
    rows, km = distbb.read_points(path, metric="great-circle"), 150 * 1.609344
    for k in (5, 10, 15, 23):
        tell(f"stores, k={k}", distbb.most(rows, k, km, time_limit=2, **GLOBE), greedy(rows, km, k))


def half(asked: argparse.Namespace) -> None:
    points = np.random.default_rng(0).random((2000, 2))
    result = distbb.solve(points, 2, outliers=0.5, time_limit=60, workers=1)
    print(f"half left out: {result.objective:.6f}, {result.status} in {result.stats.seconds:.1f} s")
    tell("most of half", distbb.most(points, 2, 0.27, time_limit=60, workers=1))


def main() -> None:
    studies = {study.__name__: study for study in (published, places, stores, half)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("studies", nargs="*", default=list(studies))
    parser.add_argument("--only", nargs="+")
    parser.add_argument("--scale", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=60.0, help="of each published case")
    asked = parser.parse_args()
    few = np.random.default_rng(0).uniform(0, 10, (150, 2))
    for sites in (None, "points"):  # loads kernels
        distbb.most(few, 10, 120, sites=sites, gap=0.01, **GLOBE)
        distbb.fewest(few, 50, sites=sites, **GLOBE)
    for name in asked.studies:
        studies[name](asked)


if __name__ == "__main__":
    main()
