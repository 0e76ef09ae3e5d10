"""Latitudes and longitudes on a sphere."""

from typing import TYPE_CHECKING

import numpy as np

from distbb.geometries.great_circle.places import as_centers_on_globe, as_places
from distbb.geometries.great_circle.units import GlobeUnits, great_circle_angles
from distbb.geometries.inputs import width_fault
from distbb.geometries.record import Geometry, covering_methods
from distbb.model.arrays import Floats
from distbb.model.errors import InputError
from distbb.model.job import Problem
from distbb.spaces.sphere.coordinates import surface_angles

if TYPE_CHECKING:
    from distbb.spaces.interface import Space


def _center_fault(centers: Floats, n: int) -> str | None:
    if centers.shape[1] == n and (np.abs(centers) > (90, 360)).any():
        return "a centre is not a latitude and a longitude"
    return width_fault(centers, n)


def _space(problem: Problem) -> "Space":
    from distbb.spaces.sites.coordinates import CoordinateSites
    from distbb.spaces.sphere.nearest import chord_of, least_angles
    from distbb.spaces.sphere.space import SphereSpace

    sphere = SphereSpace(problem)
    return sphere if problem.sites is None else CoordinateSites(sphere, chord_of, least_angles)


def _methods(problem: Problem) -> tuple[str, ...]:
    """A ball says nothing of one cap wider than a hemisphere, and a fixed centre is no ball's centre."""
    if problem.sites is not None:
        return covering_methods(problem)
    if problem.objective != "max":
        raise InputError(f"with free centres on the globe the objective must be max, not {problem.objective}")
    return ("cover",) if len(problem.fixed_centers) or problem.k == 1 else ("tree", "cover")


GREAT_CIRCLE = Geometry(
    as_points=as_places,
    as_centers=as_centers_on_globe,
    center_fault=_center_fault,
    same_within=1e-14,  # 285 and -75 east, or any longitude at a pole
    picks_columns=True,
    own_sites=None,
    has_unit=True,
    distances=great_circle_angles,
    table=lambda places, centers: surface_angles(places[:, None], centers),
    picture="map",
    units=GlobeUnits,
    space=_space,
    methods=_methods,
)
