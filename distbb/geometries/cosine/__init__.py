"""1 - cos of the angle between two vectors, whatever their lengths."""

from typing import TYPE_CHECKING, Any

from distbb.geometries.cosine.units import CosineUnits, cosine_distances
from distbb.geometries.euclidean import EUCLIDEAN
from distbb.geometries.inputs import as_centers, as_points, width_fault
from distbb.geometries.record import Geometry, covering_methods, only_max, table_by
from distbb.model.arrays import Floats
from distbb.model.errors import InputError, PointError
from distbb.model.job import Problem
from distbb.spaces.cosine.vectors import cosine_distances_of, unit_vectors

if TYPE_CHECKING:
    from distbb.spaces.interface import Space

_IS_ZERO = "is a zero vector, which has no direction and so no cosine distance"


def _as_points(data: Any) -> Floats:
    points = as_points(data)
    if not (has_direction := points.any(axis=1)).all():
        raise PointError(int(has_direction.argmin()), _IS_ZERO)
    return points


def _as_centers(data: Any, n: int, name: str) -> Floats:
    centers = as_centers(data, n, name)
    if not (has_direction := centers.any(axis=1)).all():
        raise InputError(f"{name}[{has_direction.argmin()}] {_IS_ZERO}")
    return centers


def _center_fault(centers: Floats, n: int) -> str | None:
    return width_fault(centers, n) or (None if centers.any(axis=1).all() else "a centre is a zero vector")


def _table(points: Floats, centers: Floats) -> Floats:
    return cosine_distances_of(table_by("euclidean", unit_vectors(points), unit_vectors(centers)))


def _space(problem: Problem) -> "Space":
    from distbb.spaces.cosine.space import CapSpace
    from distbb.spaces.cosine.summed import CosineSites

    if problem.sites is None:
        return CapSpace(problem)
    return EUCLIDEAN.space(problem) if problem.objective == "max" else CosineSites(problem)


def _methods(problem: Problem) -> tuple[str, ...]:
    """The tree searches the balls that cut off the caps, and a fixed centre is no such ball's centre."""
    if problem.sites is not None:
        return covering_methods(problem)
    only_max(problem)
    return ("cover",) if len(problem.fixed_centers) or problem.k == 1 else ("tree", "cover")


COSINE = Geometry(
    as_points=_as_points,
    as_centers=_as_centers,
    center_fault=_center_fault,
    same_within=0.0,  # any multiple of a vector
    picks_columns=False,
    own_sites=None,
    has_unit=False,
    distances=cosine_distances,
    table=_table,
    picture="cap",
    units=CosineUnits,
    space=_space,
    methods=_methods,
)
