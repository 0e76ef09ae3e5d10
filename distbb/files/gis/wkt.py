"""Polygons and lines as well-known text: by themselves, or in a column of a table."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from distbb.files.columns.globe import GREAT_CIRCLE
from distbb.files.dataset import Dataset, default_name
from distbb.files.gis.areas import with_shapes
from distbb.files.gis.gdal import Layer
from distbb.files.gis.places import dataset_of
from distbb.files.source import Source
from distbb.files.table.arrow_buffers import of_texts
from distbb.files.table.table import Table
from distbb.geometries.geodata import DEGREES, require_geo

_GEOMETRY = "distbb geometry"  # a name that no column has


def read_wkt(source: Source) -> Dataset:
    require_geo("shapely")
    from distbb.geometries.areas.shapes import parsed

    shapes, crs = parsed(re.sub(r"(?m)^\s*#.*", "", source.data.decode()))
    return _dataset(shapes, crs, {}, source)


def read_wkt_column(table: Table, index: int, source: Source) -> Dataset:
    require_geo("shapely")
    from distbb.geometries.areas.shapes import parsed_each

    def cells(number: int) -> list[str]:
        return [table.columns[number].cell(row) for row in range(table.length)]

    shapes, crs = parsed_each(cells(index))
    others = range(len(table.columns) if source.options.as_points else 0)
    columns = {table.name(each) or default_name(each): of_texts(cells(each)) for each in others}
    source.remarks.note(f"the shapes are those of {table.called([index])}")
    return _dataset(shapes, crs, columns, source)


def _dataset(shapes: np.ndarray, crs: str | None, columns: dict[str, pa.Array], source: Source) -> Dataset:
    """Well-known text is in the plane, unless it or the user says otherwise."""
    if crs is None and source.options.metric is None:
        source = replace(source, options=replace(source.options, metric="euclidean"))
    crs = DEGREES if crs is None and source.options.metric == GREAT_CIRCLE else crs
    layer = Layer(
        "", "Unknown", len(shapes), crs, pa.table(columns | {_GEOMETRY: pa.nulls(len(shapes))}), _GEOMETRY
    )
    return dataset_of(with_shapes(layer, shapes), source)
