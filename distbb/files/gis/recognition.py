"""What the content of each GIS format looks like. This module is light, as every file is tried on it."""

import re
from typing import Any

from distbb.files.source import Source
from distbb.files.table.table import Table
from distbb.files.unpacking import archived_names
from distbb.model import column_names
from distbb.model.area import WKT

_GEOJSON_TYPE = re.compile(
    rb'"type"\s*:\s*"(Feature(Collection)?|(Multi)?(Point|LineString|Polygon)|GeometryCollection)"'
)
_XML_PROLOGUE = rb"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[.*?\])?\s*>)*+"


def is_geojson(source: Source) -> bool:
    return bool(re.match(rb'[\s\x1e]*(?:\[\s*)?\{\s*"', source.head) and _GEOJSON_TYPE.search(source.data))


def is_kml(source: Source) -> bool:
    return _has_root(source, b"kml")


def is_gpx(source: Source) -> bool:
    return _has_root(source, b"gpx")


def is_zipped_shapefile(source: Source) -> bool:
    return bool(archived(source, ".shp"))


def is_kmz(source: Source) -> bool:
    return bool(archived(source, ".kml"))


def geoarrow_columns(schema: Any) -> dict[str, tuple[str, bytes]]:
    """The encoding and the metadata of each column of geometries, whether or not its type is registered."""
    found = {}
    for field in schema:
        told = field.metadata or {}
        kind = getattr(field.type, "extension_name", None) or told.get(b"ARROW:extension:name", b"").decode()
        if kind.startswith("geoarrow.") or kind == "ogc.wkb":
            serialized = getattr(field.type, "__arrow_ext_serialize__", None)
            metadata = serialized() if serialized else told.get(b"ARROW:extension:metadata")
            found[field.name] = kind.partition(".")[2], metadata or b"{}"
    return found


def archived(source: Source, suffix: str) -> list[str]:
    return [name for name in archived_names(source.data) if name.lower().endswith(suffix)]


def _has_root(source: Source, tag: bytes) -> bool:
    return bool(re.match(rb"%s<(?:\w+:)?%s[\s>]" % (_XML_PROLOGUE, tag), source.data))


def is_wkt(source: Source) -> bool:
    """Shapes and nothing else, with a line or a polygon among them. Points alone are read as a table."""
    head = source.head.decode(errors="replace")
    is_bare = WKT.match(head) and not re.search(r'"|\)[ \t]*[\t;|][ \t]*\S', head)
    return bool(is_bare and re.search(rb"(?i)POLYGON|LINESTRING", source.data))


def wkt_column(table: Table) -> int | None:
    """The first column of polygons or lines, unless the table names coordinates of its own."""
    axes = column_names.LATITUDE, column_names.LONGITUDE, column_names.X, column_names.Y
    for index in range(len(table.columns)):
        if WKT.match(table.columns[index].cell(0)) and re.search(
            "(?i)POLYGON|LINESTRING", "".join(table.sample(index))
        ):
            names = [table.name(each) for each in range(len(table.columns))]
            return None if sum(column_names.is_called(name, *axes) for name in names) >= 2 else index
    return None
