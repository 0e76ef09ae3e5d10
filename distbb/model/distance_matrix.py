"""Distances whose layout is settled."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from distbb.model.arrays import Floats

Layout = Literal["matrix", "pairs", "triangle", "condensed", "graph"]


class DistanceMatrix(np.ndarray[Any, np.dtype[np.float64]]):
    """An array with a row for each point and a column for each site, as `distance_matrix` gives it.

    Any doubts about it were told when it was made, so a search does not raise them again.
    A slice or a copy is still such an array, but has None for the names and for the `layout` it came from.
    """

    point_names: tuple[str, ...] | None = None
    site_names: tuple[str, ...] | None = None
    layout: Layout | None = None

    @staticmethod
    def of(values: Floats, points: Sequence[str], sites: Sequence[str], layout: Layout) -> "DistanceMatrix":
        matrix = np.ascontiguousarray(values, np.float64).view(DistanceMatrix)
        matrix.point_names, matrix.site_names, matrix.layout = tuple(points), tuple(sites), layout
        return matrix

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        """What is computed from it is a plain array or number."""
        return array[()] if return_scalar else array
