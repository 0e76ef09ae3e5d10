"""The frontier's bytes a node, and what it costs to keep nine tenths of it on disk.

python -m benchmarks.frontier FOLDER [--nodes N]

FOLDER holds CSV files of points, with the number of balls in their names, as in k2-n50-m100.csv.
"""

import argparse
import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import psutil

import distbb
from distbb.model.options import Memory, Strategy, Traversal
from distbb.model.result import Progress, Stats

MEBIBYTE = 2**20


@dataclass(frozen=True)
class Measurement:
    stats: Stats
    processor_seconds: float
    resident: list[float]  # MiB, at each quarter of the search


def print_bytes_a_node(folder: Path) -> None:
    print(f"{'file':28}{'traversal':10}{'open nodes':>11}{'bytes a node':>14}")
    for path in sorted(folder.glob("*k[0-9]*.csv")):
        points, k = np.loadtxt(path, delimiter=","), int(re.findall(r"k(\d+)", path.name)[0])
        for traversal in ("dive", "best"):
            strategy = Strategy(traversal=traversal)
            stats = distbb.solve(points, k, strategy=strategy, node_limit=20_000, workers=1).stats
            each = stats.peak_frontier_bytes / stats.max_open_nodes
            print(f"{path.stem:28}{traversal:10}{stats.max_open_nodes:11,}{each:14.0f}", flush=True)


def measure(traversal: Traversal, nodes: int, limit: int | None) -> Measurement:
    """The points are on a sphere, so that few nodes are cut and the frontier only grows."""
    points, strategy = np.random.default_rng(0).normal(size=(100, 25)), Strategy(traversal=traversal)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    distbb.solve(points, 3, strategy=strategy, node_limit=10_000, workers=1)  # loads the kernels
    process, resident = psutil.Process(), [0.0] * 4

    def note(progress: Progress) -> None:
        quarter = min(4 * progress.nodes // nodes, 3)
        resident[quarter] = max(resident[quarter], process.memory_info().rss / MEBIBYTE)

    began, memory = time.process_time(), Memory(limit=limit)
    result = distbb.solve(
        points, 3, strategy=strategy, memory=memory, node_limit=nodes, workers=1, progress=note
    )
    return Measurement(result.stats, time.process_time() - began, resident)


def measure_in_new_process(traversal: Traversal, nodes: int, limit: int | None) -> Measurement:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        run = pool.submit(measure, traversal, nodes, limit).result()
    print(
        f"{traversal}, {f'limit {limit / MEBIBYTE:.1f} MiB' if limit else 'no limit'}: "
        f"{run.stats.seconds:.1f} s ({run.processor_seconds:.1f} s of processor), "
        f"{run.stats.max_open_nodes:,} open nodes, {run.stats.spilled_nodes:,} spilled, "
        f"{run.stats.peak_frontier_bytes / MEBIBYTE:.1f} MiB in memory; "
        f"resident MiB by quarter: {' '.join(f'{size:.0f}' for size in run.resident)}",
        flush=True,
    )
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--nodes", type=int, default=1_000_000)
    parser.add_argument("--traversals", nargs="+", default=["best", "breadth"])
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")
    print_bytes_a_node(arguments.folder)
    for traversal in arguments.traversals:
        free = measure_in_new_process(traversal, arguments.nodes, None)
        held = measure_in_new_process(traversal, arguments.nodes, free.stats.peak_frontier_bytes // 10)
        time_cost = held.stats.seconds / free.stats.seconds - 1
        processor_cost = held.processor_seconds / free.processor_seconds - 1
        print(f"{traversal}: spilling costs {time_cost:+.0%} in time, {processor_cost:+.0%} in CPU time")


if __name__ == "__main__":
    main()
