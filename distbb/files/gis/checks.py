"""Faults in text formats that GDAL passes over: it skips a misspelt feature, and reads a bad number as 0."""

import json
import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from distbb.files.remarks import shown
from distbb.model.errors import InputError

_NUMBER = r"\s*[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?\s*"
_BETWEEN_OBJECTS = re.compile(r"[\s\x1e]*")


def checked_geojson(data: bytes) -> str | None:
    """Returns the CRS, if the file names one as the format's older edition allows."""
    objects = list(_objects(data.decode()))
    first = objects[0]
    features = first.get("features") if len(objects) == 1 else objects
    for number, feature in enumerate(features if isinstance(features, list) else (), 1):
        if not isinstance(feature, dict) or feature.get("type") != "Feature":
            raise InputError(f'feature {number} does not have "type": "Feature"')
        geometry = feature.get("geometry")
        position = geometry.get("coordinates") if isinstance(geometry, dict) else None
        if isinstance(position, list) and any(isinstance(value, str) for value in position):
            raise InputError(f"feature {number} has its coordinates in quotes; they must be numbers")
    match first.get("crs"):
        case None:
            return None
        case {"properties": {"name": str(name)}} | str(name):
            return name
        case {"properties": {"code": code}}:
            return f"EPSG:{code}"
    raise InputError('its CRS is a link or has no name, and no link is followed; name it, as in "EPSG:3857"')


def check_kml(data: bytes) -> None:
    for number, placemark in enumerate(_parsed(data).iterfind(".//{*}Placemark"), 1):
        for coordinates in placemark.iterfind(".//{*}Point/{*}coordinates"):
            if not re.fullmatch(f"{_NUMBER},{_NUMBER}(,{_NUMBER})?", text := coordinates.text or ""):
                raise InputError(f"placemark {number}: '{shown(text)}' is not longitude,latitude")


def check_gpx(data: bytes) -> None:
    root = _parsed(data)
    for tag in ("wpt", "trkpt", "rtept"):
        for number, point in enumerate(root.iterfind(f".//{{*}}{tag}"), 1):
            for name in ("lon", "lat"):
                if not re.fullmatch(_NUMBER, text := point.get(name, "")):
                    raise InputError(f"<{tag}> {number}: {name}='{shown(text)}' is not a number")
            if abs(float(text)) > 90:
                raise InputError(f"<{tag}> {number}: lat is past 90; are latitude and longitude swapped?")


def _objects(text: str) -> Iterator[Any]:
    """One, or a sequence of features."""
    decoder, end = json.JSONDecoder(strict=False), 0
    while (space := _BETWEEN_OBJECTS.match(text, end)) and space.end() < len(text):
        try:
            content, end = decoder.raw_decode(text, space.end())
        except (ValueError, RecursionError) as error:
            raise InputError(f"it is not valid JSON: {error}") from None
        yield content


def _parsed(xml: bytes) -> ElementTree.Element:
    """This parser fetches nothing. Prefixes go first, as files often use one that they never declare."""
    try:
        return ElementTree.fromstring(re.sub(rb"(?<=<)\w+:|(?<=</)\w+:|\s\w+:[\w-]+=\"[^\"<]*\"", b"", xml))
    except ElementTree.ParseError as error:
        raise InputError(f"it is not valid XML: {error}") from None
