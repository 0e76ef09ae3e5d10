"""The forms of reading and writing that `distbb` exports: arrays in and out."""

import logging
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from distbb.files import reading
from distbb.files.dataset import Dataset
from distbb.files.options import PRECOMPUTED, ReadOptions, with_keywords
from distbb.files.remarks import Remarks
from distbb.files.results import writing
from distbb.files.results.verdict import cover_of
from distbb.geometries.areas.given import as_area, is_area
from distbb.geometries.great_circle.places import as_places
from distbb.model.arrays import Floats
from distbb.model.distance_matrix import DistanceMatrix, Layout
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
    layout: Layout | None = None,
    both_ways: bool | None = None,
    no_route: str | float | None = None,
) -> Floats:
    """The m by n points of a file, read as the command line reads them. Each argument is one of its flags.

    With the metric "precomputed" they are distances, as `distance_matrix` gives them. With "great-circle",
    and from a GIS file, they are latitudes and longitudes.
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
        layout=layout,
        both_ways=both_ways,
        no_route=no_route,
    )
    dataset = reading.read_points(path, options)
    for note in dataset.notes:
        logging.getLogger("distbb").info(note)
    for warning in dataset.warnings:
        warnings.warn(f"{path}: {warning}", stacklevel=2)  # Python shows the same text only once
    return dataset.points


def distance_matrix(
    data: Any,
    *,
    layout: Layout | None = None,
    columns: str | None = None,
    header: bool | None = None,
    both_ways: bool | None = None,
    no_route: str | float | None = None,
) -> DistanceMatrix:
    """The matrix for the metric "precomputed", from an array, a data frame or rows in any layout.

    It has a row for each of its `point_names` and a column for each of its `site_names`.

        layout: "matrix", "pairs", "triangle", "condensed" or "graph". By default it is worked out.
        columns: the sites of a matrix, or the point, site and distance of pairs; by name or counting from 1.
        header: whether the first row of an array names the sites.
        both_ways: whether the distance of a pair also holds the other way.
        no_route: what stands where there is no route, such as -1, or "empty" for NaN and None.

    Notes go to the logger "distbb", and doubts are raised as a UserWarning.
    """
    from distbb.files.distances.frames import content_of
    from distbb.files.distances.reading import dataset_of

    try:
        options = ReadOptions(
            metric=PRECOMPUTED,
            layout=layout,
            columns=columns,
            header=header,
            both_ways=both_ways,
            no_route=no_route,
        )
        dataset = dataset_of(content_of(data, bool(header)), options, Remarks(), heeds_header=True)
    except InputError as error:
        raise InputError(_in_python(str(error))) from None
    for note in dataset.notes:
        logging.getLogger("distbb").info(_in_python(note))
    for warning in dataset.warnings:
        warnings.warn(_in_python(warning), stacklevel=2)
    assert isinstance(dataset.points, DistanceMatrix)
    return dataset.points


def _in_python(message: str) -> str:
    return with_keywords(message, lambda name, value: name if value is None else f"{name}={value!r}", ", ")


def write_result(path: PathLike, result: Result | Fewest | Most, points: ArrayLike | None = None) -> None:
    """Writes the result to a .json file, or `points` with cluster and distance to a .csv or .parquet file.

    An .xlsx file has the centres, those rows and a summary. On the globe, a .geojson file takes
    the circles, their centres and the `points`.
    """
    dataset, metric = None, cover_of(result).metric
    if is_area(points) and cover_of(result).covers_area:
        dataset = Dataset(points=np.empty((0, 2)), names=(), area=as_area(points, metric))
    elif points is not None and metric == "great-circle":
        dataset = Dataset(points=as_places(points), names=(), metric=metric)
    elif points is not None:
        try:
            array = np.asarray(points, dtype=np.float64)
        except (TypeError, ValueError):
            raise InputError("points must be an m by n array of numbers") from None
        dataset = Dataset(points=array[:, None] if array.ndim == 1 else array, names=())
    writing.write_result(path, result, dataset)
