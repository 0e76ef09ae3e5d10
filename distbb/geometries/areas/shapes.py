"""Shapely's geometries as an area. Importing this imports shapely."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from distbb.geometries.areas.degrees import in_degrees, invalid_reasons
from distbb.model.area import WKT, Area
from distbb.model.arrays import frozen
from distbb.model.errors import InputError

Shapes = NDArray[np.object_]

_LARGEST_COORDINATE = 1e100  # shapely multiplies them
_FIRST_COLLECTION = shapely.GeometryType.MULTIPOINT


def parsed(text: str) -> tuple[Shapes, str | None]:
    """The shapes in well-known text, each of which begins a line, and the CRS if PostGIS's SRID names one."""
    texts: list[list[str]] = []
    depth = 0
    for line in filter(str.strip, text.splitlines()):
        if not texts or (depth <= 0 and WKT.match(line)):
            texts.append([line])
        else:
            texts[-1].append(line)
        depth += line.count("(") - line.count(")")
    return parsed_each([" ".join(lines) for lines in texts])


def parsed_each(texts: list[str]) -> tuple[Shapes, str | None]:
    shapes, systems = np.empty(len(texts), object), set()
    for number, text in enumerate(texts):
        prefix, _, body = text.strip().strip('";').rpartition(";")
        systems.add(prefix.upper().replace("SRID=", "EPSG:").strip())
        try:
            with np.errstate(all="ignore"):
                shapes[number] = shapely.from_wkt(body)
        except (shapely.errors.ShapelyError, NotImplementedError) as error:
            reason = " ".join(str(error).split()).rpartition("Exception: ")[2][:150]
            raise InputError(f"shape {number + 1} is not well-known text: {reason}") from None
    if len(systems) > 1:
        raise InputError("the shapes have different SRIDs; give them all the same one")
    return shapes, next(iter(systems - {"", "EPSG:0"}), None)


def area_of(
    shapes: Shapes, crs: Any, name_of: Callable[[int], str], warn: Callable[[str], None], on_a_plane: str
) -> Area:
    """With a `crs` it is on the globe, and without one in the plane. `name_of` names a shape by its place.

    `on_a_plane` tells the user how to ask for the plane.
    """
    check_present(shapes, name_of)
    parts, owners = _simple_parts(shapely.force_2d(shapes))
    coordinates, numbers = shapely.get_coordinates(parts, return_index=True)
    for row in np.flatnonzero(~(np.abs(coordinates) <= _LARGEST_COORDINATE).all(axis=1))[:1]:
        x, y = coordinates[row]
        raise InputError(
            f"{name_of(owners[numbers[row]])} has the vertex {x:g} {y:g}, "
            f"but coordinates must be finite and at most {_LARGEST_COORDINATE:g} in size"
        )
    if crs is None:
        for part, reason in invalid_reasons(parts):
            raise InputError(f"{name_of(owners[part])} {reason}")
    else:
        parts = in_degrees(parts, crs, lambda part: name_of(owners[part]), warn, on_a_plane)
        parts = shapely.transform(_simple_parts(parts)[0], lambda places: places[:, ::-1])
    is_polygon = shapely.get_dimensions(parts) == 2
    polygons = parts[is_polygon]
    if len(polygons) > 1 and not shapely.is_valid(shapely.multipolygons(polygons)):  # some overlap or adjoin
        polygons = shapely.get_parts(shapely.union_all(polygons))
    rings = shapely.get_rings(shapely.orient_polygons(polygons))
    paths = np.concatenate([rings, parts[~is_polygon]])
    starts = np.concatenate([[0], np.cumsum(shapely.get_num_coordinates(paths), dtype=np.int64)])
    return Area(frozen(shapely.get_coordinates(paths)), starts, len(rings), crs is not None)


def points_inside(shapes: Shapes, name_of: Callable[[int], str]) -> Shapes:
    """One on each polygon or line. Points stay as they are."""
    check_present(shapes, name_of)
    points: Shapes = np.where(shapely.get_dimensions(shapes) > 0, shapely.point_on_surface(shapes), shapes)
    return points


def check_present(shapes: Shapes, name_of: Callable[[int], str]) -> None:
    if not len(shapes):
        raise InputError("there are no shapes")
    for row in np.flatnonzero(shapely.is_missing(shapes) | shapely.is_empty(shapes))[:1]:
        raise InputError(f"{name_of(row)} is empty; give it a shape, or leave it out")


def _simple_parts(shapes: Shapes) -> tuple[Shapes, NDArray[np.int64]]:
    """Polygons, lines and points, and the shape that each is from."""
    owners = np.arange(len(shapes))
    while (shapely.get_type_id(shapes) >= _FIRST_COLLECTION).any():
        shapes, numbers = shapely.get_parts(shapes, return_index=True)
        owners = owners[numbers]
    is_kept = ~shapely.is_empty(shapes)
    return shapes[is_kept], owners[is_kept]
