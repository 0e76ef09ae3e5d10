"""Runs one of the campaigns in benchmarks/campaigns, and prints what each run came to.

python -m benchmarks.campaign NAME DATA RESULTS [--workers 1]
"""

import argparse
import subprocess
import sys
from pathlib import Path

import pandas as pd

_MOST_LINES = 40
_SETTINGS = ["instance", "m", "objective", "k", "method", "workers", "time_limit"]


def table(runs: pd.DataFrame) -> pd.DataFrame:
    runs = runs.assign(gap_percent=100 * runs.proven_gap, megabytes=runs.peak_rss_bytes // 10**6)
    if len(runs) <= _MOST_LINES:
        return runs[[*_SETTINGS, "status", "value", "gap_percent", "seconds", "megabytes"]]
    groups = runs.assign(open_gap=runs.gap_percent.where(~runs.solved)).groupby(["instance", "objective"])
    return groups.agg(
        runs=("solved", "size"),
        solved=("solved", "sum"),
        least_open_gap_percent=("open_gap", "min"),
        median_open_gap_percent=("open_gap", "median"),
        widest_gap_percent=("open_gap", "max"),
        median_seconds=("seconds", "median"),
        seconds=("seconds", "sum"),
    ).reset_index()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("name")
    parser.add_argument("data")
    parser.add_argument("results", type=Path)
    parser.add_argument("--workers", default="1")
    arguments = parser.parse_args()
    spec = Path(__file__).parent / "campaigns" / f"{arguments.name}.toml"
    folder, command = arguments.results / arguments.name, [sys.executable, "-m", "distbb", "campaign"]
    options = ["--output", str(folder), "--data", arguments.data, "--workers", arguments.workers]
    for words in (["run", str(spec), *options], ["report", str(folder)]):
        if code := subprocess.run([*command, *words], check=False).returncode:
            raise SystemExit(code)
    print(table(pd.read_parquet(folder / "runs")).to_string(index=False, float_format="{:.8g}".format))


if __name__ == "__main__":
    main()
