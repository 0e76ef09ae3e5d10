"""Reads the files named on the command line, and tells the user what was read."""

import re
from collections.abc import Sequence
from dataclasses import replace

from distbb import files
from distbb.cli import console
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

_READING_FLAG = re.compile("--(columns|decimal|header|no-header|skip-lines|encoding)")


def read_dataset(source: str, options: files.ReadOptions) -> files.Dataset:
    dataset = files.read_points(source, options)
    _tell(dataset)
    return dataset


def read_beside(source: str, points: files.Dataset, options: files.ReadOptions, role: str) -> files.Dataset:
    """A second file of places. Its columns are those of the points by name, if it has them all."""
    dataset = _read_either_way(
        source, replace(options, weights=None, metric=points.metric or options.metric, takes_area=False)
    )
    if dataset.metric != points.metric:
        raise InputError(
            f"the {role} are on the globe, and the points are not; add --metric great-circle, "
            "or --metric euclidean for plain x and y"
        )
    dataset = files.narrowed(dataset, points.names)
    _tell(dataset, prefix=f"{role}: ", flags_apply=False)
    return dataset


def columns_called(names: Sequence[str], dataset: files.Dataset) -> Floats:
    """Those columns, if the dataset has them all and the names tell them apart. Else all its columns."""
    if names and len(set(names)) == len(names) and all(dataset.names.count(name) == 1 for name in names):
        return dataset.points[:, [dataset.names.index(name) for name in names]]
    return dataset.points


def _read_either_way(source: str, options: files.ReadOptions) -> files.Dataset:
    """The reader flags describe the points' file. They apply to another only if it needs settling."""
    try:
        return files.read_points(source, files.ReadOptions(metric=options.metric))
    except InputError as error:
        try:
            return files.read_points(source, options)
        except InputError:
            raise error from None


def _tell(dataset: files.Dataset, prefix: str = "", flags_apply: bool = True) -> None:
    for note in dataset.notes:
        console.note(prefix + note)
    for warning in dataset.warnings:
        doubt, _, advice = warning.rpartition("; ")
        if not flags_apply and _READING_FLAG.search(advice):
            warning = f"{doubt}; if that is wrong, edit this file, since the reading flags are for the points"
        console.warning(prefix + warning)
