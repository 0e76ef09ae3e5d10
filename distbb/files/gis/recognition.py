"""What the content of each GIS format looks like. This module is light, as every file is tried on it."""

import re
from typing import Any

from distbb.files.source import Source
from distbb.files.unpacking import archived_names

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
