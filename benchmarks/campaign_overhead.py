"""What a campaign adds to each of 10,000 tiny runs, beside a plain loop over the same solves.

python -m benchmarks.campaign_overhead [--workers 1 2]
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import distbb
from distbb.campaigns.plan import plan
from distbb.campaigns.run import Run

SPEC = Path(__file__).parent / "campaigns" / "overhead.toml"


def loop_seconds(runs: list[Run]) -> float:
    problems = [(run.instance.points(), run.setup) for run in runs]
    began = time.perf_counter()
    for points, setup in problems:
        distbb.solve(points, setup.k, time_limit=setup.time_limit, workers=1)
    return time.perf_counter() - began


def campaign_seconds(spec: Path, workers: int) -> float:
    """The whole command: the interpreter, the plan, Ray's start, the kernels' loading and the files."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["campaign", "run", str(spec), "--output", folder, "--workers", str(workers)]
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "distbb", *command], check=True, stdout=subprocess.DEVNULL)
        return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--spec", type=Path, default=SPEC)
    arguments = parser.parse_args()
    runs = plan(arguments.spec)
    loop_seconds(runs[:10])
    plain = loop_seconds(runs)
    print(f"{len(runs):,} runs; a plain loop takes {plain:.1f} s, or {1000 * plain / len(runs):.2f} ms a run")
    for workers in arguments.workers:
        seconds = campaign_seconds(arguments.spec, workers)
        overhead = 1000 * (seconds * workers - plain) / len(runs)
        print(f"--workers {workers}: {seconds:.1f} s; overhead {overhead:.2f} ms of a worker's time a run")


if __name__ == "__main__":
    main()
