"""Runs the benchmarks behind docs/performance.md, a section at a time.

    python -m benchmarks DATA [SECTION...] [--results FOLDER] [--list]

What a section prints is also kept in FOLDER/SECTION.txt. The default is every section, which takes hours.
"""

import argparse
import platform
import shlex
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from distbb.drivers.cores import usable_cores
from distbb.plots.wording import duration

ROOT = Path(__file__).parents[1]
THESIS_CAMPAIGNS = ("thesis-settings", "ball-methods", "traversals", "objectives")

# Each line is a module of this package and its arguments.
SECTIONS = {
    "first-run": ["first_run"],
    "unfinished": ["campaign out-of-reach DATA RESULTS", "campaign planar-large DATA RESULTS"],
    "textbook": ["textbook DATA/overlap/k*.csv --patience 250"],
    "exact-peers": [
        "exact_peers DATA tsplib/berlin52* uci/iris* uci/glass* uci/wine.data --time-limit 10"
        " --picture RESULTS/profile.png"
    ],
    "one-ball": ["one_ball"],
    "heuristics": ["heuristic_peers DATA uci/* tsplib/* sipu/*"],
    "optima": ["optima DATA"],
    "grid": ["campaign grid-one-seed DATA RESULTS --workers 2", "thesis DATA/published.csv RESULTS"],
    "thesis": [
        *(f"campaign {name} DATA RESULTS" for name in THESIS_CAMPAIGNS),
        "thesis DATA/published.csv RESULTS",
    ],
    "many-points": ["many_points"],
    "many-balls": ["many_balls DATA"],
    "sites": ["sites DATA", "sites DATA sf pmed1 pmed6 --spopt 40"],
    "refutations": ["refutations DATA --time-limit 30"],
    "published-sites": ["campaign published-sites DATA RESULTS"],
    "pcb3038-long": ["sites DATA pcb3038:30 --time-limit 600"],
    "large-k": ["large_k DATA", "large_k DATA cube:* normal:* surface:*"],
    "auto": [
        "large_k DATA iris* seeds* ecoli*:[12]0 iono*:5 sonar*:5 --time-limit 2 --method tree cover auto",
        "large_k DATA iono*:10 --method tree cover auto",
    ],
    "sum": ["large_k DATA --objective sum", "sum_of_radii DATA --method auto"],
    "flat": ["plain_peers DATA flat:*"],
    "sum-many": ["plain_peers DATA sum:*"],
    "large-k-campaign": ["campaign large-k DATA RESULTS --workers 2"],
    "plane": ["campaign planar-proofs DATA RESULTS"],
    "plane-hard": ["campaign planar-hard DATA RESULTS --workers 2"],
    "globe": ["globe regions", "globe proofs --data DATA/globe", "globe fewest --data DATA/globe"],
    "globe-gaps": ["globe gaps --data DATA/globe"],
    "areas": [f"areas {study} DATA/areas" for study in ("proven", "unproven", "gaps", "fewest")],
    "areas-outline": ["areas outline DATA/areas --time-limit 30"],
    "areas-published": ["areas published DATA/areas --time-limit 5"],
    "metrics": [
        "large_k DATA --metric chebyshev",
        "large_k DATA --metric manhattan --sites points",
        "large_k DATA --metric cosine",
        "large_k DATA iono*:20 sonar*:20 winequality*:20 --metric cosine --method cover",
        "large_k DATA --metric cosine --sites points",
    ],
    "outliers": ["outliers DATA"],
    "given-radius": ["given_radius DATA published places stores"],
    "given-radius-large": ["given_radius DATA places half --scale 10"],
    "share-done": ["share_done"],
    "two-workers": [
        "parallel DATA/overlap/k3-n25-m144-r3-c2.csv -k 3 --repeats 3",
        "parallel DATA/overlap/long-k2-n50-m500-r7-c2.csv -k 2",
        "parallel DATA/tsplib/rat575.tsp -k 70 --repeats 3",
        "parallel DATA/tsplib/u1817.tsp -k 90 --sites points",
    ],
    "two-workers-plane": ["campaign planar-workers DATA RESULTS --workers 2"],
    "many-workers": [
        "scaling --recording RESULTS/tree.npz",
        "scaling --recording RESULTS/tree.npz --copies 151 --workers 1024",
    ],
    "many-workers-paced": ["scaling --recording RESULTS/tree.npz --workers 32 --paced"],
    "many-workers-plane": ["scaling --points DATA/tsplib/rat575.tsp -k 100 --workers 64"],
    "open-gaps": [
        "open_gaps DATA/tsplib/pcb3038.tsp -k 200 1:320 16:10 64:10",
        "open_gaps normal:1000:5 -k 50 1:320 16:10 64:10",
    ],
    "open-gaps-real": [
        "open_gaps DATA/tsplib/pcb3038.tsp -k 200 1:50 2:30 --real",
        "open_gaps normal:1000:5 -k 50 1:50 2:30 --real",
    ],
    "files": ["reading"],
    "memory": ["frontier DATA/overlap"],
    "overhead": ["campaign_overhead"],
}


def command_of(line: str, data: Path, results: Path) -> list[str]:
    module, *words = line.split()
    command = [sys.executable, "-m", f"benchmarks.{module}"]
    for word in words:
        top, _, rest = word.partition("/")
        if folder := {"DATA": data, "RESULTS": results}.get(top):
            command += map(str, sorted(folder.glob(rest)) if "*" in rest else [folder / rest])
        else:
            command.append(word)
    return command


def run_section(name: str, data: Path, results: Path) -> bool:
    began, succeeded = time.monotonic(), True
    with (results / f"{name}.txt").open("w", encoding="utf-8") as log:

        def tell(text: str) -> None:
            print(text, end="", flush=True)
            print(text, end="", flush=True, file=log)

        tell(f"== {name}: {machine()}; commit {commit()}\n")
        for command in (command_of(line, data, results) for line in SECTIONS[name]):
            tell(f"$ python {shlex.join(command[1:])}\n")
            with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
                for line in process.stdout or ():
                    tell(line)
            succeeded &= process.returncode == 0
        tell(f"== {name} {'took' if succeeded else 'FAILED after'} {duration(time.monotonic() - began)}\n\n")
    return succeeded


def machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if line.startswith("model name")).partition(": ")[2]
    return f"{usable_cores()} cores of {processor}, Python {platform.python_version()}"


def commit() -> str:
    with suppress(OSError, subprocess.CalledProcessError):
        return subprocess.check_output(
            ["git", "describe", "--always", "--dirty"], cwd=ROOT, text=True
        ).strip()
    return "unknown"


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data", type=Path)
    parser.add_argument("sections", nargs="*", default=list(SECTIONS), help=" ".join(SECTIONS))
    parser.add_argument("--results", type=Path, help="by default benchmarks/results/COMMIT")
    parser.add_argument("--list", action="store_true", help="show the commands, and run none")
    arguments = parser.parse_args()
    for name in set(arguments.sections) - SECTIONS.keys():
        parser.error(f"there is no section {name}; they are {', '.join(SECTIONS)}")
    if arguments.list:
        for name in arguments.sections:
            print(*(f"{name:20}python -m benchmarks.{line}" for line in SECTIONS[name]), sep="\n")
        return
    if not (arguments.data / "optima.csv").is_file():
        parser.error(f"first run: python -m benchmarks.data {arguments.data}")
    results = (arguments.results or ROOT / "benchmarks/results" / commit()).resolve()
    results.mkdir(parents=True, exist_ok=True)
    subprocess.run([sys.executable, "-m", "distbb", "compile"], cwd=ROOT, check=True, capture_output=True)
    failed = [name for name in arguments.sections if not run_section(name, arguments.data.resolve(), results)]
    raise SystemExit(f"failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
