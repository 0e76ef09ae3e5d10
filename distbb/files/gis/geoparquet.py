"""Parquet and Arrow files with a column of geometries, as GeoParquet's metadata or a GeoArrow type tells."""

import json

import pyarrow as pa

from distbb.files.dataset import Dataset
from distbb.files.gis.areas import shapes_of_arrays, with_shapes
from distbb.files.gis.gdal import Layer
from distbb.files.gis.places import dataset_of
from distbb.files.gis.recognition import geoarrow_columns
from distbb.files.remarks import listed, shown
from distbb.files.source import Source
from distbb.geometries.geodata import DEGREES, require_geo
from distbb.model.errors import InputError


def read_geoparquet(table: pa.Table, source: Source) -> Dataset:
    if not len(table):
        raise InputError("there are no features")
    try:
        (name, *others), encoding, crs = _described(table.schema)
        if others:
            source.remarks.note(f"using the geometries in {shown(name)}, and not in {listed(others)}")
        table = table.drop_columns(others)
        if encoding == "wkt":
            table = table.set_column(table.schema.get_field_index(name), name, _as_binary(table[name]))
        layer = Layer("", "Unknown", len(table), crs, table, name)
        if encoding not in ("wkb", "wkt", "point", "multipoint"):
            layer = with_shapes(layer, shapes_of_arrays(table[name], encoding))
        return dataset_of(layer, source)
    except (json.JSONDecodeError, KeyError, TypeError, AttributeError, pa.ArrowException) as error:
        raise InputError(f"its metadata does not fit its geometries: {shown(repr(error), 100)}") from None


def _described(schema: pa.Schema) -> tuple[list[str], str, object]:
    """The columns of geometries, and the encoding and the CRS of the first, which is the main one."""
    if b"geo" in (schema.metadata or {}):
        metadata = json.loads(schema.metadata[b"geo"])
        name, columns = metadata["primary_column"], metadata["columns"]
        encoding, crs = columns[name]["encoding"].lower(), columns[name].get("crs", DEGREES)
    else:
        columns = geoarrow_columns(schema)
        name = "geometry" if "geometry" in columns else next(iter(columns))
        encoding, crs = columns[name][0], json.loads(columns[name][1]).get("crs")
    return [name, *(other for other in columns if other != name and other in schema.names)], encoding, crs


def _as_binary(texts: pa.ChunkedArray) -> pa.Array:
    require_geo("shapely")
    import shapely

    try:
        return pa.array(shapely.to_wkb(shapely.from_wkt(texts.to_pylist())), pa.binary())
    except shapely.errors.ShapelyError as error:
        raise InputError(f"a geometry is not well-known text: {shown(str(error), 100)}") from None
