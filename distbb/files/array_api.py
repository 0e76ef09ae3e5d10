"""The forms of reading and writing that `distbb` exports: arrays in and out."""

import logging
import warnings

import numpy as np
from numpy.typing import ArrayLike

from distbb.files import reading
from distbb.files.dataset import Dataset
from distbb.files.options import ReadOptions
from distbb.files.results import writing
from distbb.files.results.verdict import cover_of
from distbb.geometries.great_circle.places import as_places
from distbb.model.arrays import Floats
from distbb.model.errors import InputError
from distbb.model.options import PathLike
from distbb.model.result import Fewest, Metric, Most, Result


def read_points(
    path: PathLike,
    *,
    metric: Metric | None = None,
    columns: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    skip_lines: int = 0,
    sheet: str | None = None,
) -> Floats:
    """The m by n points of a file, read as the command line reads them. Each argument is one of its flags.

    With the metric "precomputed" they are m rows of distances to the sites. With "great-circle", and
    from a GIS file, they are latitudes and longitudes.
    Notes on the columns go to the logger "distbb", and doubts are raised as a UserWarning.
    """
    options = ReadOptions(
        metric=metric,
        columns=columns,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        header=header,
        skip_lines=skip_lines,
        sheet=sheet,
    )
    dataset = reading.read_points(path, options)
    for note in dataset.notes:
        logging.getLogger("distbb").info(note)
    for warning in dataset.warnings:
        warnings.warn(f"{path}: {warning}", stacklevel=2)  # Python shows the same text only once
    return dataset.points


def write_result(path: PathLike, result: Result | Fewest | Most, points: ArrayLike | None = None) -> None:
    """Writes the result to a .json file, or `points` with cluster and distance to a .csv or .parquet file.

    An .xlsx file has the centres, those rows and a summary. On the globe, a .geojson file takes
    the circles, their centres and the `points`.
    """
    dataset, metric = None, cover_of(result).metric
    if points is not None and metric == "great-circle":
        dataset = Dataset(points=as_places(points), names=(), metric=metric)
    elif points is not None:
        try:
            array = np.asarray(points, dtype=np.float64)
        except (TypeError, ValueError):
            raise InputError("points must be an m by n array of numbers") from None
        dataset = Dataset(points=array[:, None] if array.ndim == 1 else array, names=())
    writing.write_result(path, result, dataset)
