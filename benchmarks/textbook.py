"""distbb beside the textbook branch and bound in C++: one core, gap 1e-3.

    python -m benchmarks.textbook FILE... [--seed S] [--patience 1000]

Each FILE is a cell of the thesis's grid, named as in k2-n25-m500-r7-c1.csv. With --seed, fresh points are
generated for that cell instead. The textbook is stopped once it has taken --patience times as long as
distbb; its ratio is then a lower bound, marked ">".
"""

import argparse
import time
from pathlib import Path
from statistics import geometric_mean, median

import distbb
from benchmarks import cpp_textbook
from benchmarks.data import cell, drawn
from distbb.model.arrays import Floats

GAP = 1e-3
REPEATS = 3


def instance(path: Path, seed: int | None) -> tuple[Floats, int]:
    return distbb.read_points(path) if seed is None else drawn(path.name, seed), cell(path.name)["k"]


def timed_solve(points: Floats, k: int) -> tuple[distbb.Result, float]:
    """The median of a few, which leaves out the loading of the kernels."""
    seconds = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        result = distbb.solve(points, k, gap=GAP, workers=1)
        seconds.append(time.perf_counter() - began)
    return result, median(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seed", type=int)
    parser.add_argument("--patience", type=float, default=1000)
    arguments = parser.parse_args()
    ratios, all_finished = [], True
    print(f"{'':22}{'distbb s':>9}{'nodes':>10}{'textbook s':>12}{'nodes':>12}{'ratio':>8}")
    with cpp_textbook.compiled() as textbook:
        for path in arguments.files:
            points, k = instance(path, arguments.seed)
            ours, seconds = timed_solve(points, k)
            theirs = textbook(points, k, "max", arguments.patience * seconds)
            if theirs.objective < ours.lower_bound * (1 - 1e-8):
                raise SystemExit(f"{path.stem}: the textbook's {theirs.objective} is under distbb's bound")
            ratios.append(theirs.seconds / seconds)
            all_finished &= theirs.finished
            ratio = f"{'' if theirs.finished else '>'}{ratios[-1]:.0f}"
            print(
                f"{path.stem:22}{seconds:9.3f}{ours.stats.nodes:10,}"
                f"{theirs.seconds:12.1f}{theirs.nodes:12,}{ratio:>8}",
                flush=True,
            )
    print(
        f"geometric mean {'' if all_finished else '>'}{geometric_mean(ratios):.0f}, least {min(ratios):.0f}"
    )


if __name__ == "__main__":
    main()
