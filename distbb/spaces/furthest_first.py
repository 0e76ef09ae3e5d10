"""Furthest-first in any space: a first cover, and a first bound."""

import math
from collections.abc import Callable

import numpy as np

from distbb.model.arrays import Floats
from distbb.spaces.interface import Space
from distbb.spaces.traversal import Traversal
from distbb.work.steps import finish


def begun(space: Space, centers: Floats) -> Traversal:
    labels, distances = finish(space.nearest(np.arange(len(space.problem.points)), centers))
    return Traversal(centers, labels.astype(np.int64), distances)


def furthest_first(
    space: Space,
    centers: Floats,
    most: int,
    *,
    radius: float = 0.0,
    origin: int = 0,
    keep_going: Callable[[], bool] = lambda: True,
) -> Traversal:
    """Adds to the centres until there are `most`, all points lie within the radius, or none can help.

    If there are no centres, the first is for the point that is furthest from the point `origin`.
    """
    if len(centers):
        traversal = begun(space, centers)
    else:
        around = begun(space, finish(space.own_centers(np.array([origin]))))
        first = around.distances.argmax(axis=0, keepdims=True)
        traversal = begun(space, finish(space.own_centers(first)))
        traversal.picked, traversal.separations = first, np.array([math.inf])
    count = 0
    while count < len(traversal.centers) < most and traversal.distances.max() > radius and keep_going():
        count = len(traversal.centers)
        finish(space.traverse(traversal, most - count, radius))
    return traversal
