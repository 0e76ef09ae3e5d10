"""The smallest cap around points that no hemisphere need hold. It is what the largest empty cap leaves.

That has many local optima, so the smallest ball says nothing of it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from distbb.model.arrays import Floats
from distbb.spaces.sphere.coordinates import ROUNDING, angles, normalized
from distbb.spaces.sphere.nearest import nearest
from distbb.work.steps import OPERATION, Steps

_MOST_TO_ENUMERATE = 24
_NARROWEST = 1e-12  # a cell that is not worth dividing
_CORNERS = np.array([[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]])
_FACES = np.array([np.roll(np.eye(3), axis, axis=1) * sign for axis in range(3) for sign in (1, -1)])


@dataclass(frozen=True)
class Cap:
    """No cap under `lower_bound` holds the points."""

    center: Floats
    lower_bound: float


def widest_center(points: Floats) -> Steps[Floats]:
    """The best centre of a few points, which the furthest of the rest joins until it is the best of all."""
    chosen = [0, int(angles(points, points[0]).argmax())]
    while len(chosen) <= _MOST_TO_ENUMERATE:
        center = _best_of_few(points[chosen])
        distances = angles(points, center)
        yield 2e-4 + (20 * len(chosen) ** 4 + 30 * len(points)) * OPERATION
        if distances.max() <= distances[chosen].max():
            return center
        chosen.append(int(distances.argmax()))
    return (yield from search_cells(points)).center


def _best_of_few(points: Floats) -> Floats:
    """It lies halfway between two points, or at a pole of the circle through two or three."""
    pairs = points[np.array(list(combinations(range(len(points)), 2)))]
    triples = points[np.array(list(combinations(range(len(points)), 3)), np.int64).reshape(-1, 3)]
    chords = pairs[:, 1] - pairs[:, 0]
    sums = pairs.sum(axis=1)
    # Taken across the chord, a middle stays as far from one point as the other, even if they are opposite.
    middles = [np.cross(chords, np.cross(toward, chords)) for toward in (sums, *np.eye(3)[:2])]
    poles = np.cross(triples[:, 1] - triples[:, 0], triples[:, 2] - triples[:, 0])
    centers = normalized(np.concatenate([*middles, poles, -poles]))
    best: Floats = centers[(centers @ points.T).min(axis=1).argmax()]
    return best


def search_cells(points: Floats, tell: Callable[[Cap], object] = lambda _: None) -> Steps[Cap]:
    """Branch and bound over the middle of the empty cap, on the faces of a cube around the sphere.

    The distance to the nearest point changes no faster than the middle moves. Casting a face on the sphere
    lengthens nothing, so within a square it gains at most half the diagonal. It tells of each level's cap,
    for a caller that may not wait for the last.
    """
    faces, spots, half_side = np.arange(6), np.zeros((6, 2)), 1.0
    best, widest, most_left_out = -points[0], 0.0, 0.0
    room = 3000 + min(60 * len(points), 300_000) + 2 * len(points)  # a grid has many equally good caps
    while True:
        frames = _FACES[faces]
        middles = normalized(frames[:, 0] + np.einsum("ci,cij->cj", spots, frames[:, 1:]))
        _, clear = yield from nearest(middles, points)
        if clear.max() > widest:
            best, widest = middles[clear.argmax()], float(clear.max())
        hopes = clear + math.sqrt(2) * half_side
        kept = np.flatnonzero(hopes > widest)
        most = max(widest, most_left_out, float(hopes.max()))
        tell(cap := Cap(-best, max(math.pi - most - 100 * ROUNDING, 0.0)))
        if half_side < _NARROWEST or not len(kept):
            return cap
        if len(kept) > room:  # between two opposite points, a whole line of cells may be equally good
            kept = kept[np.argsort(-hopes[kept], kind="stable")]
            kept, most_left_out = kept[: room // 8], max(most_left_out, float(hopes[kept[room // 8]]))
        if 10 * len(kept) < len(points):  # the rest are nearest to no spot in these cells
            _, distances = yield from nearest(points, middles[kept])
            points = points[distances <= hopes.max() + 2 * half_side]
        half_side /= 2
        faces, spots = np.repeat(faces[kept], 4), (spots[kept, None] + half_side * _CORNERS).reshape(-1, 2)
        yield 2e-4 + 100 * (len(points) + len(faces)) * OPERATION
