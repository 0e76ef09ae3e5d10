"""The methods, by name."""

from distbb.methods.cover.method import CoverMethod
from distbb.methods.interface import Method
from distbb.methods.sum.method import SumMethod
from distbb.methods.tree.method import TreeMethod
from distbb.model.job import Settings

METHODS: dict[str, type[Method]] = {"tree": TreeMethod, "cover": CoverMethod, "sum": SumMethod}


def methods_of(settings: Settings) -> dict[str, Method]:
    return {name: METHODS[name](settings) for name in settings.methods}
