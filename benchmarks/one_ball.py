"""The smallest ball around normal points, beside cyminiball, which wraps Gärtner's Miniball in C++.

    python -m benchmarks.one_ball

The ratio is cyminiball's time over that of enclosing_ball. benchmarks/README.md says how to install it.
"""

import math
import timeit
from collections.abc import Callable
from functools import partial

import cyminiball

import distbb

SIZES = [(1000, 2), (10_000, 3), (1_000_000, 3), (300, 6), (100, 10), (10_000, 10), (1000, 20), (1000, 30)]


def milliseconds(call: Callable[[], object]) -> float:
    return 1e3 * min(timeit.repeat(call, number=1, repeat=5))


def main() -> None:
    print(f"{'m':>10}{'n':>4}{'solve ms':>10}{'enclosing_ball ms':>19}{'cyminiball ms':>15}{'ratio':>11}")
    for m, n in SIZES:
        points = distbb.generate("normal", m=m, n=n)
        _, squared_radius = cyminiball.compute(points)
        if not math.isclose(distbb.solve(points, 1).objective ** 2, squared_radius, rel_tol=1e-6):
            raise SystemExit(f"the radii differ at m={m}, n={n}")
        whole = milliseconds(partial(distbb.solve, points, 1))
        ball = milliseconds(partial(distbb.enclosing_ball, points))
        theirs = milliseconds(partial(cyminiball.compute, points))
        print(f"{m:10,}{n:4}{whole:10.2f}{ball:19.2f}{theirs:15.2f}{theirs / ball:11.2f}", flush=True)


if __name__ == "__main__":
    main()
