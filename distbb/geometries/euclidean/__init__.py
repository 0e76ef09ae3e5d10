"""Straight lines, in any dimension."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from distbb.geometries.inputs import as_centers, as_points, width_fault
from distbb.geometries.record import Geometry, covering_methods, table_by
from distbb.geometries.scaling import Scaling
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem

if TYPE_CHECKING:
    from distbb.spaces.interface import Space


def _distances(points: Floats, centers: Floats, labels: Ints) -> Floats:
    """hypot forms no squares, so it neither overflows nor underflows before the distance does."""
    with np.errstate(over="ignore"):
        distances: Floats = np.hypot.reduce(points - centers[labels], axis=1, initial=0.0)
    return distances


def _space(problem: Problem) -> "Space":
    from distbb.spaces.euclidean.space import EuclideanSpace
    from distbb.spaces.plane.projection import plane_of
    from distbb.spaces.plane.space import PlaneSpace
    from distbb.spaces.sites.coordinates import CoordinateSites
    from distbb.spaces.sites.vectors import VectorSites, are_many_vectors

    # Points that lie in a plane of a larger space may have sites outside it.
    plane = plane_of(problem) if problem.sites is None or problem.points.shape[1] == 2 else None
    free = EuclideanSpace(problem) if plane is None else PlaneSpace(problem, plane)
    if problem.sites is None:
        return free
    return VectorSites(free) if are_many_vectors(problem) else CoordinateSites(free)


def _methods(problem: Problem) -> tuple[str, ...]:
    return ("tree", *covering_methods(problem)) if problem.sites is None else covering_methods(problem)


EUCLIDEAN = Geometry(
    as_points=as_points,
    as_centers=as_centers,
    center_fault=width_fault,
    same_within=None,
    picks_columns=False,
    own_sites=None,
    has_unit=False,
    distances=_distances,
    table=partial(table_by, "euclidean"),
    picture="disc",
    units=lambda given: Scaling.of(given, _distances),
    space=_space,
    methods=_methods,
)
