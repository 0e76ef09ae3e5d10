"""The metrics by name, and the checks that go by their records."""

from typing import TYPE_CHECKING, Any

import numpy as np

from distbb.geometries.chebyshev import CHEBYSHEV
from distbb.geometries.cosine import COSINE
from distbb.geometries.euclidean import EUCLIDEAN
from distbb.geometries.geodata import geometry_of
from distbb.geometries.great_circle import GREAT_CIRCLE
from distbb.geometries.manhattan import MANHATTAN
from distbb.geometries.precomputed import PRECOMPUTED
from distbb.geometries.record import Geometry
from distbb.geometries.units import Units
from distbb.model import checks
from distbb.model.arrays import Floats
from distbb.model.errors import InputError
from distbb.model.job import Problem
from distbb.model.lengths import earth_radius, unit_called
from distbb.model.outliers import LEFT_OUT
from distbb.model.result import Metric, Result, Unit

if TYPE_CHECKING:
    from distbb.spaces.interface import Space

METRICS: dict[Metric, Geometry] = {
    "euclidean": EUCLIDEAN,
    "chebyshev": CHEBYSHEV,
    "manhattan": MANHATTAN,
    "cosine": COSINE,
    "great-circle": GREAT_CIRCLE,
    "precomputed": PRECOMPUTED,
}


def space_of(problem: Problem) -> "Space":
    return METRICS[problem.metric].space(problem)


def checked_metric(metric: Metric | None, unit: str | None, points: Any) -> tuple[Metric, Unit | None]:
    """A GeoDataFrame is on the globe, unless the caller says otherwise."""
    if metric is None:
        metric = "euclidean" if geometry_of(points) is None else "great-circle"
    checks.one_of("metric", metric, METRICS)
    if METRICS[metric].has_unit:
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
    return distances * earth_radius(result.unit) if METRICS[result.metric].has_unit else distances


def units_of(given: Problem) -> Units:
    return METRICS[given.metric].units(given)


def checked_sites(sites: Any, points: Floats, metric: Metric) -> Floats | None:
    """As rows like those of any centres. None if centres are free."""
    if own_sites := METRICS[metric].own_sites:
        if sites is not None:
            raise InputError(f"with the metric {metric} the columns are the sites, so no others can be given")
        return own_sites(points)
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
