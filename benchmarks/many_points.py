"""Proofs on up to ten million points, beside one start of scikit-learn's KMeans: one core each.

    python -m benchmarks.many_points [--seeds 3]

Each solve has a process of its own. Its peak memory includes the input, the interpreter and the kernels.
"""

import argparse
import multiprocessing
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from statistics import median
from typing import Any

import distbb

CASES: list[tuple[int, dict[str, Any]]] = [
    (3, {"kind": "normal", "m": 100_000, "n": 3}),
    (3, {"kind": "normal", "m": 1_000_000, "n": 3}),
    (3, {"kind": "normal", "m": 10_000_000, "n": 3}),
    (5, {"kind": "normal", "m": 1_000_000, "n": 3}),
    (5, {"kind": "uniform", "m": 1_000_000, "n": 2}),
    (10, {"kind": "balls", "m": 10_000, "n": 1000, "k": 10}),
]


def prove(k: int, recipe: dict[str, Any], seed: int) -> tuple[float, float]:
    """The seconds, and the peak memory as a multiple of the input."""
    distbb.solve(distbb.generate("normal", m=30_000, n=3), 8, time_limit=0.5, workers=1)  # loads the kernels
    points = distbb.generate(**recipe, seed=seed)
    began = time.perf_counter()
    result = distbb.solve(points, k, time_limit=120, workers=1)
    if result.status != "optimal":
        raise RuntimeError(f"{recipe} ended with a gap of {result.gap:.2%}")
    return time.perf_counter() - began, 1024 * resource.getrusage(
        resource.RUSAGE_SELF
    ).ru_maxrss / points.nbytes


def fit_k_means(k: int, recipe: dict[str, Any]) -> float:
    from sklearn.cluster import KMeans  # not in the processes whose memory is measured
    from threadpoolctl import threadpool_limits

    points = distbb.generate(**recipe)
    with threadpool_limits(1):
        began = time.perf_counter()
        KMeans(k, n_init=1, random_state=0).fit(points)
        return time.perf_counter() - began


def in_new_process(function: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seeds", type=int, default=3)
    seeds = range(parser.parse_args().seeds)
    print(f"{'':8}{'m':>11}{'n':>6}{'k':>4}{'median s':>10}{'most s':>8}{'of KMeans':>11}{'memory':>8}")
    for k, recipe in CASES:
        seconds, memory = zip(*(in_new_process(prove, k, recipe, seed) for seed in seeds), strict=True)
        ratio = median(seconds) / in_new_process(fit_k_means, k, recipe)
        print(
            f"{recipe['kind']:8}{recipe['m']:11,}{recipe['n']:6}{k:4}"
            f"{median(seconds):10.2f}{max(seconds):8.2f}{ratio:11.2f}{max(memory):8.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
