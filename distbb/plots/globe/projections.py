"""Places and circles of the globe on a flat page."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np

from distbb.files.gis import outlines
from distbb.model.arrays import Floats
from distbb.spaces.sphere.coordinates import angles, degrees_of, lengths, normalized, unit_vectors

# The widest azimuthal maps, as angles. Away from a pole, north would no longer be up at the sides.
_WIDEST, _WIDEST_AROUND_A_POLE = math.radians(45), math.radians(80)
_POLAR = 65.0  # a latitude
_STEP = 0.25  # in degrees: an edge that short looks straight on any projection
_EQUAL_EARTH = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])


@dataclass(frozen=True)
class Projection(ABC):
    """Around the place in the middle of the page. It gives rows of x and y, in about degrees."""

    latitude: float
    longitude: float
    name: ClassVar[str]

    @abstractmethod
    def project(self, places: Floats) -> Floats: ...

    @abstractmethod
    def line(self, latitudes: Floats, east: Floats) -> Floats:
        """`east` is in degrees from the middle, up to 180 either way."""

    @abstractmethod
    def rim(self, center: Floats, angle: float) -> list[Floats]:
        """A circle as lines."""

    @abstractmethod
    def disc(self, center: Floats, angle: float) -> list[Floats]:
        """Its inside as rings, of which the holes run clockwise."""

    @abstractmethod
    def scale(self, y: float) -> tuple[float, float]:
        """The page's length of a degree of arc from west to east, and the latitude at which it holds.

        That is in the middle of a map that is centred on the height `y`.
        """

    def path(self, places: Floats) -> list[Floats]:
        """Edges that are straight in degrees, cut where they leave the map on one side for the other."""
        latitudes, longitudes = along_edges(places).T
        east = self.east_of_middle(longitudes)
        return np.split(self.line(latitudes, east), np.flatnonzero(np.abs(np.diff(east)) > 180) + 1)

    def east_of_middle(self, longitudes: Floats) -> Floats:
        return (longitudes - self.longitude + 180) % 360 - 180


class Azimuthal(Projection):
    name = "Lambert's azimuthal equal-area projection"

    def project(self, places: Floats) -> Floats:
        middle, east, north = unit_vectors(
            np.array([(self.latitude, 0), (0, 90), (self.latitude + 90, 0)]) + np.array([0, self.longitude])
        )
        vectors = unit_vectors(places)
        scale = np.degrees(2 / np.maximum(lengths(vectors + middle), 1e-9))
        return np.column_stack([vectors @ east * scale, vectors @ north * scale])

    def line(self, latitudes: Floats, east: Floats) -> Floats:
        return self.project(np.column_stack([latitudes, east + self.longitude]))

    def rim(self, center: Floats, angle: float) -> list[Floats]:
        return [self.project(outlines.rim(center, angle)[:, ::-1])]

    def disc(self, center: Floats, angle: float) -> list[Floats]:
        return self.rim(center, angle)

    def scale(self, y: float) -> tuple[float, float]:
        return 1.0, self.latitude


class Unrolled(Projection):
    """Longitude and latitude as they are, but cut opposite the middle rather than at the antimeridian."""

    name = "Web Mercator"  # what a web map makes of them

    def project(self, places: Floats) -> Floats:
        return self.line(places[:, 0], self.east_of_middle(places[:, 1]))

    def line(self, latitudes: Floats, east: Floats) -> Floats:
        return np.column_stack([east + self.longitude, latitudes])

    def rim(self, center: Floats, angle: float) -> list[Floats]:
        return [self.line(*arc.T[::-1]) for arc in outlines.arcs(center - (0, self.longitude), angle)]

    def disc(self, center: Floats, angle: float) -> list[Floats]:
        parts = outlines.polygons(center - (0, self.longitude), angle)
        return [self.line(*_in_short_steps(ring).T[::-1]) for part in parts for ring in part]

    def scale(self, y: float) -> tuple[float, float]:
        latitudes = np.arange(-80.0, 81, 10)
        latitude = float(latitudes[np.abs(self.line(latitudes, 0 * latitudes)[:, 1] - y).argmin()])
        west, east = self.line(np.full(2, latitude), np.arange(2.0))[:, 0]
        return (east - west) / math.cos(math.radians(latitude)), latitude


class EqualEarth(Unrolled):
    name = "the Equal Earth projection"

    def line(self, latitudes: Floats, east: Floats) -> Floats:
        angle = np.arcsin(math.sqrt(3) / 2 * np.sin(np.radians(latitudes)))
        across = 2 / math.sqrt(3) * np.cos(angle) / _EQUAL_EARTH.deriv()(angle)
        return np.column_stack([east * across, np.degrees(_EQUAL_EARTH(angle))])


def fitting(places: Floats, centers: Floats, radii: Floats) -> Projection:
    """Azimuthal if the circles, whose `radii` are angles, lie within a continent or around a pole."""
    vectors = unit_vectors(centers)
    middle = vectors[0]
    for step in range(2, 200):  # towards the furthest circle, by ever less
        middle = normalized(middle + (vectors[(angles(vectors, middle) + radii).argmax()] - middle) / step)
    latitude, longitude = degrees_of(middle[None])[0].tolist()
    if (angles(vectors, middle) + radii).max() > (
        _WIDEST_AROUND_A_POLE if abs(latitude) > _POLAR else _WIDEST
    ):
        return EqualEarth(0.0, central_meridian(places))
    return Azimuthal(latitude, longitude)


def along_edges(places: Floats) -> Floats:
    """The corners of a line, and places in short steps on its edges, which are straight in degrees."""
    ends = np.r_[0, np.ceil(np.abs(np.diff(places, axis=0)).max(axis=1, initial=1e-9) / _STEP).cumsum()]
    return np.column_stack([np.interp(np.arange(ends[-1] + 1), ends, column) for column in places.T])


def central_meridian(places: Floats) -> float:
    """Opposite the widest gap between the places, or Greenwich if they leave little of one."""
    longitudes = np.sort(places[:, 1] % 360)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    return float((longitudes[gaps.argmax()] + gaps.max() / 2) % 360 - 180) if gaps.max() > 45 else 0.0


def _in_short_steps(ring: Floats) -> Floats:
    """The border of the map is curved."""
    steps = np.ceil(np.abs(np.diff(ring[:, 1])) / 2).astype(np.int64)
    if steps.max() <= 1:
        return ring
    edges = [
        np.linspace(*ends, max(count, 1), False) for ends, count in zip(pairwise(ring), steps, strict=True)
    ]
    return np.vstack([*edges, ring[-1:]])
