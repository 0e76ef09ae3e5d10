"""The table of formats. A file's content tells its format, so that its name and a pipe make no difference.

To add one, write a function from a `Source` to a `Table`, and give it a line in `BINARY` or `TEXT`.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple

from numpy.typing import NDArray

from distbb.files.dataset import Dataset
from distbb.files.formats import bracketed, obj, stl
from distbb.files.gis import recognition
from distbb.files.options import PRECOMPUTED
from distbb.files.source import Source
from distbb.files.table.table import Table
from distbb.files.unpacking import archived_names, as_utf8, is_workbook
from distbb.model.errors import InputError

Content = Table | NDArray[Any] | Dataset  # a dataset, if the format itself says what the coordinates are
Test = Callable[[Source], object]

_OFF = rb"\s*(?:ST)?C?N?4?(?:nOFF%s[0-9]+|OFF)%s(?:[0-9]+[ \t]+[0-9]|BINARY)" % ((rb"(?:\s|#.*)*+",) * 2)
_LAYOUT = ("delimiter", "decimal", "encoding", "header", "skip_lines")


class Format(NamedTuple):
    name: str
    recognises: Test
    reader: str  # "module:function" under distbb.files, imported when it is needed
    heeds: tuple[str, ...] = ()  # "sheet", and options in `_LAYOUT`; every text format heeds the encoding


def magic(pattern: bytes) -> Test:
    """A binary file that begins so. A CSV may call its first column PAR1, but has no NUL."""
    return lambda source: re.match(pattern, source.data) and b"\0" in source.head


def begins(pattern: bytes) -> Test:
    return lambda source: re.match(pattern, source.head)


def has_line(pattern: bytes) -> Test:
    return lambda source: re.search(rb"(?i)\n[ \t]*(?:%s)" % pattern, b"\n" + source.head)


def _is_routing_table(source: Source) -> object:
    table = rb'"(?:durations|times|distances|sources_to_targets)"\s*:\s*\[\s*\[|"origin_addresses"'
    return re.match(rb'\s*\{\s*"', source.head) and re.search(table, source.data)


WORKBOOK = Format(
    "a workbook",
    lambda source: is_workbook(source.data),
    "formats.workbook:read_workbook",
    ("decimal", "header", "skip_lines", "sheet"),
)
BINARY = (
    Format("a .npy file", begins(rb"\x93NUMPY"), "formats.npy:read_npy"),
    WORKBOOK,
    Format("Parquet", magic(b"PAR1"), "formats.parquet:read_parquet", ("decimal",)),
    Format("Arrow", magic(rb"ARROW1|\xff{4}"), "formats.parquet:read_arrow", ("decimal",)),
    Format("PLY", begins(rb"ply\s+(?:comment.*\n)*format binary"), "formats.ply:read_ply"),
    Format("STL", stl.is_binary_stl, "formats.stl:read_binary_stl"),
    Format("a GeoPackage", magic(b"SQLite format 3"), "gis.geopackage:read_geopackage", ("sheet",)),
    Format("a shapefile", magic(rb"\0\0'\n"), "gis.shapefile:read_shapefile", ("encoding",)),
    Format(
        "a shapefile",
        recognition.is_zipped_shapefile,
        "gis.shapefile:read_zipped_shapefile",
        ("encoding", "sheet"),
    ),
    Format("KMZ", recognition.is_kmz, "gis.kml:read_kml", ("encoding", "sheet")),
)

TSPLIB = Format(
    "TSPLIB",
    has_line(rb"NODE_COORD_SECTION|EDGE_WEIGHT_TYPE[ \t]*:|(?:TOUR|EDGE_\w+)_SECTION"),
    "formats.tsplib:read_tsplib",
    ("decimal",),
)
TEXT = (
    Format("GeoJSON", recognition.is_geojson, "gis.features:read_geojson"),
    Format("a routing table", _is_routing_table, "distances.routing:read_routing_table", ("sheet",)),
    Format("KML", recognition.is_kml, "gis.kml:read_kml", ("sheet",)),
    Format("GPX", recognition.is_gpx, "gis.gpx:read_gpx", ("sheet",)),
    Format("well-known text", recognition.is_wkt, "gis.wkt:read_wkt"),
    Format("ARFF", has_line(rb"@(?:relation|attribute)\s"), "formats.arff:read_arff"),
    TSPLIB,
    Format("PLY", begins(rb"\s*ply\s+(?:comment.*\n)*format "), "formats.ply:read_ply"),
    Format("STL", begins(rb"(?i)\s*solid\b.*\s+(?:facet|endsolid)\b"), "formats.stl:read_text_stl"),
    Format("OBJ", obj.is_obj, "formats.obj:read_obj"),
    Format("OFF", begins(_OFF), "formats.off:read_off"),
    Format("bracketed rows", bracketed.is_bracketed, "formats.bracketed:read_bracketed"),
)
DELIMITED = Format("a text table", lambda _: True, "formats.delimited:read_delimited", _LAYOUT)

# These have lines of numbers that are no points, which would pass for a text table.
_REFUSED = {
    "JSON, XML or HTML": begins(rb'\s*(\{\s*"[^"\n]*"\s*:|\[\s*\{\s*"|<[?!a-zA-Z])'),
    "a PCD, VTK, Gmsh or DXF file": begins(
        rb"(VERSION .*\n)?FIELDS x |.*\nASCII\s+DATASET |\$MeshFormat|"
        rb"\s*0\nSECTION\n"
    ),
}


def read_table(source: Source) -> Content:
    return read_as(*identified(source))


def identified(source: Source) -> tuple[Format, Source]:
    """The format, and the source as its reader takes it."""
    if binary := next((each for each in BINARY if each.recognises(source)), None):
        _check_options(source, binary, binary.heeds)
        return binary, source
    if names := archived_names(source.data):
        raise InputError(f"the archive holds {len(names)} files; unpack the one with the points")
    source = replace(source, data=as_utf8(source.data, source.options.encoding, source.remarks))
    text = next((each for each in TEXT if each.recognises(source)), DELIMITED)
    for name, recognises in _REFUSED.items():
        if text is DELIMITED and not source.options.skip_lines and recognises(source):
            what = "distances" if source.options.metric == PRECOMPUTED else "points"
            raise InputError(f"this looks like {name}; save the {what} as a table, such as CSV")
    _check_options(source, text, (*text.heeds, "encoding"))
    return text, source


def read_as(form: Format, source: Source) -> Content:
    module, function = form.reader.split(":")
    table: Content = getattr(import_module(f"distbb.files.{module}"), function)(source)
    return table


def _check_options(source: Source, form: Format, heeded: tuple[str, ...]) -> None:
    if source.options.sheet is not None and "sheet" not in heeded:
        raise InputError(
            f"--sheet is for workbooks and --layer for files with layers, but this is {form.name}"
        )
    for name in _LAYOUT:
        if name not in heeded and (flag := source.options.flag(name)):
            source.remarks.warn(f"{flag} does not apply to {form.name}")
