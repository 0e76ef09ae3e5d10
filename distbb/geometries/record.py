"""All that the rest of distbb may know of a metric."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from distbb.geometries.units import Units
from distbb.model.arrays import Floats, Ints
from distbb.model.errors import InputError
from distbb.model.job import Problem

if TYPE_CHECKING:
    from distbb.spaces.interface import Space


# A ball's shape on the page. The last two have no flat one: they get a map, and a chart of distances.
Picture = Literal["disc", "square", "diamond", "cap", "map", "chart"]


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """No field has a default, so a case that is forgotten is an error and never a wrong proof."""

    as_points: Callable[[Any], Floats]
    as_centers: Callable[[Any, int, str], Floats]  # given the width of the points, and the argument's name
    center_fault: Callable[[Floats, int], str | None]  # why these are no centres for points of this width
    same_within: float | None  # a distance, if one centre can be written in several ways
    picks_columns: bool  # `as_points` finds its own among those of a data frame
    own_sites: Callable[[Floats], Floats] | None  # if the points themselves say what the sites are
    has_unit: bool  # its distances are angles, which a unit turns into lengths on the Earth
    distances: Callable[[Floats, Floats, Ints], Floats]  # to `centers[labels]`, with no code of the search
    table: Callable[[Floats, Floats], Floats]  # from each point to each centre, for the estimator
    picture: Picture
    units: Callable[[Problem], Units]
    space: Callable[[Problem], "Space"]  # it imports its kernels only when it is called
    methods: Callable[[Problem], tuple[str, ...]]  # those that are sound; it raises if there are none


def covering_methods(problem: Problem) -> tuple[str, ...]:
    """The method that needs nothing but a space."""
    return ("sum",) if problem.objective == "sum" else ("cover",)


def only_max(problem: Problem) -> None:
    """For a metric whose free space has no pricer."""
    if problem.objective != "max":
        raise InputError(
            f"with free centres and the metric {problem.metric} the objective must be max, not "
            f'{problem.objective}; or give sites, such as sites="points" (--sites points)'
        )


def table_by(scipy_name: str, points: Floats, centers: Floats) -> Floats:
    """For a norm. Dividing by a power of two changes no digit, and keeps any squares in range."""
    from scipy.spatial.distance import cdist  # it comes with scikit-learn

    _, exponent = np.frexp(max(np.abs(points).max(), np.abs(centers).max()))
    exponent = exponent if abs(exponent) > 100 else 0
    scaled: Floats = cdist(np.ldexp(points, -exponent), np.ldexp(centers, -exponent), scipy_name)
    return np.ldexp(scaled, exponent, out=scaled)
