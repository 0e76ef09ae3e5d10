"""The base map of a page. This module is light, so that a choice can be checked before a search."""

import re
from dataclasses import dataclass, replace
from html import escape

from distbb.model.errors import InputError


@dataclass(frozen=True)
class BaseMap:
    """`credit` is HTML. `url` is that of a MapLibre style, or else of pictures by {z}, {x} and {y}."""

    name: str
    url: str
    credit: str
    is_style: bool = False
    needs_referrer: bool = False  # which a page that is opened from disk cannot send


_OSM = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
# It takes no key and no registration, sets no limit, and answers pages of any origin.
DEFAULT = BaseMap(
    "OpenFreeMap",
    "https://tiles.openfreemap.org/styles/positron",
    '<a href="https://openfreemap.org">OpenFreeMap</a> '
    f'© <a href="https://www.openmaptiles.org/">OpenMapTiles</a> {_OSM}',
    is_style=True,
)
_NAMED = {
    "openfreemap": DEFAULT,
    "openstreetmap": BaseMap(
        "OpenStreetMap", "https://tile.openstreetmap.org/{z}/{x}/{y}.png", _OSM, needs_referrer=True
    ),
    "none": None,
}
_ADDRESS = re.compile(r"(?i)https?://(?:[^/@\s]*@)?([^/?#\s]+)\S*")


def base_map_of(tiles: str | None, credit: str | None, file_format: str | None) -> BaseMap | None:
    if (tiles is not None or credit is not None) and file_format != "html":
        raise InputError("tiles are for a map to pan and zoom; draw to a file that ends in .html")
    name = "openfreemap" if tiles is None else str(tiles).strip()
    if name.lower() in _NAMED:
        if credit is not None:
            raise InputError("a credit is for tiles that are given by their address")
        return _NAMED[name.lower()]
    if not (address := _ADDRESS.fullmatch(name)):
        raise InputError(
            f"tiles must be {', '.join(_NAMED)} or an address that begins with https://, not {tiles!r}"
        )
    fields = set(re.findall(r"\{([^{}]*)\}", name))
    if unknown := sorted(fields - {"s", "r", "z", "x", "y", "-y"}):
        raise InputError(f"the address of the tiles has {{{unknown[0]}}}; put its value in its place")
    is_picture = re.search(r"(?i)\.(png|jpe?g|webp)(\?|$)", name)
    if (fields or is_picture) and not ({"z", "x"} <= fields and fields & {"y", "-y"}):
        raise InputError("the address of the tiles must have {z}, {x} and {y}")
    if re.search(r"(?i)\.(pbf|mvt)(\?|$)", name):
        raise InputError("vector tiles need a style; give the address of that")
    host = escape(address[1].removeprefix("{s}."))
    found = BaseMap(host, name, host if fields else "", is_style=not fields)  # a style has its own credit
    return found if credit is None else replace(found, credit=escape(str(credit)))
