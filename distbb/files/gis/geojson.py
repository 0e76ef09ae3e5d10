"""A result on the globe as GeoJSON (RFC 7946): its circles, their centres, and the points."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any, BinaryIO

import numpy as np

from distbb.files.dataset import Dataset
from distbb.files.gis.outlines import polygons
from distbb.files.results import labelled_rows
from distbb.files.results.names import Names
from distbb.files.results.verdict import Found, cover_of, opening
from distbb.model.arrays import Floats
from distbb.model.lengths import earth_radius
from distbb.model.result import Result

FORMAT_VERSION = 2  # which gives `fewest` and `most` the status and the gap of their own question

_OWN_FIELDS = ("feature", "cluster", "distance", "radius", "unit", "points", "fixed", "site", "site_name")
_NAME = "center_name"
_BATCH = 10_000


def write_geojson(file: BinaryIO, dataset: Dataset, found: Found, names: Names) -> None:
    """A feature a line. The circles come first, so that a map draws the rest on top of them."""
    result = cover_of(found)
    version = 1 if found is result else FORMAT_VERSION
    summary = {"format_version": version, **opening(found), "unit": result.unit}
    file.write(b'{"type":"FeatureCollection","distbb":%s,"features":[' % _encoded(summary))
    points = () if result.covers_area else _points(dataset, result, names)
    for number, feature in enumerate(chain(_balls(result, names), points)):
        file.write((b",\n" if number else b"\n") + _encoded(feature))
    file.write(b"\n]}\n")


def _balls(result: Result, names: Names) -> Iterator[object]:
    sizes = np.bincount(result.labels[result.labels >= 0], minlength=len(result.radii)).tolist()
    described: list[dict[str, object]] = [
        {"cluster": ball, "radius": radius, "unit": result.unit, "points": size, "fixed": ball < result.fixed}
        for ball, (radius, size) in enumerate(zip(result.radii.tolist(), sizes, strict=True))
    ]
    for properties in described if result.covers_area else ():
        del properties["points"]
    for ball, site in enumerate(() if result.sites is None else result.sites.tolist()):
        if site >= 0:
            described[ball] |= {"site": site} | ({"site_name": names.sites[ball]} if names.sites else {})
    for ball, name in enumerate(names.centers or ()):
        described[ball][_NAME] = name
    for center, radius, properties in zip(result.centers, result.radii, described, strict=True):
        parts = polygons(center, radius / earth_radius(result.unit))
        if rings := [[ring.tolist() for ring in part] for part in parts]:
            kind, coordinates = ("Polygon", rings[0]) if len(rings) == 1 else ("MultiPolygon", rings)
            yield _feature("circle", kind, coordinates, properties)
    for position, properties in zip(_positions(result.centers), described, strict=True):
        yield _feature("center", "Point", position, properties)


def _points(dataset: Dataset, result: Result, called: Names) -> Iterator[object]:
    """An attribute gives way to a field of ours with its name, in any case, as GIS formats ignore that."""
    table = labelled_rows.with_clusters(
        dataset, replace(result, sites=None), True, Names(None, called.centers)
    )
    added = ["cluster", "distance", *([_NAME] if called.centers else [])]
    own = [*_OWN_FIELDS, *added]
    names = list(own)
    for name in table.column_names[: -len(added)]:
        names.append(name + labelled_rows.unused(name.lower(), [*map(str.lower, names)])[len(name.lower()) :])
    table = table.rename_columns([*names[len(own) :], *added])
    if dataset.rows is None:  # it has only the coordinates
        table = table.select(added)
    for start in range(0, len(table), _BATCH):
        rows = table.slice(start, _BATCH).to_pylist()
        for position, row in zip(_positions(dataset.points[start : start + _BATCH]), rows, strict=True):
            yield _feature("point", "Point", position, {name: _plain(cell) for name, cell in row.items()})


def _feature(role: str, kind: str, coordinates: object, properties: Mapping[str, object]) -> object:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": {"feature": role, **properties}, "geometry": geometry}


def _positions(places: Floats) -> list[list[float]]:
    latitudes, longitudes = places.T
    longitudes = np.where(np.abs(longitudes) > 180, longitudes - np.copysign(360, longitudes), longitudes)
    positions: list[list[float]] = np.column_stack([longitudes, latitudes]).tolist()
    return positions


def _plain(value: Any) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, list | tuple):
        return [*map(_plain, value)]
    if isinstance(value, dict):
        return {name: _plain(item) for name, item in value.items()}
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def _encoded(content: object) -> bytes:
    return json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()
