"""All that the rest of distbb may know of a metric."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from distbb.geometries.units import Units
from distbb.model.arrays import Floats, Ints
from distbb.model.job import Problem

if TYPE_CHECKING:
    from distbb.spaces.interface import Space


@dataclass(frozen=True, kw_only=True)
class Geometry:
    """No field has a default, so a case that is forgotten is an error and never a wrong proof."""

    as_points: Callable[[Any], Floats]
    as_centers: Callable[[Any, int, str], Floats]  # given the width of the points, and the argument's name
    own_sites: Callable[[Floats], Floats] | None  # if the points themselves say what the sites are
    has_unit: bool  # its distances are angles, which a unit turns into lengths on the Earth
    distances: Callable[[Floats, Floats, Ints], Floats]  # to `centers[labels]`, with no code of the search
    units: Callable[[Problem], Units]
    space: Callable[[Problem], "Space"]  # it imports its kernels only when it is called
    methods: Callable[[Problem], tuple[str, ...]]  # those that are sound; it raises if there are none


def covering_methods(problem: Problem) -> tuple[str, ...]:
    """The method that needs nothing but a space."""
    return ("sum",) if problem.objective == "sum" else ("cover",)
