"""Parquet and Arrow files whose metadata names a column of geometries."""

import json

import pyarrow as pa

from distbb.api.geodata import NO_POINTS
from distbb.files.dataset import Dataset
from distbb.files.gis.gdal import Layer
from distbb.files.gis.places import DEGREES, dataset_of
from distbb.files.remarks import shown
from distbb.files.source import Source
from distbb.model.errors import InputError


def read_geoparquet(table: pa.Table, source: Source) -> Dataset:
    try:
        metadata = json.loads(table.schema.metadata[b"geo"])
        name = metadata["primary_column"]
        described = metadata["columns"][name]
        encoding, crs = described["encoding"].lower(), described.get("crs", DEGREES)
        others = [other for other in metadata["columns"] if other != name and other in table.column_names]
        if not len(table):
            raise InputError("there are no features")
        if encoding not in ("wkb", "point"):
            raise InputError(f"its features are of the kind {shown(encoding)}; {NO_POINTS}")
        return dataset_of(Layer("", "Unknown", len(table), crs, table.drop_columns(others), name), source)
    except (json.JSONDecodeError, KeyError, TypeError, AttributeError, pa.ArrowException) as error:
        raise InputError(
            f"its GeoParquet metadata does not fit its columns: {shown(repr(error), 100)}"
        ) from None
