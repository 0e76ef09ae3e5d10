"""What the api must know of each metric. Its geometry is a space, chosen in `spaces/choice.py`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from distbb.api.geodata import geometry_of
from distbb.api.globe import GlobeUnits, great_circle_angles
from distbb.api.inputs import as_centers, as_points
from distbb.api.matrix import MatrixUnits, as_distances, as_site_rows, matrix_distances
from distbb.api.places import as_centers_on_globe, as_places
from distbb.api.scaling import Scaling
from distbb.api.units import Units
from distbb.model import checks
from distbb.model.arrays import Floats, Ints, frozen
from distbb.model.errors import InputError
from distbb.model.job import Problem
from distbb.model.lengths import earth_radius, unit_called
from distbb.model.outliers import LEFT_OUT
from distbb.model.result import Metric, Result, Unit


@dataclass(frozen=True)
class Rules:
    as_points: Callable[[Any], Floats]
    as_centers: Callable[[Any, int, str], Floats]  # given the width of the points, and the argument's name
    units: Callable[[Problem], Units]
    distances: Callable[
        [Floats, Floats, Ints], Floats
    ]  # to `centers[labels]`, with none of the solver's code


def _euclidean_distances(points: Floats, centers: Floats, labels: Ints) -> Floats:
    """hypot forms no squares, so it neither overflows nor underflows before the distance does."""
    with np.errstate(over="ignore"):
        distances: Floats = np.hypot.reduce(points - centers[labels], axis=1, initial=0.0)
    return distances


METRICS: dict[Metric, Rules] = {
    "euclidean": Rules(as_points, as_centers, Scaling.of, _euclidean_distances),
    "great-circle": Rules(as_places, as_centers_on_globe, GlobeUnits, great_circle_angles),
    "precomputed": Rules(as_distances, as_site_rows, MatrixUnits.of, matrix_distances),
}


def checked_metric(metric: Metric | None, unit: str | None, points: Any) -> tuple[Metric, Unit | None]:
    """A GeoDataFrame is on the globe, unless the caller says otherwise."""
    if metric is None:
        metric = "euclidean" if geometry_of(points) is None else "great-circle"
    checks.one_of("metric", metric, METRICS)
    if metric == "great-circle":
        return metric, unit_called("km" if unit is None else unit)
    if unit is not None:
        raise InputError(f"a unit such as {unit} needs the metric great-circle, not {metric}")
    return metric, None


def distances_in(result: Result, points: Floats) -> Floats:
    """From each point to the centre of its ball, or to the nearest centre if it is left out."""
    measure = METRICS[result.metric].distances
    distances = measure(points, result.centers, result.labels)
    if len(out := np.flatnonzero(result.labels == LEFT_OUT)):
        rows = points[out]
        for ball in range(len(result.centers)):
            distances[out] = np.minimum(
                distances[out], measure(rows, result.centers, np.full(len(out), ball))
            )
    return distances * earth_radius(result.unit) if result.metric == "great-circle" else distances


def units_of(given: Problem) -> Units:
    return METRICS[given.metric].units(given)


def checked_sites(sites: Any, points: Floats, metric: Metric) -> Floats | None:
    """As rows like those of any centres. None if centres are free."""
    if metric == "precomputed":
        if sites is not None:
            raise InputError(
                "with the metric precomputed the columns are the sites, so no others can be given"
            )
        return frozen(np.arange(float(points.shape[1]))[:, None])
    if isinstance(sites, str):
        if sites != "points":
            raise InputError(f'sites must be a table of coordinates or "points", not {sites!r}')
        return points
    if sites is None:
        return None
    rows = METRICS[metric].as_centers(sites, points.shape[1], "sites")
    if not len(rows):
        raise InputError("there are no sites")
    return rows
