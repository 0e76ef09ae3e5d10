"""Checks of single settings, each with a message that names the setting."""

import math
import re
from collections.abc import Collection
from numbers import Integral, Real

from distbb.model.errors import InputError

_SIZE = re.compile(r"\s*(\d+\.?\d*)\s*([KMGT]?)(?:i?B)?\s*", re.IGNORECASE)


def whole_number(name: str, value: object, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def number(name: str, value: object, least: float = 0.0, below: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) < below:
        limit = f" and below {below:g}" if below < math.inf else ""
        raise InputError(f"{name} must be a finite number of at least {least:g}{limit}, not {value!r}")
    return float(value)


def one_of(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")


def size_in_bytes(name: str, value: object) -> int:
    """Reads 4096, "256K" or "1.5G". The units are powers of 1024."""
    match = _SIZE.fullmatch(str(value))
    size = int(float(match[1]) * 1024 ** " KMGT".index(match[2].upper() or " ")) if match else 0
    if size < 1024:
        raise InputError(f"{name} must be a size of at least 1K, such as 256K or 2G, not {value!r}")
    return size
