"""The parallels and meridians that suit a part of a map."""

from dataclasses import dataclass

import numpy as np

from distbb.model.arrays import Floats
from distbb.plots.globe.projections import Projection

_STEPS = [*(size * 10.0**power for power in range(-9, 1) for size in (1, 2, 5)), 10.0, 15.0, 30.0, 60.0]
_MOST_LINES = 8
_POINTS = 361


@dataclass(frozen=True)
class Line:
    label: str
    is_parallel: bool
    path: Floats


def graticule(projection: Projection, places: Floats) -> list[Line]:
    """Spaced for these places, and reaching well past them."""
    east = projection.east_of_middle(places[:, 1])
    south_north, parallels = _span(places[:, 0], 0.0, 90)
    west_east, meridians = _span(east, projection.longitude, 180)
    return [
        Line(degrees(latitude, "NS"), True, projection.line(np.full(_POINTS, latitude), west_east))
        for latitude in parallels
        if abs(latitude) < 90
    ] + [
        Line(
            degrees(longitude, "EW"),
            False,
            projection.line(south_north, np.full(_POINTS, longitude - projection.longitude)),
        )
        for longitude in meridians
    ]


def degrees(angle: float, sides: str, digits: int = 9) -> str:
    """Such as 51.5°N."""
    angle = round((angle + 180) % 360 - 180, digits)
    number = np.format_float_positional(abs(angle), digits, trim="-")
    return f"{number}°{'' if abs(angle) in (0, 180) else sides[angle < 0]}"


def _span(values: Floats, origin: float, limit: float) -> tuple[Floats, list[float]]:
    """Even steps from end to end, and the round numbers between, which count from the `origin`."""
    low, high = float(values.min()), float(values.max())
    step = next(step for step in _STEPS if high - low <= _MOST_LINES * step)
    low, high = max(low - 2 * _MOST_LINES * step, -limit), min(high + 2 * _MOST_LINES * step, limit)
    multiples = np.arange(np.ceil((low + origin) / step), np.ceil((high + origin) / step))
    return np.linspace(low, high, _POINTS), (multiples * step).tolist()
