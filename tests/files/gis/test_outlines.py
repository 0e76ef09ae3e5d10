"""A circle's polygons are valid, and hold just the places that it does."""

from itertools import product

import numpy as np
import pytest

from distbb.files.gis.outlines import polygons
from tests.oracles import globe as oracle

shapely = pytest.importorskip("shapely")

CENTERS = [(0, 0), (0, 90), (0, 180), (-17, -179.5), (60, 170), (80, 0), (90, 0), (-90, 33), (-45, 270)]
DEGREES = [1e-5, 0.5, 10, 30, 45, 90, 135, 170, 180]


def around(center, angle, count):
    middle = oracle.vectors(center)[0]
    outward = np.cross(middle, np.random.default_rng(0).normal(size=(count, 3)))
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    x, y, z = (np.cos(angle) * middle + np.sin(angle) * outward).astype(float).T
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def test_at_the_poles_the_antimeridian_and_any_size():
    for center, degrees in product(CENTERS, DEGREES):
        angle = np.radians(degrees)
        parts = polygons(np.array(center, float), angle)
        shape = shapely.MultiPolygon([(part[0], part[1:]) for part in parts])
        assert shape.is_valid, (center, degrees, shapely.is_valid_reason(shape))
        for part in parts:
            assert all((ring[0] == ring[-1]).all() and (np.abs(ring) <= (180, 90)).all() for ring in part)
            assert [shapely.LinearRing(ring).is_ccw for ring in part] == [True, False][: len(part)]
        assert shapely.intersects_xy(shape, *around(center, angle / 2, 50)).all(), (center, degrees)
        if degrees < 180:
            assert shapely.intersects_xy(shape, *around(center, angle, 200)).all(), (center, degrees)
            beyond = angle + 3e-4 * min(angle, np.pi - angle)
            assert not shapely.intersects_xy(shape, *around(center, beyond, 200)).any(), (center, degrees)
