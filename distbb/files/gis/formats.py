"""The formats that GDAL reads: which files it needs for each, and which layers hold the points."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from distbb.files.dataset import Dataset
from distbb.files.gis import checks
from distbb.files.gis.gdal import Layer, read_layers
from distbb.files.gis.layers import chosen_layer, merged, without_blank_columns
from distbb.files.gis.places import DEGREES, dataset_of
from distbb.files.gis.recognition import archived
from distbb.files.source import Source
from distbb.files.unpacking import archived_file, archived_names, as_utf8
from distbb.model.errors import InputError

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_GPX_LAYERS = ("waypoints", "track_points", "route_points")
_KML_DRAWING = ("altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon")


def read_geojson(source: Source) -> Dataset:
    crs = checks.checked_geojson(source.data)
    layers = _layers(source.data.lstrip(), ".geojson", ["GeoJSON", "GeoJSONSeq", "JSONFG"])
    layer = chosen_layer(layers, source)
    return dataset_of(replace(layer, crs=crs or layer.crs), source)


def read_geopackage(source: Source) -> Dataset:
    files = {"places.gpkg": source.data}
    if source.path and (log := _beside(source.path.with_name(source.path.name + "-wal"))):
        files["places.gpkg-wal"] = log  # the latest edits, while another program has the file open
    [layers] = read_layers(files, ["places.gpkg"], ["GPKG"])
    return dataset_of(chosen_layer(layers, source), source)


def read_gpx(source: Source) -> Dataset:
    """The waypoints, or else the points of the tracks, or else those of the routes."""
    checks.check_gpx(xml := _declared_utf8(source.data))
    layers = {layer.name: layer for layer in _layers(xml, ".gpx", ["GPX"])}
    layer = chosen_layer([layers[name] for name in _GPX_LAYERS], source, prefers_first=True)
    return dataset_of(without_blank_columns(layer), source)


def read_kml(source: Source) -> Dataset:
    """Its folders are one set of places, unless one of them is asked for."""
    checks.check_kml(xml := _declared_utf8(source.data))
    layers = _layers(xml, ".kml", ["LIBKML", "KML"])
    layer = chosen_layer(layers if source.options.sheet else merged(layers), source)
    return dataset_of(without_blank_columns(replace(layer, crs=DEGREES), _KML_DRAWING), source)


def read_kmz(source: Source) -> Dataset:
    first, *others = sorted(archived(source, ".kml"), key=lambda name: "/" in name)
    if others:
        source.remarks.warn("only the first of its KML files was read; unpack it to read another")
    text = as_utf8(archived_file(source.data, first), source.options.encoding, source.remarks)
    return read_kml(replace(source, data=text))


def read_shapefile(source: Source) -> Dataset:
    path = source.path

    def part(_: str, suffix: str) -> bytes:
        if suffix == ".shp" and not (path and path.suffix.lower() == ".shx"):
            return source.data
        return (
            path and (_beside(path.with_suffix(suffix)) or _beside(path.with_suffix(suffix.upper())))
        ) or b""

    return _read_shapefiles([path.stem if path else "places"], part, source)


def read_zipped_shapefile(source: Source) -> Dataset:
    names = {name.lower(): name for name in archived_names(source.data)}

    def part(stem: str, suffix: str) -> bytes:
        name = names.get(stem.lower() + suffix)
        return archived_file(source.data, name) if name else b""

    return _read_shapefiles([name[:-4] for name in archived(source, ".shp")], part, source)


def _read_shapefiles(stems: Sequence[str], part: Callable[[str, str], bytes], source: Source) -> Dataset:
    files: dict[str, bytes] = {}
    for number, stem in enumerate(stems):
        parts = {suffix: part(stem, suffix) for suffix in _SHAPEFILE_PARTS}
        parts[".cpg"] = parts[".cpg"] or _code_page(parts[".dbf"])
        files |= {f"places{number}{suffix}": content for suffix, content in parts.items() if content}
    opened = [f"places{number}.shp" for number in range(len(stems))]
    found = read_layers(files, opened, ["ESRI Shapefile"], source.options.encoding)
    layers = [
        replace(layer, name=PurePosixPath(stem).name)
        for stem, layers in zip(stems, found, strict=True)
        for layer in layers
    ]
    return dataset_of(chosen_layer(layers, source), source)


def _code_page(table: bytes) -> bytes:
    """For a .dbf with no .cpg beside it. Its byte 29 may name one, though often wrongly for UTF-8."""
    try:
        table[int.from_bytes(table[8:10], "little") :].decode()
    except UnicodeDecodeError:
        return b"" if table[29] else b"1252"
    return b"UTF-8"


def _layers(data: bytes, suffix: str, drivers: Sequence[str]) -> list[Layer]:
    return read_layers({f"places{suffix}": data}, [f"places{suffix}"], drivers)[0]


def _beside(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise InputError(f"{path.name} beside it cannot be read: {error.strerror}") from None


def _declared_utf8(xml: bytes) -> bytes:
    """The text is UTF-8 by now, whatever it declares."""
    return re.sub(rb"^\s*(<\?xml\s[^>]*>)?", b'<?xml version="1.0" encoding="UTF-8"?>', xml, count=1)
