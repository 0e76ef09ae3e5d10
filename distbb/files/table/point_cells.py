"""A whole point in one cell: POINT (1 2), "1.5, 2", [1 2], a PostGIS geometry, {"x": 1, "y": 2}."""

import re
import struct
from collections.abc import Callable, Sequence
from typing import NamedTuple

from distbb.files.table.angles import angle, angle_pair
from distbb.files.table.spelling import MINUS, is_number

_NUMBER = r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_DECIMAL = r"(?<![0-9.])[-+]?[0-9]++\.[0-9]++(?![0-9.])"
_WKT = r"(?i)(?:SRID=[0-9]+; ?)?(?:MULTI)?POINT ?(Z?M?) ?\(\(?([^()]*)\)?\)"
_GEOJSON = r"""(?s)\{.*["']coordinates["']\s*:\s*[\[(]([^\[\]()]*)[\])].*\}"""
_KEYED = rf"""(?<![A-Za-z])([A-Za-z]++)["']?\s*[:=]\s*["']?({_NUMBER})"""
LINE_OR_AREA = (  # in WKT, WKB and GeoJSON
    r"(?i)(?:SRID=\d+;)?(?:MULTI\w+|LINESTRING|POLYGON)[ ZM]*\(.*\)$"
    r"|010[2-7]0{4}[0-9a-f]{40}|\{.*coordinates\W+\[\s*\["
)
_AXES = {"x": "x", "y": "y", "z": "z", "lat": "latitude", "latitude": "latitude"}
_AXES |= dict.fromkeys(("lon", "lng", "long", "longitude"), "longitude")

# True of every cell that `is_value` takes, and of few names: the notations are slow to try.
may_be_place = re.compile(
    r"""(?i)\s*+(?:[(\[{<]|array\(|tensor\(|srid|multi|point ?z?m? ?\(|line|poly|\\x|0x|0[01][0-9a-f]{40}"""
    r"""|'?[NSEW]? ?[^\w\s]?\.?[0-9][^a-z]*+(?:[NSEWDM](?:eg)?[^a-z]*+)*+$|[^:=]*+[:=].*[:=])"""
).match


class Point(NamedTuple):
    coordinates: Sequence[float]
    axes: Sequence[str] = ()  # where the cell tells what its coordinates are


class Notation(NamedTuple):
    parse: Callable[[str], Point | None]  # takes a stripped cell
    is_sure: bool  # whether a cell written so can be nothing but a point


def _numbers(text: str) -> list[float] | None:
    """Two or more. Commas mark decimals if semicolons or bare spaces part the numbers."""
    text = text.strip().replace(MINUS, "-").replace("\n", " ")
    if ";" in text or "|" in text:
        parts = text.replace(",", ".").replace("|", ";").split(";")
    elif " " in text and ", " not in text and " ," not in text and not ("." in text and "," in text):
        parts = text.replace(",", ".").split()
    else:
        parts = text.split("," if "," in text else None)
    try:
        return list(map(float, parts)) if len(parts) > 1 and text.isascii() and "_" not in text else None
    except ValueError:
        return None


def _wkt(cell: str) -> Point | None:
    found = re.fullmatch(_WKT, cell)
    numbers = found and _numbers(found[2])
    if not found or not numbers or len(numbers) > 4:
        return None
    numbers = numbers[: 2 if found[1].upper() == "M" else 3]  # a measure is no coordinate
    return Point(numbers, "xyz"[: len(numbers)])


def _wkb(cell: str) -> Point | None:
    """In hexadecimal, with ISO's or PostGIS's marks for a height and a reference system."""
    if not re.fullmatch(r"(?:\\x|0x)?0[01](?:[0-9a-fA-F]{2}){20,40}", cell):
        return None
    data = bytes.fromhex(cell.rpartition("x")[2])
    order = "<" if data[0] else ">"
    (kind,) = struct.unpack_from(f"{order}I", data, 1)
    start = 9 if kind & 0x20000000 else 5
    n = 3 if kind & 0x80000000 or kind in (1001, 3001) else 2
    if kind & 0xFFFFFFF not in (1, 1001, 2001, 3001) or len(data) < start + 8 * n:
        return None
    return Point(struct.unpack_from(f"{order}{n}d", data, start), "xyz"[:n])


def _geojson(cell: str) -> Point | None:
    found = re.fullmatch(_GEOJSON, cell)
    numbers = found and _numbers(found[1])
    return (
        Point(numbers, ("longitude", "latitude", "z")[: len(numbers)])
        if numbers and len(numbers) < 4
        else None
    )


def _keyed(cell: str) -> Point | None:
    pairs = [(_AXES[key.lower()], value) for key, value in re.findall(_KEYED, cell) if key.lower() in _AXES]
    named = dict(sorted(pairs))
    if len(named) != len(pairs) or not (
        {"x", "y"} <= named.keys() or {"latitude", "longitude"} <= named.keys()
    ):
        return None
    return Point(list(map(float, named.values())), tuple(named))


def _angles(cell: str) -> Point | None:
    pair = angle_pair(cell)
    if not pair:
        return None
    first, second = sorted(pair, key=lambda each: each.axis)
    return Point((first.degrees, second.degrees), (first.axis, second.axis) if first.axis else ())


def _bracketed(cell: str) -> Point | None:
    if cell.endswith(")") and (call := re.fullmatch(r"(?s)(?:array|tensor)\((\[.*\])[^\[\]]*\)", cell)):
        cell = call[1]
    if cell[:1] + cell[-1:] not in ("()", "[]", "{}", "<>"):
        return None
    inside = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", cell[1:-1]) if "np." in cell else cell[1:-1]
    return Point(numbers) if (numbers := _numbers(inside)) else None


def bare(cell: str) -> Point | None:
    """An apostrophe in front keeps a spreadsheet from taking "-1, 2" for a formula."""
    return Point(numbers) if (numbers := _numbers(cell.removeprefix("'"))) else None


def _amid_text(cell: str) -> Point | None:
    """Such as "1 Mill Lane (48.1, 11.5)", "48.1/11.5" or a link to a map."""
    found = re.findall(rf"({_DECIMAL})(?:\s*[,;/]\s*|\s+)({_DECIMAL})", cell) if "." in cell else []
    is_shape = re.match(r"(?i)\W*(?:multi|line|poly|geom|srid|type)", cell)
    return Point(tuple(map(float, found[0]))) if len(found) == 1 and not is_shape else None


NOTATIONS = (
    *(Notation(parse, True) for parse in (_wkt, _wkb, _geojson, _keyed, _angles)),
    *(Notation(parse, False) for parse in (_bracketed, bare, _amid_text)),
)


def is_value(cell: str) -> bool:
    """Whether a cell is data and no name: a number, an angle or a geometry."""
    if is_number(cell):
        return True
    if not may_be_place(cell):
        return False
    cell = cell.strip()
    if (found := angle(cell)) and (found.has_degree_sign or (found.axis and len(cell) > 4)):
        return True
    return any(notation.parse(cell) for notation in NOTATIONS[:-1]) or bool(re.match(LINE_OR_AREA, cell))
