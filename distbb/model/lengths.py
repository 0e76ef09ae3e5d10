"""Lengths along the globe, and their units."""

import re

from distbb.model import checks
from distbb.model.errors import InputError
from distbb.model.result import Unit

_METRES: dict[Unit, float] = {"km": 1000.0, "m": 1.0, "mi": 1609.344, "nmi": 1852.0}
_EARTH_RADIUS = 6_371_008.8  # in metres: the mean of the three half axes of WGS 84
_SPELLINGS: dict[Unit, str] = {
    "km": "kms?|kilomet(re|er)s?",
    "m": "m|met(re|er)s?",
    "mi": "mi|miles?",
    "nmi": "nmi?|nautical[ _-]?miles?",
}
_LENGTH = re.compile(r"\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)\s*([A-Za-z][A-Za-z _-]*)")


def earth_radius(unit: Unit | None) -> float:
    return _EARTH_RADIUS / _METRES[unit or "km"]


def unit_called(name: object) -> Unit:
    for unit, pattern in _SPELLINGS.items():
        if isinstance(name, str) and re.fullmatch(pattern, name.strip().lower()):
            return unit
    raise InputError(f"the unit must be km, m, mi (miles) or nmi (nautical miles), not {name!r}")


def length_in(name: str, length: object, unit: str | None) -> tuple[float, Unit | None]:
    """Reads 25 or "25mi". It is converted to the `unit`, or else keeps its own."""
    wanted = None if unit is None else unit_called(unit)
    if not isinstance(length, str):
        return checks.number(name, length), wanted
    if not (parts := _LENGTH.fullmatch(length.rstrip())):
        raise InputError(f"{name} must be a number, or on the globe a length such as 25mi, not {length!r}")
    number, own = checks.number(name, float(parts[1])), unit_called(parts[2])
    if wanted and own != wanted:
        return number * _METRES[own] / _METRES[wanted], wanted
    return number, own
