"""What the records of the Chebyshev and the Manhattan distance share."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from distbb.geometries.euclidean import EUCLIDEAN
from distbb.geometries.inputs import as_centers, as_points, width_fault
from distbb.geometries.record import Geometry, Picture, covering_methods, table_by
from distbb.geometries.scaling import Scaling
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem

if TYPE_CHECKING:
    from distbb.spaces.interface import Space
    from distbb.spaces.norms.space import NormSpace


def norm_geometry(
    *,
    combine: np.ufunc,
    scipy_name: str,
    free_space: Callable[[Problem], "NormSpace"],
    free_methods: Callable[[Problem], tuple[str, ...]],
    picture: Picture,
) -> Geometry:
    """`combine` makes a distance of the steps along the axes. On a line, every norm is the Euclidean one."""

    def distances(points: Floats, centers: Floats, labels: Ints) -> Floats:
        with np.errstate(over="ignore"):
            lengths: Floats = combine.reduce(np.abs(points - centers[labels]), axis=1)
        return lengths

    def space(problem: Problem) -> "Space":
        from distbb.spaces.sites.coordinates import CoordinateSites

        if problem.points.shape[1] == 1:
            return EUCLIDEAN.space(problem)
        if problem.sites is None:
            free_methods(replace(problem, objective="max"))
            return free_space(problem)
        free = free_space(problem)
        return CoordinateSites(free, norm=free.norm)

    def methods(problem: Problem) -> tuple[str, ...]:
        if problem.points.shape[1] == 1:
            return EUCLIDEAN.methods(problem)
        return free_methods(problem) if problem.sites is None else covering_methods(problem)

    return Geometry(
        as_points=as_points,
        as_centers=as_centers,
        center_fault=width_fault,
        same_within=None,
        picks_columns=False,
        own_sites=None,
        has_unit=False,
        distances=distances,
        table=partial(table_by, scipy_name),
        picture=picture,
        units=lambda given: Scaling.of(given, distances),
        space=space,
        methods=methods,
    )
