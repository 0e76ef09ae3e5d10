"""Polygons and lines in a layer: as one area, or as a point inside each."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from distbb.files.columns.globe import GREAT_CIRCLE
from distbb.files.dataset import Dataset
from distbb.files.gis.gdal import Layer
from distbb.files.remarks import counted, shown
from distbb.files.source import Source
from distbb.geometries.geodata import require_geo
from distbb.model.errors import InputError

AS_POINTS = "--as-points takes a point inside each"


def area_in(layer: Layer, source: Source) -> Dataset:
    """Another metric than that of the globe takes the file's own x and y."""
    options, remarks, shapes = source.options, source.remarks, _shapes_in(layer)
    import shapely

    from distbb.geometries.areas.shapes import area_of

    if options.columns is not None:
        raise InputError(f"--columns chooses among the columns of points, and this is an area; {AS_POINTS}")
    crs = None
    if options.metric in (None, GREAT_CIRCLE):
        from distbb.files.gis.places import assumed_crs

        crs = assumed_crs(shapely.get_coordinates(shapes), layer.crs, remarks)
    area = area_of(shapes, crs, _feature, remarks.warn, "add --metric euclidean")
    where = "the plane" if crs is None else "the globe"
    note = f"covering every point of {counted(len(shapes), 'shape')}, {'in' if crs is None else 'on'} {where}"
    return Dataset(
        points=np.empty((0, 2)),
        area=area,
        names=("x", "y") if crs is None else ("latitude", "longitude"),
        notes=(note + f"; {AS_POINTS} instead" * (len(shapes) > 1), *remarks.notes),
        warnings=tuple(remarks.warnings),
        metric=None if crs is None else GREAT_CIRCLE,
    )


def with_points_inside(layer: Layer, source: Source) -> Layer:
    shapes = _shapes_in(layer)
    from distbb.geometries.areas.shapes import points_inside

    source.remarks.note("each polygon or line stands for one point on it")
    return with_shapes(layer, points_inside(shapes, _feature))


def with_shapes(layer: Layer, shapes: Any) -> Layer:
    import shapely

    table, cells = layer.features, pa.array(shapely.to_wkb(shapes), pa.large_binary())
    return replace(layer, table=table.drop_columns(layer.geometry).append_column(layer.geometry, cells))


def shapes_of_arrays(column: pa.ChunkedArray, kind: str) -> Any:
    """From GeoArrow's nested lists, for a `kind` such as "polygon"."""
    require_geo("shapely")
    import shapely

    from distbb.files.gis.geometries import coordinates_of

    if kind.upper() not in shapely.GeometryType.__members__:
        raise InputError(f"its features are of the kind {shown(kind)}, which cannot be read")
    nested, offsets = column.combine_chunks(), []
    nested = getattr(nested, "storage", nested)
    while pa.types.is_list(nested.type) or pa.types.is_large_list(nested.type):
        offsets.append(np.concatenate([[0], np.cumsum(nested.value_lengths().fill_null(0).to_numpy())]))
        nested = nested.flatten()
    try:
        return shapely.from_ragged_array(
            shapely.GeometryType[kind.upper()], coordinates_of(nested), offsets[::-1]
        )
    except (ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(
            f"its geometries are not of the kind {shown(kind)}: {shown(str(error), 100)}"
        ) from None


def _shapes_in(layer: Layer) -> Any:
    """A ring that does not end where it began is closed."""
    require_geo("shapely")
    import shapely

    column = layer.features[layer.geometry].combine_chunks()
    cells = np.array(getattr(column, "storage", column).to_pylist(), object)
    try:
        with np.errstate(all="ignore"):
            shapes = shapely.from_wkb(cells, on_invalid="fix")
    except NotImplementedError:
        raise InputError("it has curved geometries; save them as plain polygons or lines") from None
    for row in np.flatnonzero(shapely.is_missing(shapes) & cells.astype(bool))[:1]:
        raise InputError(f"{_feature(row)} has a damaged geometry, or too few vertices")
    return shapes


def _feature(row: int) -> str:
    return f"feature {row + 1}"
