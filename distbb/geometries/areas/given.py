"""Tells an area from points."""

import sys
import warnings
from typing import Any

import numpy as np

from distbb.geometries.geodata import DEGREES, geometry_of, require_geo
from distbb.model.area import WKT, Area
from distbb.model.errors import InputError
from distbb.model.result import Metric

_METRICS: tuple[Metric, Metric] = ("euclidean", "great-circle")


def is_area(data: Any) -> bool:
    """Well-known text, shapely's geometries, or a GeoDataFrame that has a polygon or a line."""
    if isinstance(data, Area | str):
        return isinstance(data, Area) or bool(WKT.match(data))
    if (shapely := sys.modules.get("shapely")) is None:  # whoever has a geometry has imported it
        return False
    if (geometry := geometry_of(data)) is not None:
        return bool((shapely.get_dimensions(np.asarray(geometry)) > 0).any())
    is_row = isinstance(data, list | tuple) or (getattr(data, "dtype", None) == "O" and data.ndim == 1)
    return isinstance(next(iter(data), None) if is_row else data, shapely.Geometry)


def points_and_area(data: Any, metric: Metric | None) -> tuple[Any, Area | None, Metric | None]:
    """An area's points are its vertices. If those are all there is to it, it is covered as points are."""
    if not is_area(data):
        return data, None, metric
    area = as_area(data, metric)
    has_length = (area.vertices[area.edges] != area.vertices[area.edges + 1]).any()
    return area.vertices, area if has_length else None, metric_of(area)


def as_area(data: Any, metric: Metric | None) -> Area:
    """Without a metric, a GeoDataFrame is on the globe and any other shape is in the plane."""
    if metric is not None and metric not in _METRICS:
        raise InputError(f"an area is covered with the metric euclidean or great-circle, not {metric}")
    if isinstance(data, Area):
        if metric not in (None, metric_of(data)):
            raise InputError(f"the area was read for the metric {metric_of(data)}, not {metric}")
        return data
    require_geo("shapely")
    import shapely

    from distbb.geometries.areas.shapes import area_of, parsed

    crs, on_a_plane = DEGREES if metric == "great-circle" else None, 'pass metric="euclidean"'
    if (geometry := geometry_of(data)) is not None:
        data = geometry
        if metric != "euclidean" and (crs := geometry.crs) is None:
            raise InputError(
                f"the area has no CRS; if it is in degrees, call .set_crs(4326), or {on_a_plane}"
            )
    if isinstance(data, str):
        shapes, stated = parsed(data)
        crs = stated if stated and metric != "euclidean" else crs
    else:
        shapes = np.fromiter([data] if isinstance(data, shapely.Geometry) else data, object)
    for row in np.flatnonzero(~shapely.is_valid_input(shapes))[:1]:
        raise InputError(f"row {row} of the area is a {type(shapes[row]).__name__}, not a shapely geometry")

    def name_of(row: int) -> str:
        return f"row {row} of the area" if len(shapes) > 1 else "the area"

    return area_of(shapes, crs, name_of, lambda doubt: warnings.warn(doubt, stacklevel=2), on_a_plane)


def metric_of(area: Area) -> Metric:
    return _METRICS[area.is_on_globe]
