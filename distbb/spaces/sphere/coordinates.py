"""Latitudes and longitudes in degrees, unit vectors, and the angles between them in radians."""

import numpy as np

from distbb.model.arrays import Floats

# The most that turning a place into a vector and measuring from it can change an angle.
ROUNDING = 2e-15


def unit_vectors(places: Floats) -> Floats:
    """One place has one vector, however it is written: at a pole, or as 180 east and 180 west."""
    (north, outward), (y, x) = _sine_and_cosine(places[:, 0]), _sine_and_cosine(places[:, 1])
    vectors: Floats = np.column_stack([outward * x, outward * y, north]) + 0.0  # there is no -0
    return vectors


def degrees_of(vectors: Floats) -> Floats:
    x, y, z = vectors.T + 0.0
    places: Floats = np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))
    return places


def normalized(vectors: Floats) -> Floats:
    """A vector with no direction becomes the north pole."""
    sizes = lengths(vectors)[..., None]
    has_direction = sizes > 1e-150
    return np.where(has_direction, vectors / np.where(has_direction, sizes, 1.0), (0.0, 0.0, 1.0))


def lengths(vectors: Floats) -> Floats:
    sizes: Floats = np.sqrt(np.einsum("...i,...i->...", vectors, vectors))
    return sizes


def angles(vectors: Floats, others: Floats) -> Floats:
    """Unlike the arc cosine of their product, this is as exact near 0 and 180 degrees as between."""
    return 2 * np.arctan2(lengths(vectors - others), lengths(vectors + others))


def surface_angles(places: Floats, others: Floats) -> Floats:
    """The haversine formula and its complement. It keeps every digit of the smallest distance."""
    half_east = _half_difference(places[..., 1], others[..., 1])
    across = np.sqrt(_sine_and_cosine(places[..., 0])[1] * _sine_and_cosine(others[..., 0])[1])
    sine, cosine = _sine_and_cosine(half_east)
    apart = np.hypot(_sine_and_cosine((places[..., 0] - others[..., 0]) / 2)[0], across * sine)
    opposite = np.hypot(_sine_and_cosine((places[..., 0] + others[..., 0]) / 2)[0], across * cosine)
    return 2 * np.arctan2(apart, opposite)


def _half_difference(longitudes: Floats, others: Floats) -> Floats:
    """The short way round. Half a turn comes off each side first, which loses nothing near 180."""
    half_turns = 180 * np.round((longitudes - others) / 360)
    return ((longitudes - half_turns) - (others + half_turns)) / 2


def _sine_and_cosine(degrees: Floats) -> tuple[Floats, Floats]:
    """Whole right angles come off in degrees, where that is exact."""
    quarters = np.floor(degrees / 90 + 0.5)
    rest = np.radians(degrees - 90 * quarters)
    sine, cosine, quadrant = np.sin(rest), np.cos(rest), quarters.astype(np.int64)
    is_odd, sign = (quadrant & 1) == 1, 1 - (quadrant & 2)
    return sign * np.where(is_odd, cosine, sine), sign * np.where(is_odd, -sine, cosine)
