"""What the content of each GIS format looks like. This module is light, as every file is tried on it."""

import re

from distbb.files.source import Source
from distbb.files.unpacking import archived_names

_GEOJSON_TYPE = re.compile(
    rb'"type"\s*:\s*"(Feature(Collection)?|(Multi)?(Point|LineString|Polygon)|GeometryCollection)"'
)
_XML_PROLOGUE = rb"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[.*?\])?\s*>)*+"


def is_geojson(source: Source) -> bool:
    return bool(re.match(rb'[\s\x1e]*\{\s*"', source.head) and _GEOJSON_TYPE.search(source.head))


def is_kml(source: Source) -> bool:
    return _has_root(source, b"kml")


def is_gpx(source: Source) -> bool:
    return _has_root(source, b"gpx")


def is_zipped_shapefile(source: Source) -> bool:
    return bool(archived(source, ".shp"))


def is_kmz(source: Source) -> bool:
    return bool(archived(source, ".kml"))


def archived(source: Source, suffix: str) -> list[str]:
    return [name for name in archived_names(source.data) if name.lower().endswith(suffix)]


def _has_root(source: Source, tag: bytes) -> bool:
    return bool(re.match(rb"%s<(?:\w+:)?%s[\s>]" % (_XML_PROLOGUE, tag), source.head))
