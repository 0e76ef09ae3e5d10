"""Areas to test on, and their distance from some centres by brute force over many of their points."""

import numpy as np
import shapely

from tests.oracles.globe import KM

SQUARE = "POLYGON ((0 0, 1 0, 1 1, 0 1, 0 0))"
TRIANGLE = f"POLYGON ((0 0, 1 0, 0.5 {3**0.5 / 2!r}, 0 0))"
WORLD = shapely.box(-180, -90, 180, 90)


def star(seed, corners=14):
    """A polygon that is far from convex, within the unit disc."""
    random = np.random.default_rng(seed)
    angles = (np.arange(corners) + random.random(corners)) * 2 * np.pi / corners
    return shapely.Polygon(random.uniform(0.35, 1, (corners, 1)) * np.c_[np.cos(angles), np.sin(angles)])


def medley(seed):
    """A polygon with a hole, an island, a line and a point."""
    ring = star(seed).difference(shapely.Point(0, 0).buffer(0.2, 2))
    others = shapely.box(1.2, 0, 1.5, 0.3), shapely.LineString([(-1, 1.1), (0, 1.3), (1, 1.1)])
    return shapely.GeometryCollection([ring, *others, shapely.Point(-1.3, -0.9)])


def placed(shape, scale, x, y):
    return shapely.transform(shape, lambda xy: xy * scale + (x, y))


def dense_points(shape, across=120):
    """Points of the shape, and a length within which each of its points has one."""
    west, south, east, north = shape.bounds
    step = max(east - west, north - south) / across
    x, y = np.mgrid[west:east:step, south:north:step].reshape(2, -1)
    is_inside = np.any([shapely.contains_xy(part, x, y) for part in shapely.get_parts(shape)], axis=0)
    on_paths = shapely.get_coordinates(shapely.segmentize(shape, step / 4))
    return np.concatenate([np.c_[x, y][is_inside], on_paths]), 1.6 * step


def radius_range(shape, centers, on_globe=False):
    """The radius that the centres need lies within it. On the globe it is in kilometres."""
    points, step = dense_points(shape)
    if not on_globe:
        radius = np.linalg.norm(points[:, None] - centers, axis=2).min(axis=1).max()
        return radius, radius + step
    (north, east), (other_north, other_east) = np.radians(points[:, ::-1]).T[..., None], np.radians(centers).T
    across = np.cos(north) * np.cos(other_north) * np.sin((east - other_east) / 2) ** 2
    halves = np.sqrt(np.sin((north - other_north) / 2) ** 2 + across)
    radius = 2 * np.arcsin(min(halves.min(axis=1).max(), 1.0))
    return radius * KM, (radius + np.radians(step)) * KM
