"""What reading a file gives."""

from dataclasses import dataclass, field
from typing import Any

from distbb.model.arrays import Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Dataset:
    """The points of a file, and what its reader has to tell about them.

    `rows` is the whole input as an Arrow table, skipped columns included, to be written back beside
    the clusters. It is None when the points are all there is.
    """

    points: Floats = field(repr=False)
    names: tuple[str, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    rows: Any = field(default=None, repr=False)
