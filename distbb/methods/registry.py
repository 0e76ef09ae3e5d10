"""The methods, by name."""

from functools import partial

from distbb.geometries.registry import space_of
from distbb.methods.cover.method import CoverMethod
from distbb.methods.interface import Kernel, Method
from distbb.methods.stepped import SteppedKernel
from distbb.methods.sum.method import SumMethod
from distbb.methods.tree.method import TreeMethod
from distbb.model.job import Problem, Settings

METHODS: dict[str, type[Method]] = {"tree": TreeMethod, "cover": CoverMethod, "sum": SumMethod}


def methods_of(settings: Settings) -> dict[str, Method]:
    return {name: METHODS[name](settings) for name in settings.methods}


def flat_kernel(problem: Problem) -> Kernel:
    from distbb.methods.flat.weights import flat_bounds

    return SteppedKernel(partial(flat_bounds, space_of(problem)))
