"""From a layer to latitudes and longitudes."""

import numpy as np
import pyarrow as pa

from distbb.files.columns.coordinates import to_dataset
from distbb.files.columns.globe import GREAT_CIRCLE, unlocated
from distbb.files.dataset import Dataset
from distbb.files.formats.parquet import table_of
from distbb.files.gis.areas import area_in, with_points_inside
from distbb.files.gis.code_pages import with_valid_text
from distbb.files.gis.gdal import Layer
from distbb.files.gis.geometries import NotPointsError, points_in
from distbb.files.options import PRECOMPUTED
from distbb.files.remarks import Remarks, counted, shown
from distbb.files.results.labelled_rows import unused
from distbb.files.source import Source
from distbb.files.table.arrow_buffers import of_numbers
from distbb.geometries.geodata import DEGREES, WGS_84, to_degrees
from distbb.geometries.great_circle.places import fault_in
from distbb.model.arrays import Floats
from distbb.model.errors import InputError


def dataset_of(layer: Layer, source: Source) -> Dataset:
    """Its rows are the features' attributes and coordinates. Another metric takes the file's own x and y."""
    options, remarks = source.options, source.remarks
    features = layer.features
    if options.metric == PRECOMPUTED:  # distances are among the attributes
        fields = features.select([name for name in features.column_names if name != layer.geometry])
        table = table_of(with_valid_text(fields, remarks)) if fields.num_columns else None
        return Dataset(points=np.empty((len(features), 0)), names=(), rows=table)
    try:
        points, rows = points_in(features[layer.geometry])
    except NotPointsError as error:
        if options.as_points:
            return dataset_of(with_points_inside(layer, source), source)
        if options.takes_area:
            return area_in(layer, source)
        raise InputError(f"{error}, but points are needed here") from None
    attributes = with_valid_text(features.drop_columns(layer.geometry).replace_schema_metadata(), remarks)
    if len(rows) > len(features):
        remarks.note("each point of a feature that has several is a row of its own")
        attributes = attributes.take(of_numbers(rows)) if attributes.num_columns else attributes
    is_globe = options.metric in (None, GREAT_CIRCLE)
    names, told = ("x", "y"), "the file's own x and y"
    if is_globe:
        remarks.warnings += unlocated(points, lambda at: f"feature {rows[at] + 1}")
        (points, told), names = _in_degrees(points, layer.crs, remarks), ("latitude", "longitude")
        if fault := fault_in(np.nan_to_num(points, nan=np.inf, posinf=np.inf)):
            raise InputError(f"feature {rows[fault[0]] + 1}: {fault[1]} (read as {told})")
    added = [unused(name, attributes.column_names) for name in names]
    table = pa.table([*attributes.columns, *map(of_numbers, points.T)], [*attributes.column_names, *added])
    if options.columns is not None:
        return to_dataset(table_of(table), options, remarks)
    return Dataset(
        points=np.ascontiguousarray(points),
        names=names,
        notes=(f"using {counted(len(points), 'point')}, in {told}", *remarks.notes),
        warnings=tuple(remarks.warnings),
        metric=GREAT_CIRCLE if is_globe else None,
        rows=table_of(table, splits_vectors=False),
        columns=(table.num_columns - 2, table.num_columns - 1),
    )


def assumed_crs(points: Floats, crs: object, remarks: Remarks) -> object:
    if crs is None or "Undefined " in str(crs)[:40]:  # a GeoPackage must name one
        if (np.abs(points) > (360, 90)).any():
            raise InputError(
                "it has no CRS, and its coordinates are not degrees; give it one (a shapefile's is the .prj "
                "file), or add --metric euclidean"
            )
        remarks.warn("it has no CRS, and was read as degrees; if it is not, add --metric euclidean")
        return DEGREES
    return crs


def _in_degrees(points: Floats, crs: object, remarks: Remarks) -> tuple[Floats, str]:
    if (crs := assumed_crs(points, crs, remarks)) not in WGS_84:
        places, name = to_degrees(points, crs, "add --metric euclidean")
        return places, shown(name, 80)
    return points[:, ::-1], "WGS 84"
