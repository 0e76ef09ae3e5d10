"""Latitudes and longitudes in degrees, unit vectors, and the angles between them in radians."""

import numpy as np

from distbb.model.arrays import Floats

# The most that turning a place into a vector and measuring from it can change an angle.
ROUNDING = 2e-15


def unit_vectors(places: Floats) -> Floats:
    """For drawing. The search has its own, in `conversion.py`."""
    latitudes, longitudes = np.radians(places).T
    outward = np.cos(latitudes)
    return np.column_stack([outward * np.cos(longitudes), outward * np.sin(longitudes), np.sin(latitudes)])


def degrees_of(vectors: Floats) -> Floats:
    x, y, z = vectors.T + 0.0
    places: Floats = np.degrees(np.column_stack([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]))
    return places


def normalized(vectors: Floats) -> Floats:
    """A vector with no direction becomes the north pole."""
    sizes = lengths(vectors)[..., None]
    has_direction = sizes > 1e-150
    pole = np.arange(1 - vectors.shape[-1], 1) == 0
    return np.where(has_direction, vectors / np.where(has_direction, sizes, 1.0), pole)


def onto_sphere(vectors: Floats) -> Floats:
    """As `normalized`, but a centre that lies on a point stays exactly there."""
    return np.where(np.abs(lengths(vectors) - 1)[..., None] < 1e-15, vectors, normalized(vectors))


def lengths(vectors: Floats) -> Floats:
    sizes: Floats = np.sqrt(np.einsum("...i,...i->...", vectors, vectors))
    return sizes


def angles(vectors: Floats, others: Floats) -> Floats:
    """Unlike the arc cosine of their product, this is as exact near 0 and 180 degrees as between."""
    return 2 * np.arctan2(lengths(vectors - others), lengths(vectors + others))


def surface_angles(places: Floats, others: Floats) -> Floats:
    """The haversine formula and its complement. It keeps every digit of the smallest distance."""
    (north, east), (other_north, other_east) = np.moveaxis(places, -1, 0), np.moveaxis(others, -1, 0)
    # The short way round. Half a turn comes off each side first, which loses nothing near 180.
    half_turns = 180 * np.round((east - other_east) / 360)
    half_east = ((east - half_turns) - (other_east + half_turns)) / 2
    across = np.sqrt(_sine(90 - np.abs(north)) * _sine(90 - np.abs(other_north)))
    apart = np.hypot(_sine((north - other_north) / 2), across * _sine(half_east))
    opposite = np.hypot(_sine((north + other_north) / 2), across * _sine(90 - np.abs(half_east)))
    found: Floats = 2 * np.arctan2(apart, opposite)
    return found


def _sine(degrees: Floats) -> Floats:
    return np.sin(np.radians(degrees))
