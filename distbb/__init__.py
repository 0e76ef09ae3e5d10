"""Cover points with k balls, and prove that the largest radius or the sum of the radii is least."""

import logging
from importlib import import_module
from typing import TYPE_CHECKING, Any

from distbb.model.errors import InputError, Interrupted, SearchError
from distbb.model.options import Checkpoint, Memory, Strategy
from distbb.model.result import Ball, Fewest, Most, Progress, Result, Stats
from distbb.model.version import __version__

if TYPE_CHECKING:
    from distbb.api.enclosing_ball import enclosing_ball
    from distbb.api.fewest import fewest
    from distbb.api.most import most
    from distbb.api.solve import solve
    from distbb.api.verify import Verification, verify
    from distbb.files.array_api import distance_matrix, read_points, write_result
    from distbb.files.results.result_json import read_result
    from distbb.instances.recipe import generate
    from distbb.plots.figure import plot

__all__ = [
    "Ball",
    "Checkpoint",
    "Fewest",
    "InputError",
    "Interrupted",
    "Memory",
    "Most",
    "Progress",
    "Result",
    "SearchError",
    "Stats",
    "Strategy",
    "Verification",
    "__version__",
    "distance_matrix",
    "enclosing_ball",
    "fewest",
    "generate",
    "most",
    "plot",
    "read_points",
    "read_result",
    "solve",
    "verify",
    "write_result",
]

logging.getLogger("distbb").addHandler(logging.NullHandler())

# Loaded on first use, so that `distbb --help` waits for neither numba nor matplotlib.
_HOMES = {
    "Verification": "api.verify",
    "distance_matrix": "files.array_api",
    "enclosing_ball": "api.enclosing_ball",
    "fewest": "api.fewest",
    "generate": "instances.recipe",
    "most": "api.most",
    "plot": "plots.figure",
    "read_points": "files.array_api",
    "read_result": "files.results.result_json",
    "solve": "api.solve",
    "verify": "api.verify",
    "write_result": "files.array_api",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'distbb' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"distbb.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
