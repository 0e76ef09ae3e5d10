"""Latitudes and longitudes on a sphere."""

from typing import TYPE_CHECKING

from distbb.geometries.great_circle.places import as_centers_on_globe, as_places
from distbb.geometries.great_circle.units import GlobeUnits, great_circle_angles
from distbb.geometries.record import Geometry, covering_methods
from distbb.model.errors import InputError
from distbb.model.job import Problem

if TYPE_CHECKING:
    from distbb.spaces.interface import Space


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
    own_sites=None,
    has_unit=True,
    distances=great_circle_angles,
    units=GlobeUnits,
    space=_space,
    methods=_methods,
)
