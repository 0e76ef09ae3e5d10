"""Searches that end with a gap, beside the plainest heuristic for each.

    python -m benchmarks.plain_peers DATA [PATTERN...] [--time-limit SECONDS]

The `flat:` cases have few balls in many dimensions, and their peer is furthest-first, re-centred. The `sum:`
cases have many balls, and their peer is one ball with k - 1 lone points. The exit code is 1 if distbb's cover
is worse than the peer's.
"""

import argparse
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import distbb
from benchmarks.heuristic_peers import furthest_first
from distbb.model.arrays import Floats


class Case(NamedTuple):
    name: str
    points: Callable[[], Floats]
    k: int
    options: dict[str, Any]


def cases(data: Path) -> Iterator[Case]:
    overlapping = partial(distbb.generate, "thesis", k=2, n=100, m=1000, radius_type=4, cluster_type=1)
    normal = partial(distbb.generate, "normal", m=1000, n=100)
    for name, points, k in (("thesis", overlapping, 2), ("normal", normal, 3), ("normal", normal, 10)):
        yield Case(f"flat:{name}:{k}", points, k, {"time_limit": 10})
    wines = partial(distbb.read_points, data / "uci/winequality-red.csv", columns="1-11")
    holes = partial(distbb.read_points, data / "tsplib/u1817.tsp")
    options = {"objective": "sum", "time_limit": 30}
    for name, points, k in (
        ("winequality-red", wines, 1000),
        ("u1817", holes, 400),
        ("u1817", holes, 1000),
        ("square", partial(distbb.generate, "uniform", m=2000, n=2), 1000),
        ("square", partial(distbb.generate, "uniform", m=20_000, n=2), 10_000),
        ("hypercube", partial(distbb.generate, "uniform", m=5000, n=4), 200),
        ("normal", partial(distbb.generate, "normal", m=3000, n=50), 1200),
    ):
        yield Case(f"sum:{name}:{k}", points, k, options)
    yield Case("sum:winequality-red-sites:1000", wines, 1000, {**options, "sites": "points"})


def recentered_furthest_first(points: Floats, k: int) -> float:
    labels = np.argmin(
        [np.linalg.norm(points - center, axis=1) for center in furthest_first(points, k)], axis=0
    )
    return max(distbb.enclosing_ball(points[labels == label]).radius for label in np.unique(labels))


def ball_with_lone_points(points: Floats, k: int) -> float:
    """From the median, the ball is fitted to its nearest points until it shrinks no more."""
    center, radius = np.median(points, axis=0), np.inf
    while True:
        ball = distbb.enclosing_ball(points[np.argsort(np.linalg.norm(points - center, axis=1))[: 1 - k]])
        if ball.radius >= radius:
            return radius
        center, radius = ball.center, ball.radius


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"])
    parser.add_argument("--time-limit", type=float)
    arguments, has_lost = parser.parse_args(), False
    for objective in ("max", "sum"):  # loads the kernels
        distbb.solve(distbb.generate("normal", m=200, n=20), 30, objective=objective, time_limit=1, workers=1)
    print(f"{'':32}{'peer':>11}{'cover':>11}{'bound':>11}{'gap':>8}{'seconds':>8}{'to 10%':>8}")
    for name, make_points, k, options in cases(arguments.data):
        if not any(fnmatch(name, pattern) for pattern in arguments.patterns):
            continue
        points, limit = make_points(), arguments.time_limit or options["time_limit"]
        peer = (ball_with_lone_points if name.startswith("sum") else recentered_furthest_first)(points, k)
        result = distbb.solve(points, k, workers=1, **{**options, "time_limit": limit})
        near = (at.seconds for at in result.history if at.lower_bound >= 0.9 * at.objective)
        has_lost |= result.objective > peer
        print(
            f"{name:32}{peer:11.6g}{result.objective:11.6g}{result.lower_bound:11.6g}{result.gap:8.2%}"
            f"{result.stats.seconds:8.1f}{next(near, np.inf):8.1f}",
            flush=True,
        )
    raise SystemExit(has_lost)


if __name__ == "__main__":
    main()
