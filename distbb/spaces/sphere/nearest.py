"""Nearest centres on the sphere. The shorter chord has the smaller angle."""

import math

import numpy as np

from distbb.model.arrays import Floats
from distbb.sets.sparse import Ids
from distbb.spaces.plane import geometry
from distbb.spaces.sphere.coordinates import angles
from distbb.work.steps import OPERATION, SLICE, Steps

NEARLY_OPPOSITE = 1.99  # towards 2 a chord hardly changes with its angle


def nearest(points: Floats, centers: Floats) -> Steps[tuple[Ids, Floats]]:
    """Each point's nearest centre, and the angle to it. That is infinite if there are no centres."""
    labels, chords = yield from geometry.nearest(points, np.array(centers, order="C"))
    if not len(centers):
        return labels, chords
    distances = 2 * np.arcsin(np.minimum(chords / 2, 1.0))
    opposite = np.flatnonzero(chords > NEARLY_OPPOSITE)
    length = SLICE // (50 * len(centers)) + 1
    for start in range(0, len(opposite), length):
        rows = opposite[start : start + length]
        table = angles(points[rows, None], centers)
        labels[rows], distances[rows] = table.argmin(axis=1), table.min(axis=1)
        yield 50 * table.size * OPERATION
    return labels, distances


def least_angles(chords: Floats) -> Floats:
    """Rounded down, which counts where a chord is nearly a diameter."""
    return 2 * np.arcsin(np.minimum(chords * (0.5 - 3e-16), 1.0))


def chord_of(angle: float) -> float:
    return 2 * math.sin(min(angle, math.pi) / 2)
