"""From shapes in any CRS to longitudes and latitudes, between which edges are straight."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from distbb.geometries.geodata import is_in_degrees, to_degrees
from distbb.geometries.great_circle.places import fault_in
from distbb.model.arrays import Flags, Floats, Ints
from distbb.model.errors import InputError
from distbb.spaces.sphere.coordinates import surface_angles

Shapes = NDArray[np.object_]

_CLOSENESS = 1e-7  # to which a projected edge is followed, as a share of the area's width
_FINEST = 1e-11  # an angle, of less than a tenth of a millimetre; projections are no more exact
_FIRST_PIECES = 16  # across the area, so that no piece bends both ways
_MOST_HALVINGS = 40  # an edge through a pole never comes straight
_WORLD = shapely.box(-180, -90, 180, 90)


def invalid_reasons(parts: Shapes) -> Iterator[tuple[int, str]]:
    """The polygons that have no clear inside, each with words that follow its name."""
    for part in np.flatnonzero(~shapely.is_valid(parts) & (shapely.get_dimensions(parts) == 2)).tolist():
        reason = re.sub(r"\[(.*)\]", r" at \1", shapely.is_valid_reason(parts[part]).lower())
        yield part, f"is not a valid polygon: {reason}; mend it, as with shapely.make_valid"


def in_degrees(
    parts: Shapes, crs: Any, name_of: Callable[[int], str], warn: Callable[[str], None], on_a_plane: str
) -> Shapes:
    """The polygons come to lie between 180 west and 180 east, so that any overlap of theirs shows."""

    def degrees_of(coordinates: Floats) -> Floats:
        return to_degrees(coordinates, crs, on_a_plane)[0][:, ::-1]

    coordinates, owners = shapely.get_coordinates(parts, return_index=True)
    is_geographic = is_in_degrees(crs)
    places = coordinates if is_geographic else degrees_of(coordinates)
    if fault := fault_in(np.nan_to_num(places[:, ::-1], nan=np.inf, posinf=np.inf)):
        raise InputError(f"{name_of(owners[fault[0]])}: {fault[1]}")
    if is_geographic:
        return _within_world(_as_written(parts.copy(), name_of, warn))
    for part, reason in invalid_reasons(parts):
        raise InputError(f"{name_of(part)} {reason}")
    width = float(surface_angles(places[:, ::-1], places[:1, ::-1]).max())
    parts, is_long = parts.copy(), shapely.length(parts) > 0
    if is_long.any():
        parts[is_long] = shapely.segmentize(parts[is_long], np.ptp(coordinates, axis=0).max() / _FIRST_PIECES)
    return _within_world(_followed(parts, degrees_of, max(_CLOSENESS * width, _FINEST)))


def _as_written(parts: Shapes, name_of: Callable[[int], str], warn: Callable[[str], None]) -> Shapes:
    """An edge over more than 180 degrees goes the long way, unless only the short way makes a polygon."""
    is_mended = np.zeros(len(parts), np.bool_)
    for part, reason in invalid_reasons(parts):
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts[part])]
        jumps = any((np.abs(np.diff(ring[:, 0])) > 180).any() for ring in rings)
        if not jumps or not all(shapely.is_valid(_enclosed(ring)) for ring in rings):
            raise InputError(f"{name_of(part)} {reason}")
        parts[part], is_mended[part] = _polygon_the_short_way(rings), True
    paths, owners = _paths_of(parts[~is_mended])
    places, numbers = shapely.get_coordinates(paths, return_index=True)
    runs = np.abs(np.diff(places[:, 0]))
    is_doubtful = (runs > 180) & (runs < 360) & (np.diff(numbers) == 0) & (np.abs(places[1:, 1]) < 90)
    for row in np.flatnonzero(is_doubtful)[:1]:
        warn(
            f"{name_of(np.flatnonzero(~is_mended)[owners[numbers[row]]])} has an edge from the longitude "
            f"{places[row, 0]:g} to {places[row + 1, 0]:g}, which was taken the long way round, as written; "
            "to cross the antimeridian, split it there or write longitudes past 180"
        )
    return parts


def _followed(parts: Shapes, degrees_of: Callable[[Floats], Floats], tolerance: float) -> Shapes:
    """Halves each edge until it is straight in degrees too."""
    paths, owners = _paths_of(parts)
    coordinates, numbers = shapely.get_coordinates(paths, return_index=True)
    places, is_open = degrees_of(coordinates), np.append(np.diff(numbers) == 0, False)
    for _ in range(_MOST_HALVINGS):
        if not len(edges := np.flatnonzero(is_open)):
            break
        middles = (coordinates[edges] + coordinates[edges + 1]) / 2
        true = degrees_of(middles)
        is_open[edges] = is_bent = _is_bent(places[edges], true, places[edges + 1], tolerance)
        coordinates, places, numbers, is_open = (
            np.insert(old, edges[is_bent] + 1, new[is_bent], axis=0)
            for old, new in (
                (coordinates, middles),
                (places, true),
                (numbers, numbers[edges]),
                (is_open, is_bent),
            )
        )
    by_part: list[list[Floats]] = [[] for _ in parts]
    for owner, path in zip(owners, np.split(places, np.flatnonzero(np.diff(numbers)) + 1), strict=True):
        by_part[owner].append(path)
    makers = (
        lambda own: shapely.Point(own[0]),
        lambda own: shapely.LineString(_unwrapped(own[0])),
        _polygon_the_short_way,
    )
    return np.array(
        [makers[kind](own) for kind, own in zip(shapely.get_dimensions(parts), by_part, strict=True)]
    )


def _is_bent(starts: Floats, middles: Floats, ends: Floats, tolerance: float) -> Flags:
    if not np.isfinite(middles).all():
        raise InputError("an edge leaves the part of the map that its CRS can place on the globe")
    steps = ends - starts
    steps[:, 0] -= 360 * np.round(steps[:, 0] / 360)
    return surface_angles((starts + steps / 2)[:, ::-1], middles[:, ::-1]) > tolerance


def _paths_of(parts: Shapes) -> tuple[Shapes, Ints]:
    """Rings, lines and points, and the part that each is from."""
    rings, owners = shapely.get_rings(parts, return_index=True)
    others = np.flatnonzero(shapely.get_dimensions(parts) < 2)
    return np.concatenate([rings, parts[others]]), np.concatenate([owners, others])


def _polygon_the_short_way(rings: list[Floats]) -> Any:
    if np.ptp(np.concatenate(rings)[:, 0]) <= 180 and shapely.is_valid(
        plain := shapely.Polygon(rings[0], rings[1:])
    ):
        return plain
    shell, *holes = (_cut(shapely.make_valid(_enclosed(ring))) for ring in rings)
    return shapely.difference(shell, shapely.union_all(holes)) if holes else shell


def _enclosed(ring: Floats) -> Any:
    """A ring that goes round the globe encloses the nearer pole."""
    path = _unwrapped(ring)
    if abs(path[-1, 0] - path[0, 0]) < 180:
        return shapely.Polygon(path)
    pole = np.copysign(90.0, np.average(path[1:, 1], weights=np.abs(np.diff(path[:, 0]))))
    first = int((ring[:-1, 1] * pole).argmax())  # from there, nothing is in the way to the pole
    path = _unwrapped(np.concatenate([ring[first:-1], ring[: first + 1]]))
    return shapely.Polygon([*path, (path[-1, 0], pole), (path[0, 0], pole)])


def _unwrapped(path: Floats) -> Floats:
    turns = np.concatenate([[0.0], np.cumsum(np.round(np.diff(path[:, 0]) / 360))])
    return np.column_stack([path[:, 0] - 360 * turns, path[:, 1]])


def _within_world(parts: Shapes) -> Shapes:
    west, _, east, _ = shapely.bounds(parts).T
    for part in np.flatnonzero(((west < -180) | (east > 180)) & (shapely.get_dimensions(parts) == 2)):
        parts[part] = _cut(parts[part])
    return parts


def _cut(shape: Any) -> Any:
    west, _, east, _ = shape.bounds
    turns = range(int((west + 180) // 360), int((east + 180) // 360) + 1)
    moved = [shapely.transform(shape, lambda places, turn=turn: places - (360 * turn, 0)) for turn in turns]
    pieces = shapely.get_parts(shapely.intersection(shapely.make_valid(moved), _WORLD))
    return shapely.union_all(pieces[shapely.get_dimensions(pieces) == 2])
