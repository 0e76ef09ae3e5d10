"""Times the readers and writers beside pandas, on the same files in the same run.

    python benchmarks/reading.py [--rows 1000000] [--repeats 3]

pandas is told each file's delimiter, decimal mark and columns, which distbb has to work out.
"""

import argparse
import gzip
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from distbb.files import read_points, write_points

AXES = ["x", "y", "z"]


def text_forms(frame: pd.DataFrame) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Each form's file name, its text, and what pandas needs to be told about it."""
    plain = frame.to_csv(index=False)
    header, rows = plain.split("\n", 1)
    lines = rows.splitlines()
    middle = len(lines) // 2
    yield "plain.csv", plain, {}
    yield "plain.csv.gz", plain, {}
    yield "decimal-commas.csv", plain.replace(",", ";").replace(".", ","), {"sep": ";", "decimal": ","}
    yield "padded.txt", plain.replace(",", "   "), {"sep": r"\s+"}
    labelled = "".join(f'"site {number}, north",{line}\n' for number, line in enumerate(lines))
    yield "quoted-labels.csv", f"name,{header}\n{labelled}", {"usecols": AXES}
    yield "comments.csv", "\n".join([header, *lines[:middle], "# more", *lines[middle:]]), {"comment": "#"}
    attributes = "".join(f"@attribute {axis} numeric\n" for axis in AXES)
    yield "plain.arff", f"@relation points\n{attributes}@data\n{rows}", {"skiprows": 5, "header": None}


def best_seconds(task: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    return min(times)


def compare(name: str, ours: Callable[[], object], theirs: Callable[[], object], repeats: int) -> None:
    mine, peer = best_seconds(ours, repeats), best_seconds(theirs, repeats)
    print(f"{name:28}{mine:10.3f}{peer:10.3f}{peer / mine:16.2f}", flush=True)


def compare_reading(
    path: Path, peer: Callable[[Path], pd.DataFrame], points: np.ndarray, repeats: int
) -> None:
    if not (np.array_equal(read_points(path).points, points) and np.allclose(peer(path), points)):
        sys.exit(f"{path.name} was misread")
    compare(f"read {path.name}", lambda: read_points(path), lambda: peer(path).to_numpy(), repeats)


def in_new_process(code: str, path: Path) -> Callable[[], object]:
    return partial(subprocess.run, [sys.executable, "-c", f"import sys; {code}", path], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Times the readers and writers beside pandas.")
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    repeats = arguments.repeats
    points = np.random.default_rng(0).normal(size=(arguments.rows, len(AXES)))
    frame = pd.DataFrame(points, columns=AXES)
    print(f"{len(points):,} rows of {len(AXES)} numbers; seconds, best of {repeats}")
    print(f"{'':28}{'distbb':>10}{'pandas':>10}{'pandas / distbb':>16}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file_name, text, settings in text_forms(frame):
            path = folder / file_name
            path.write_bytes(gzip.compress(text.encode(), 1) if path.suffix == ".gz" else text.encode())
            peer = partial(pd.read_csv, **settings)
            compare_reading(path, peer, points, repeats)
        frame.to_parquet(folder / "plain.parquet")
        compare_reading(folder / "plain.parquet", pd.read_parquet, points, repeats)

        path = folder / "written.csv"
        compare(
            "write CSV", lambda: write_points(path, points), lambda: frame.to_csv(path, index=False), repeats
        )
        write_points(path, points[:150])
        ours = in_new_process("from distbb.files import read_points; read_points(sys.argv[1])", path)
        theirs = in_new_process("import pandas; pandas.read_csv(sys.argv[1])", path)
        compare("start and read 150 rows", ours, theirs, repeats)


if __name__ == "__main__":
    main()
