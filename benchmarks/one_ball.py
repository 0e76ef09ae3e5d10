"""The smallest ball around normal points, beside the package miniball.

python -m benchmarks.one_ball
"""

import math
import timeit
from functools import partial

import miniball
import numpy as np

import distbb

SIZES = [(1000, 2), (10_000, 3), (300, 6), (100, 10)]


def main() -> None:
    print(f"{'m':>7}{'n':>4}{'distbb ms':>11}{'miniball ms':>13}{'ratio':>8}")
    for m, n in SIZES:
        points = distbb.generate("normal", m=m, n=n)
        ours = min(timeit.repeat(partial(distbb.solve, points, 1), number=1, repeat=5))
        began = timeit.default_timer()
        _, squared_radius = miniball.get_bounding_ball(points, rng=np.random.default_rng(0))
        theirs = timeit.default_timer() - began
        if not math.isclose(distbb.solve(points, 1).objective ** 2, squared_radius, rel_tol=1e-6):
            raise SystemExit(f"the radii differ at m={m}, n={n}")
        print(f"{m:7,}{n:4}{1e3 * ours:11.2f}{1e3 * theirs:13.0f}{theirs / ours:8.0f}", flush=True)


if __name__ == "__main__":
    main()
