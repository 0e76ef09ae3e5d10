"""Unit vectors and their chords. The cosine distance, 1 - cos, is half the square of the chord."""

import math

import numpy as np

from distbb.model.arrays import Floats
from distbb.spaces.sphere.coordinates import lengths

ROUNDING = 2e-15  # the most that making two unit vectors can change the chord between them

# That of 89.994 degrees. Nearer to 90, a ball's radius tells the angle of its cap to less than seven digits.
WIDEST_CHORD = math.sqrt(2 * (1 - 1e-4))


def unit_vectors(rows: Floats) -> Floats:
    """None may be zero. The first division keeps squares in range, and makes exact multiples equal."""
    vectors: Floats = (
        rows / np.maximum(rows.max(axis=1, initial=0.0), -rows.min(axis=1, initial=0.0))[:, None]
    )
    vectors /= np.sqrt(np.square(vectors).sum(axis=1, keepdims=True))  # in one order on every processor
    vectors += 0.0  # no negative zeros
    return vectors


def chords(vectors: Floats, others: Floats) -> Floats:
    return lengths(vectors - others)


def cosine_distances_of(chords: Floats) -> Floats:
    """Directions that only rounding tells apart are the same."""
    return np.where(chords > ROUNDING, np.minimum(chords * chords / 2, 2.0), 0.0)
