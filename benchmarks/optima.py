"""Proves known optima through the command line, and times the whole command.

    python -m benchmarks.optima DATA [PATTERN...] [--workers 1]

A PATTERN such as 'uci/*' chooses among the files that DATA lists; see known_optima.py. The exit code is 1
if any is not proven at its known value.
"""

import argparse
import json
import math
import subprocess
import time
from pathlib import Path

from benchmarks import known_optima


def is_proven(problem: known_optima.Known, workers: int) -> bool:
    command = ["distbb", "solve", str(problem.path), "-k", str(problem.k), "--objective", problem.objective]
    command += ["--json", "--workers", str(workers), "--time-limit", "600"]
    command += ["--columns", problem.columns] if problem.columns else []
    began = time.perf_counter()
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - began
    if ended.returncode:
        print(f"{problem}: {ended.stderr.strip()}")
        return False
    result = json.loads(ended.stdout)
    agrees = math.isclose(result["objective"], problem.optimum, rel_tol=1.01e-6)
    agrees &= result["lower_bound"] <= problem.optimum * (1 + 1e-8)
    print(
        f"{problem!s:48}{result['status']:>11}{result['objective']:16.9g}{result['stats']['nodes']:12,}"
        f"{result['stats']['seconds']:9.2f}{seconds:10.2f}{'' if agrees else '  WRONG'}",
        flush=True,
    )
    return agrees and result["status"] == "optimal"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"])
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    problems = known_optima.matching(arguments.data, arguments.patterns)
    print(f"{'':48}{'status':>11}{'objective':>16}{'nodes':>12}{'solve s':>9}{'command s':>10}")
    proven = sum(is_proven(problem, arguments.workers) for problem in problems)
    print(f"{proven} of {len(problems)} proven at the known value")
    raise SystemExit(proven < len(problems))


if __name__ == "__main__":
    main()
