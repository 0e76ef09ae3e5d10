"""Reads the files named on the command line, and tells the user what was read."""

from collections.abc import Sequence

from distbb import files
from distbb.cli import console
from distbb.model.arrays import Floats
from distbb.model.errors import InputError


def read_dataset(source: str, options: files.ReadOptions) -> files.Dataset:
    dataset = files.read_points(source, options)
    _tell(dataset)
    return dataset


def read_centers(source: str | None, points: files.Dataset, options: files.ReadOptions) -> Floats | None:
    """Columns are matched by name if the file has all those of the points, and else by position."""
    if source is None:
        return None
    centers = _read_either_way(source, options)
    _tell(centers, prefix="fixed centres: ")
    return columns_called(points.names, centers)


def columns_called(names: Sequence[str], dataset: files.Dataset) -> Floats:
    """Those columns, if the dataset has them all and the names tell them apart. Else all its columns."""
    if names and len(set(names)) == len(names) and all(dataset.names.count(name) == 1 for name in names):
        return dataset.points[:, [dataset.names.index(name) for name in names]]
    return dataset.points


def _read_either_way(source: str, options: files.ReadOptions) -> files.Dataset:
    """The reader flags describe the points' file. They apply to another only if it needs settling."""
    try:
        return files.read_points(source, files.ReadOptions())
    except InputError as error:
        try:
            return files.read_points(source, options)
        except InputError:
            raise error from None


def _tell(dataset: files.Dataset, prefix: str = "") -> None:
    for note in dataset.notes:
        console.note(prefix + note)
    for warning in dataset.warnings:
        console.warning(prefix + warning)
