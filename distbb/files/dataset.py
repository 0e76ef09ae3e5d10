"""What reading a file gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from distbb.files.table.table import Table
from distbb.model.arrays import Floats


def default_name(index: int) -> str:
    return f"x{index + 1}"


@dataclass(frozen=True, kw_only=True, eq=False)
class Dataset:
    """The points of a file, and what its reader has to tell about them.

    `rows` is the whole input, skipped columns included, to be written back beside the clusters, or None when
    the points are all there is. `parsed` maps each of its columns that was read from text to the coordinate
    that it became.
    """

    points: Floats = field(repr=False)
    names: tuple[str, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    rows: Table | NDArray[Any] | None = field(default=None, repr=False)
    parsed: Mapping[int, int] = field(default_factory=dict, repr=False)
