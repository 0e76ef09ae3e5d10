"""Cover points with k balls, and prove that the largest radius or the sum of the radii is least."""

from distbb.instances.recipe import generate
from distbb.model.errors import InputError, Interrupted, SearchError
from distbb.model.options import Checkpoint, Memory, Strategy
from distbb.model.result import Progress, Result, Stats
from distbb.model.version import __version__

__all__ = [
    "Checkpoint",
    "InputError",
    "Interrupted",
    "Memory",
    "Progress",
    "Result",
    "SearchError",
    "Stats",
    "Strategy",
    "__version__",
    "generate",
]
