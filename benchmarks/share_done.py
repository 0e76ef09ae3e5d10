"""How far off the estimate of a proof's share done is, at a tenth and at half of the way.

    python -m benchmarks.share_done [--seeds 5] [--first-seed 100]

The way is the processor time from the first estimate to the end of the proof, on one worker. A proof that is
over at once, or passes its limit on nodes, is left out. The factor is the larger of the true time that
remains and the time that the estimate foretells, divided by the smaller.
"""

import argparse
import math
import statistics
import time

import numpy as np

import distbb
from distbb.drivers import watch

WAYS = (0.1, 0.5)
SHORTEST_WAY = 0.3  # seconds

# The method, the objective, the points' number and dimension, k, and the most nodes.
KINDS = [
    ("tree", "max", 100, 20, 5, 2_000_000),
    ("tree", "max", 300, 5, 10, 2_000_000),
    ("tree", "max", 200, 30, 3, 2_000_000),
    ("tree", "sum", 200, 2, 16, 2_000_000),
    ("cover", "max", 700, 2, 70, 1000),
]


def estimates(kind: tuple[str, str, int, int, int, int], seed: int) -> tuple[float, list[float]] | None:
    """The length of the way, and the estimate at each of the `WAYS`."""
    method, objective, m, n, k, most_nodes = kind
    moments: list[tuple[float, float]] = []

    def note(progress: distbb.Progress) -> None:
        if progress.share_done is not None:
            moments.append((time.process_time(), progress.share_done))

    result = distbb.solve(
        np.random.default_rng(seed).random((m, n)),
        k,
        objective=objective,  # type: ignore[arg-type]
        strategy=distbb.Strategy(method=method),  # type: ignore[arg-type]
        node_limit=most_nodes,
        workers=1,
        progress=note,
    )
    if result.status != "optimal" or (way := moments[-1][0] - moments[0][0]) < SHORTEST_WAY:
        return None
    return way, [[share for at, share in moments if at <= moments[0][0] + part * way][-1] for part in WAYS]


def factor(estimate: float, part: float) -> float:
    if not 0 < estimate < 1:
        return math.inf
    ratio = part * (1 - estimate) / estimate / (1 - part)
    return max(ratio, 1 / ratio)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--first-seed", type=int, default=100)
    arguments = parser.parse_args()
    watch._PROGRESS_INTERVAL = 0.01
    found: dict[str, list[list[float]]] = {"all": []}
    print(f"{'proof':<36}{'seconds':>8}", *(f"{f'at {part:.0%}':>8}" for part in WAYS))
    for kind in KINDS:
        method, objective, m, n, k, _ = kind
        for seed in range(arguments.first_seed, arguments.first_seed + arguments.seeds):
            if measured := estimates(kind, seed):
                name = f"{method} {objective} {m} x {n}, k={k}, {seed}"
                print(f"{name:<36}{measured[0]:8.1f}", *(f"{each:8.0%}" for each in measured[1]), flush=True)
                for group in ("all", f"{method} {objective}"):
                    found.setdefault(group, []).append(measured[1])
    for group, rows in found.items():
        for part, shares in zip(WAYS, zip(*rows, strict=True), strict=True):
            errors = [100 * abs(share - part) for share in shares]
            print(
                f"{group}, {len(rows)} proofs, at {part:.0%}: off by {statistics.median(errors):.0f} points "
                f"in the median and {max(errors):.0f} at most; "
                f"median factor {statistics.median(factor(share, part) for share in shares):.1f}"
            )


if __name__ == "__main__":
    main()
