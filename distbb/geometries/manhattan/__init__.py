"""The sum of the differences along the axes. In the plane, a ball is a square that stands on a corner."""

from typing import TYPE_CHECKING

import numpy as np

from distbb.geometries.norms import norm_geometry
from distbb.geometries.record import only_max
from distbb.model.errors import InputError
from distbb.model.job import Problem

if TYPE_CHECKING:
    from distbb.spaces.norms.space import NormSpace


def _space(problem: Problem) -> "NormSpace":
    from distbb.spaces.manhattan.space import DiamondSpace

    return DiamondSpace(problem)


def _methods(problem: Problem) -> tuple[str, ...]:
    if (n := problem.points.shape[1]) > 2:
        raise InputError(
            f"the metric manhattan has free centres in up to 2 dimensions, not {n:,}; "
            'give sites, such as sites="points" (--sites points)'
        )
    only_max(problem)
    return ("cover",)


MANHATTAN = norm_geometry(
    combine=np.add,
    scipy_name="cityblock",
    free_space=_space,
    free_methods=_methods,
    picture="diamond",
)
