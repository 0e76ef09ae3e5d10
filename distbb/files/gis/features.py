"""Reading GeoJSON.

GDAL would skip a misspelt feature or part, and may sort the features by their ids and drop those. So the text
is parsed and checked here, and it is handed only the features, numbered in order.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from distbb.files.dataset import Dataset
from distbb.files.gis.gdal import Layer, layers_in
from distbb.files.gis.layers import chosen_layer, with_column
from distbb.files.gis.places import dataset_of
from distbb.files.options import PRECOMPUTED
from distbb.files.remarks import shown
from distbb.files.source import Source
from distbb.files.table.arrow_buffers import of_numbers, of_texts
from distbb.model.errors import InputError

_BETWEEN_OBJECTS = re.compile(r"[\s\x1e]*")
# How many lists lie around a position.
_DEPTHS = {
    "point": 0,
    "multipoint": 1,
    "linestring": 1,
    "multilinestring": 2,
    "polygon": 2,
    "multipolygon": 3,
}
_JSON_FG = ("conformsTo", "coordRefSys")  # the members by which that extension names a CRS


def read_geojson(source: Source) -> Dataset:
    objects = list(_objects(source.data.decode()))
    top = objects[0] if isinstance(objects[0], dict) else {}
    features = _features_in(objects)
    if not features:
        raise InputError("there are no features")
    ids = []
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or feature.get("type") != "Feature":
            raise InputError(f'feature {number} does not have "type": "Feature"')
        if feature.get("geometry") is not None and (fault := _fault_in(feature["geometry"])):
            raise InputError(f"feature {number} {fault}")
        ids.append(feature.get("id"))
        feature["id"] = number
        feature.pop("featureType", None)  # GDAL would make a layer of each
    collection = {"type": "FeatureCollection", **{name: top[name] for name in _JSON_FG if name in top}}
    text = json.dumps(collection | {"features": features}, ensure_ascii=False).encode(errors="replace")
    layers = layers_in(text, ".geojson", ["GeoJSON", "JSONFG"], source.options.metric == PRECOMPUTED)
    layer = chosen_layer(layers, source)
    return dataset_of(_with_ids(replace(layer, crs=_crs_of(top) or layer.crs), ids), source)


def _objects(text: str) -> Iterator[Any]:
    """One, or a sequence. A whole number too long for GDAL is a code, and stays text."""
    decoder, end = (
        json.JSONDecoder(strict=False, parse_int=lambda n: int(n) if len(n) < 19 or _fits(n) else n),
        0,
    )
    while (space := _BETWEEN_OBJECTS.match(text, end)) and space.end() < len(text):
        try:
            content, end = decoder.raw_decode(text, space.end())
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not valid JSON: {error}") from None
        yield content


def _fits(digits: str) -> bool:
    return len(digits) <= 20 and abs(int(digits)) < 2**63


def _features_in(objects: list[Any]) -> list[Any]:
    features = []
    for content in objects:
        match content:
            case {"features": list(members)} | list(members):
                features += members
            case {"coordinates": _} | {"geometries": _}:
                features.append({"type": "Feature", "geometry": content})
            case {"type": "Topology"}:
                raise InputError("it is TopoJSON; save it as GeoJSON")
            case _:
                features.append(content)
    if len({json.dumps(each.get("crs")) for each in objects if isinstance(each, dict)}) > 1:
        raise InputError("its parts name different CRSs; save them all in one")
    return features


def _fault_in(geometry: Any) -> str | None:
    kind = str(geometry.get("type")).lower() if isinstance(geometry, dict) else ""
    if kind == "geometrycollection" and isinstance(parts := geometry.get("geometries"), list):
        return next(filter(None, map(_fault_in, parts)), None)
    if kind not in _DEPTHS:
        return f"has a geometry of no known type: {shown(json.dumps(geometry))}"
    if not (coordinates := geometry.get("coordinates")):
        return "has no location; give it one, or delete it"
    positions = [coordinates]
    for _ in range(_DEPTHS[kind]):
        positions = [part for parts in positions for part in (parts if type(parts) is list else [parts])]
    for position in positions:
        kinds = {*map(type, position)} if type(position) is list else {type(position)}
        if str in kinds:
            return "has its coordinates in quotes; they must be numbers"
        if type(position) is not list or len(position) < 2 or not kinds <= {int, float}:
            return f"has {shown(json.dumps(position))} for a position, which must be two or three numbers"
    return None


def _crs_of(top: dict[str, Any]) -> str | None:
    """If the file names one, as the format's older edition allows."""
    match top.get("crs"):
        case None:
            return None
        case {"properties": {"name": str(name)}} | str(name):
            return name
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    raise InputError('its CRS is a link or has no name, and no link is followed; name it, as in "EPSG:3857"')


def _with_ids(layer: Layer, ids: list[Any]) -> Layer:
    """Ids that are text come before the attributes, as in GDAL, and numbers after them."""
    names = layer.features.column_names
    if all(each is None for each in ids) or ("id" in names and layer.features["id"].to_pylist() == ids):
        return layer
    if all(type(each) is int for each in ids):
        return with_column(layer, "id", of_numbers(np.array(ids, np.int64)))
    texts = ["" if each is None else str(each).encode(errors="replace").decode() for each in ids]
    return with_column(layer, "id", of_texts(texts), is_first="id" not in names)
