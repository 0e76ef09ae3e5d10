"""Checks the public files in a data folder, and makes the rest of it.

    python -m benchmarks.data DATA

Nothing is downloaded, and no file is replaced. The exit code is 1 if a public file is missing or differs.
"""

import argparse
import csv
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import distbb
from distbb.model.arrays import Floats

HERE = Path(__file__).parent
# Cells of the thesis's grid whose groups overlap. The long one is for several workers.
OVERLAP = (
    "k2-n100-m500-r9-c2",
    "k2-n25-m500-r7-c1",
    "k2-n50-m100-r4-c1",
    "k2-n50-m500-r3-c1",
    "k3-n25-m144-r3-c2",
    "k3-n25-m144-r5-c4",
    "k3-n25-m144-r6-c2",
    "long-k2-n50-m500-r7-c2",
)


def cell(name: str) -> dict[str, int]:
    """The generator's settings that a name such as k2-n25-m500-r7-c1 stands for."""
    named = re.search(r"k(\d+)-n(\d+)-m(\d+)-r(\d+)-c(\d+)", name)
    if not named:
        raise SystemExit(f"{name} is not named after a cell of the grid")
    return dict(zip(("k", "n", "m", "radius_type", "cluster_type"), map(int, named.groups()), strict=True))


def drawn(name: str, seed: int = 0) -> Floats:
    return distbb.generate("thesis", seed=seed, **cell(name))


def make_the_rest(data: Path) -> Iterator[Path]:
    """Yields each file that it made."""
    (data / "overlap").mkdir(parents=True, exist_ok=True)
    for listing in sorted((HERE / "lists").iterdir()):
        if not (path := data / listing.name).exists():
            path.write_bytes(listing.read_bytes())
            yield path
    for name in OVERLAP:
        if not (path := data / "overlap" / f"{name}.csv").exists():
            np.savetxt(path, drawn(name), delimiter=",", fmt="%.17g")
            yield path


def faults(data: Path) -> Iterator[str]:
    for row in csv.DictReader((HERE / "public-files.csv").read_text().splitlines()):
        path = data / row["file"]
        source = f"{row['name_there'] or path.name} in github.com/{row['repository']} at {row['commit']}"
        if not path.is_file():
            yield f"{path} is missing; it is {source}"
        elif not hashlib.sha256(path.read_bytes()).hexdigest().startswith(row["sha256"]):
            yield f"{path} differs from {source}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    try:
        for path in make_the_rest(data):
            print(f"made {path}")
        found = list(faults(data))
    except OSError as error:
        parser.error(str(error))
    print("\n".join(found) or f"{data} is complete")
    raise SystemExit(bool(found))


if __name__ == "__main__":
    main()
