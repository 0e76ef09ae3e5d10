"""Points in three dimensions, as tuples.

The plane is z = 0 and the globe is the unit sphere. Lengths are straight lines through space, which rise
with the distance on either, so one code serves both.
"""

import math

from distbb import jit
from distbb.model.arrays import Floats

Vector = tuple[float, float, float]


@jit.inline
def row(table: Floats, number: int) -> Vector:
    return table[number, 0], table[number, 1], table[number, 2]


@jit.inline
def put(table: Floats, number: int, vector: Vector) -> None:
    table[number, 0], table[number, 1], table[number, 2] = vector


@jit.inline
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@jit.inline
def moved(a: Vector, direction: Vector, amount: float) -> Vector:
    return a[0] + amount * direction[0], a[1] + amount * direction[1], a[2] + amount * direction[2]


@jit.inline
def times(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@jit.inline
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@jit.inline
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@jit.inline
def unit(a: Vector) -> Vector:
    return times(a, 1 / math.sqrt(dot(a, a)))


@jit.inline
def distance(a: Vector, b: Vector) -> float:
    between = minus(a, b)
    return math.sqrt(dot(between, between))


@jit.inline
def on_sphere(latitude: float, longitude: float) -> Vector:
    north, east = math.radians(latitude), math.radians(longitude)
    return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)
