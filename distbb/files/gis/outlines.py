"""A circle on the globe as lines and polygons of (longitude, latitude), cut at the antimeridian.

Their edges are straight in those two numbers, as RFC 7946 has it, and the inside is on their left.
"""

import math

import numpy as np

from distbb.model.arrays import Floats
from distbb.spaces.sphere.coordinates import angles, degrees_of, unit_vectors

Polygon = list[Floats]  # its outer ring, and then its holes

_ERROR = 1e-4  # how far an edge may stray from the circle, as a share of the radius
_LONGEST_STEP = 3.0  # in longitude
# The map's corners, by the length of its border up to them, anticlockwise from the south-east.
_CORNERS = {0: (180.0, -90.0), 180: (180.0, 90.0), 540: (-180.0, 90.0), 720: (-180.0, -90.0)}
_BORDER = 1080
_WORLD = np.array([*_CORNERS.values(), _CORNERS[0]])


def rim(center: Floats, angle: float) -> Floats:
    """A closed line whose longitudes run on past 180. It lies just outside the circle, so as to hold it."""
    angle = min(angle, math.pi - 1e-9)
    error = _ERROR * min(angle, math.pi - angle)
    angle += 1.2 * error
    for to_pole in np.radians([90 - center[0], 90 + center[0]]):
        angle += error / 2 if abs(angle - to_pole) < error / 4 else 0.0  # a pole has no longitude
    middle, north, east = unit_vectors(np.array([center, (center[0] + 90, center[1]), (0.0, center[1] + 90)]))
    bearings = np.linspace(0, -2 * math.pi, 257)
    for _ in range(40):
        outward = np.outer(np.cos(bearings), north) + np.outer(np.sin(bearings), east)
        places = degrees_of(math.cos(angle) * middle + math.sin(angle) * outward)
        places[-1] = places[0]
        places[:, 1] = np.unwrap(places[:, 1], period=360)
        strays = np.abs(angles(unit_vectors((places[1:] + places[:-1]) / 2), middle) - angle)
        coarse = np.flatnonzero((strays > error + 1e-15) | (np.abs(np.diff(places[:, 1])) > _LONGEST_STEP))
        if not len(coarse):
            break
        bearings = np.insert(bearings, coarse + 1, (bearings[coarse] + bearings[coarse + 1]) / 2)
    return places[:, ::-1]


def arcs(center: Floats, angle: float) -> list[Floats]:
    """The rim in pieces that run from border to border, or as one ring if it meets no border."""
    line = rim(center, angle)
    digits = min(math.ceil(-math.log10(_ERROR * max(min(angle, math.pi - angle), 1e-12))) + 1, 13)
    line[:, 0] -= 10.0**-digits * (line[:, 0].round(digits) % 360 == 180)  # off the border
    sheets = np.floor((line[:, 0].round(digits) + 180) / 360)
    places = (line - np.outer(sheets, (360, 0))).round(digits)
    places[-1] = places[0]
    cuts = np.flatnonzero(np.diff(sheets))
    pieces = np.split(places, cuts + 1)
    for number, cut in enumerate(cuts):
        side = 180 * (sheets[cut + 1] - sheets[cut])
        (x, y), (next_x, next_y) = places[cut], places[cut + 1]
        crossing = y + (next_y - y) * (side - x) / (next_x + 2 * side - x)
        pieces[number] = np.vstack([pieces[number], (side, crossing)])
        pieces[number + 1] = np.vstack([(-side, crossing), pieces[number + 1]])
    return [np.vstack([pieces[-1][:-1], pieces[0]]), *pieces[1:-1]] if len(cuts) else pieces


def polygons(center: Floats, angle: float) -> list[Polygon]:
    """None for a radius of 0."""
    if angle <= 0:
        return []
    left = arcs(center, angle)
    if abs(left[0][0, 0]) != 180:
        x, y = (left[0] - left[0][0]).T
        is_hole = x[:-1] @ y[1:] < x[1:] @ y[:-1]  # it runs clockwise if the circle holds both poles
        return [[_WORLD, left[0]] if is_hole else left]
    found = []
    while left:
        # From the end of each arc, the way leads along the border to the start of the next.
        ring = [left.pop()]
        while True:
            end = _along_border(ring[-1][-1])
            ways = [(_along_border(arc[0]) - end) % _BORDER for arc in [ring[0], *left]]
            nearest = int(np.argmin(ways))
            passed = sorted(_CORNERS, key=lambda corner: (corner - end) % _BORDER)
            corners = [_CORNERS[corner] for corner in passed if (corner - end) % _BORDER < ways[nearest]]
            ring += [np.reshape(corners, (-1, 2)), left.pop(nearest - 1) if nearest else ring[0][:1]]
            if not nearest:
                break
        found.append([np.vstack(ring)])
    return found


def _along_border(place: Floats) -> float:
    return float(90 + place[1] if place[0] > 0 else 630 - place[1])
