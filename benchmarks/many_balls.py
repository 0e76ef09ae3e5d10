"""Many points and many balls, beside furthest-first: one core each.

    python -m benchmarks.many_balls DATA [PATTERN...] [--time-limit SECONDS] [--workers N]

Each solve has a process of its own, whose peak memory includes the input, the interpreter and the kernels.
The exit code is 1 if distbb's cover is worse than the peer's.
"""

import argparse
import resource
import time
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import distbb
from benchmarks.many_points import in_new_process


class Case(NamedTuple):
    name: str
    points: Callable[[], Any]
    k: int
    seconds: float
    sites: str | None = None


def cases(data: Path) -> Iterator[Case]:
    for m, n, k, seconds in ((20_000, 128, 1000, 15), (20_000, 128, 100, 30), (50_000, 384, 1000, 60)):
        yield Case(f"embeddings:{m}x{n}:{k}", partial(embeddings, m, n), k, seconds, "points")
    yield Case("free-embeddings:20000x128:1000", partial(embeddings, 20_000, 128), 1000, 15)
    for m, k, seconds in ((10**5, 1000, 3), (10**5, 1000, 30), (10**6, 10_000, 3), (10**6, 10_000, 30)):
        yield Case(f"square:{m}:{k}:{seconds}s", partial(distbb.generate, "uniform", m=m, n=2), k, seconds)
    yield Case("square:1000000:100", partial(distbb.generate, "uniform", m=10**6, n=2), 100, 30)
    yield Case("sites:100000:1000", partial(distbb.generate, "uniform", m=10**5, n=2), 1000, 30, "points")
    yield Case("birch1:1000", partial(distbb.read_points, data / "sipu/birch1.data.gz"), 1000, 30)
    yield Case("normal:100000x3:1000", partial(distbb.generate, "normal", m=10**5, n=3), 1000, 30)


def embeddings(m: int, n: int) -> Any:
    """Unit vectors in single precision: 50 overlapping groups in 8 dimensions, bent into n and blurred."""
    random = np.random.default_rng(0)
    groups = 1.5 * random.normal(size=(50, 8))
    latent = groups[random.integers(len(groups), size=m)] + random.normal(size=(m, 8))
    bent = np.tanh(latent @ random.normal(size=(8, n)) / 4)
    bent += random.normal(scale=0.02, size=bent.shape)
    return (bent / np.linalg.norm(bent, axis=1)[:, None]).astype(np.float32)


def furthest_first(case: Case) -> tuple[float, float]:
    """Its radius and its seconds, with one product of a matrix and a vector for each ball."""
    from threadpoolctl import threadpool_limits

    points, began = case.points(), time.perf_counter()
    axes = np.ascontiguousarray((points - points.mean(axis=0)).T)
    halves, least, furthest = np.square(axes).sum(axis=0) / 2, np.full(len(points), np.inf, axes.dtype), 0
    with threadpool_limits(1):
        for _ in range(case.k):
            furthest = np.minimum(
                least, halves - axes[:, furthest] @ axes + halves[furthest], out=least
            ).argmax()
    return float(np.sqrt(2 * least[furthest])), time.perf_counter() - began


def solve(case: Case, workers: int) -> tuple[float, float, int, float, float]:
    """The cover, the bound, the balls, the seconds, and the peak memory in GB."""
    points = case.points()
    distbb.solve(points[:300], 20, sites=case.sites, time_limit=0.2, workers=1)  # loads the kernels
    began = time.perf_counter()
    result = distbb.solve(points, case.k, sites=case.sites, time_limit=case.seconds, workers=workers)
    seconds, memory = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    return result.objective, result.lower_bound, len(result.radii), seconds, memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"])
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--workers", type=int, default=1)
    arguments, has_lost = parser.parse_args(), False
    print(
        f"{'':32}{'peer':>10}{'its s':>7}{'cover':>10}{'of peer':>8}{'gap':>7}{'balls':>7}{'s':>6}{'GB':>6}"
    )
    for case in cases(arguments.data):
        if any(fnmatch(case.name, pattern) for pattern in arguments.patterns):
            peer, peer_seconds = in_new_process(furthest_first, case)
            timed = case._replace(seconds=arguments.time_limit or case.seconds)
            cover, bound, balls, seconds, memory = in_new_process(solve, timed, arguments.workers)
            has_lost |= cover > peer and timed.seconds > peer_seconds
            print(
                f"{case.name:32}{peer:10.4g}{peer_seconds:7.1f}{cover:10.4g}{cover / peer:8.3f}"
                f"{1 - bound / cover:7.1%}{balls:7}{seconds:6.1f}{memory:6.2f}",
                flush=True,
            )
    raise SystemExit(has_lost)


if __name__ == "__main__":
    main()
