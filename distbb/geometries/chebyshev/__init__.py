"""The largest difference along any axis. A ball is a cube, and its radius is half a side."""

from typing import TYPE_CHECKING

import numpy as np

from distbb.geometries.norms import norm_geometry
from distbb.geometries.record import only_max
from distbb.model.job import Problem

if TYPE_CHECKING:
    from distbb.spaces.norms.space import NormSpace


def _space(problem: Problem) -> "NormSpace":
    from distbb.spaces.chebyshev.space import CubeSpace

    return CubeSpace(problem)


def _methods(problem: Problem) -> tuple[str, ...]:
    only_max(problem)
    return ("cover",)


CHEBYSHEV = norm_geometry(
    combine=np.maximum,
    scipy_name="chebyshev",
    free_space=_space,
    free_methods=_methods,
    picture="square",
)
