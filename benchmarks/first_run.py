"""A command's first run, which compiles, against its later ones; and `distbb compile` from nothing.

python -m benchmarks.first_run
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

SOLVE = ["solve", str(Path(__file__).parents[1] / "docs/towns.csv"), "-k", "6"]


def seconds(words: list[str], cache: str) -> float:
    began = time.perf_counter()
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    subprocess.run([sys.executable, "-m", "distbb", *words], env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        first, later = seconds(SOLVE, cache), median(seconds(SOLVE, cache) for _ in range(5))
    print(
        f"the first solve takes {first:.1f} s and a later one {later:.2f} s: {first / later:.1f} times",
        flush=True,
    )
    with tempfile.TemporaryDirectory() as cache:
        print(f"distbb compile takes {seconds(['compile'], cache):.0f} s")


if __name__ == "__main__":
    main()
