"""The instances that one table of a spec stands for."""

import glob
import hashlib
import logging
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from distbb.campaigns.run import Instance, digest
from distbb.campaigns.spec import MAX_RUNS, InstanceTable, ReadTable
from distbb.files import read_points
from distbb.instances import thesis
from distbb.instances.recipe import recipe
from distbb.model.errors import InputError

Factors = Mapping[str, Sequence[Any]]

_KEYS_BY_FLAG = {f"--{key.replace('_', '-')}": f"read.{key}" for key in ReadTable.model_fields} | {
    "--header": "read.header = true",
    "--no-header": "read.header = false",
}
_FLAG_WITH_TEXT = re.compile(
    r"(--columns|--decimal|--delimiter) (\d+(?:[,-]\d+)*|comma|point|semicolon|tab|space)\b"
)


def crossed(factors: Factors) -> Iterator[dict[str, Any]]:
    return (dict(zip(factors, values, strict=True)) for values in product(*factors.values()))


def count_crossed(factors: Factors) -> int:
    return math.prod(map(len, factors.values()))


def check_count(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(f"this makes at least {runs:,} runs, and a campaign may have {MAX_RUNS:,}")


def instances_of(table: InstanceTable, folders: Sequence[Path]) -> list[Instance]:
    if table.file:
        found = [match for pattern in table.file for match in _find(pattern, folders)]
        return [_read(name, path, table.read) for name, path in found]
    given = {"seed": [0]} | table.generator_settings()
    blocks = [(kind, factors) for kind in table.generate or () for factors in _completed(kind, given)]
    check_count(sum(count_crossed(factors) for _, factors in blocks))
    return [_generated(kind, settings) for kind, factors in blocks for settings in crossed(factors)]


def _completed(kind: str, given: dict[str, list[Any]]) -> Iterator[Factors]:
    """Fills what a thesis table leaves out with the grid's values, which depend on k and the radius type."""
    if kind != "thesis":
        for name in sorted({"m", "n"} - given.keys()):
            raise InputError(f"{name} is missing")
        yield given
        return
    for k, radius_type in product(
        given.get("k", thesis.SIZES), given.get("radius_type", thesis.RADIUS_TYPES)
    ):
        grid = {"cluster_type": thesis.cluster_types(k, radius_type)}
        sizes = {"n": thesis.DIMENSIONS[k], "m": thesis.SIZES[k]}
        yield {**grid, **sizes, **given, "k": [k], "radius_type": [radius_type]}


def _generated(kind: str, settings: dict[str, Any]) -> Instance:
    made = recipe(kind, **settings)
    return Instance(digest(asdict(made)), kind, made)


def _find(pattern: str, folders: Sequence[Path]) -> list[tuple[str, Path]]:
    for folder in folders:
        if (folder / pattern).is_file():
            return [(pattern, folder / pattern)]
        names = sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207 (may be absolute)
        if found := [(name, folder / name) for name in names if (folder / name).is_file()]:
            return found
    places = " or ".join(str(folder) for folder in folders)
    advice = "" if len(folders) > 1 else "; name the data folder with --data"
    raise InputError(f"file: nothing matches {pattern!r} in {places}{advice}")


def _read(name: str, path: Path, table: ReadTable) -> Instance:
    try:
        dataset = read_points(path, table.options())
    except InputError as error:
        raise InputError(_with_keys(str(error))) from None
    name = _storable(name)
    notes, warnings = (
        tuple(_storable(_with_keys(line)) for line in lines) for lines in (dataset.notes, dataset.warnings)
    )
    for warning in warnings:
        logging.getLogger("distbb").warning("%s: %s", name, warning)
    points = np.ascontiguousarray(dataset.points, dtype="<f8")
    contents = {"shape": points.shape, "sha256": hashlib.sha256(points.data).hexdigest()}
    return Instance(digest(contents), name, points, notes or ("using every column",), warnings)


def _storable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def _with_keys(message: str) -> str:
    """The readers' advice names flags, which in a spec are keys. It can then be pasted as it is."""
    message = re.sub(r"--skip-lines (\d+)", r"--skip-lines = \1", message)
    message = _FLAG_WITH_TEXT.sub(r'\1 = "\2"', message)
    return re.sub(r"(?<!\S)--[a-z-]+", lambda flag: _KEYS_BY_FLAG.get(flag[0], flag[0]), message)
