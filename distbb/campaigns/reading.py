"""Finding and reading the files that a spec names."""

import glob
import json
import logging
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from distbb.campaigns.spec import ReadTable
from distbb.files import Dataset, ReadOptions, narrowed, read_names, read_points
from distbb.files.options import with_keywords
from distbb.model.arrays import Floats
from distbb.model.errors import InputError


def find(key: str, pattern: str, folders: Sequence[Path]) -> list[tuple[str, Path]]:
    """The name and the path of each match, in the first folder that has any."""
    for folder in folders:
        if (folder / pattern).is_file():
            return [(_storable(pattern), folder / pattern)]
        names = sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207 (may be absolute)
        if found := [(_storable(name), folder / name) for name in names if (folder / name).is_file()]:
            return found
    places = " or ".join(str(folder) for folder in folders)
    advice = "" if len(folders) > 1 else "; name the data folder with --data"
    raise InputError(f"{key}: nothing matches {pattern!r} in {places}{advice}")


def find_one(key: str, pattern: str, folders: Sequence[Path]) -> tuple[str, Path]:
    first, *others = find(key, pattern, folders)
    if others:
        raise InputError(f"{key}: {pattern!r} matches {len(others) + 1} files; name one")
    return first


def read_file(name: str, path: Path, table: ReadTable, metric: str | None) -> Dataset:
    """Its remarks are in the words of a spec."""
    try:
        dataset = read_points(path, ReadOptions(metric=metric, takes_area=True, **table.given()))
    except InputError as error:
        raise InputError(_with_keys(str(error))) from None
    notes = tuple(map(_with_keys, dataset.notes)) or ("using every column",)
    return _warning(name, replace(dataset, notes=notes, warnings=tuple(map(_with_keys, dataset.warnings))))


def read_places(key: str, name: str, path: Path, metric: str | None, names: Sequence[str]) -> Dataset:
    """Sites or fixed centres. Its columns are those with the points' `names`, if it has them all."""
    try:
        dataset = narrowed(read_points(path, ReadOptions(metric=metric)), names)
    except InputError as error:
        raise InputError(f"{key}: {_without_flags(str(error))}") from None
    if dataset.metric == "great-circle" != metric:
        raise InputError(f'the {key} are on the globe, and the points are not; add metric = "great-circle"')
    if sorted(set(dataset.names)) == sorted(dataset.names) == sorted(names):
        dataset = replace(dataset, points=dataset.points[:, [*map(dataset.names.index, names)]])
    notes, warnings = (
        tuple(f"{key}: {_without_flags(line)}" for line in lines)
        for lines in (dataset.notes, dataset.warnings)
    )
    return _warning(name, replace(dataset, notes=notes, warnings=warnings))


def read_open_sites(name: str, path: Path, sites: Sequence[str]) -> Floats:
    """The columns of a matrix of distances that a file lists by name."""
    listed = dict.fromkeys(read_names(path, known=sites))
    for site in listed:
        if (count := sites.count(site)) != 1:
            raise InputError(
                f"fixed_centers: {name}: {count or 'no'} sites of the distances are called {site!r}"
            )
    return np.array([sites.index(site) for site in listed], float)


def _warning(name: str, dataset: Dataset) -> Dataset:
    for warning in dataset.warnings:
        logging.getLogger("distbb").warning("%s: %s", name, warning)
    return dataset


def _with_keys(message: str) -> str:
    """The readers' advice names flags, which in a spec are keys. It can then be pasted as it is."""
    return with_keywords(_storable(message), _key, " and ")


def _key(name: str, value: object) -> str:
    key = f"read.{name}" if name in ReadTable.model_fields else name
    return key if value is None else f"{key} = {json.dumps(value, ensure_ascii=False)}"


def _without_flags(message: str) -> str:
    """The keys under `read` are for the points."""
    return re.sub(r"; [^;]*(?<!\S)--[a-z][^;]*$", "; if that is wrong, edit this file", _storable(message))


def _storable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()
