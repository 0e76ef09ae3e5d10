"""What reading a file gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from numpy.typing import NDArray

from distbb.files.remarks import listed
from distbb.files.table.table import Table
from distbb.model.area import Area
from distbb.model.arrays import Floats


def default_name(index: int) -> str:
    return f"x{index + 1}"


@dataclass(frozen=True, kw_only=True, eq=False)
class Dataset:
    """The points of a file, and what its reader has to tell about them.

    `rows` is the whole input, skipped columns included, to be written back beside the clusters, or None when
    the points are all there is. `parsed` maps each of its columns that was read from text to the coordinate
    that it became. With the metric "precomputed", `points` are distances and `names` are those of the sites.
    If the file holds an `area`, there are no points.
    """

    points: Floats = field(repr=False)
    names: tuple[str, ...]
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    metric: str | None = None  # "great-circle" if the points are latitude and longitude
    weights: Floats | None = field(default=None, repr=False)
    rows: Table | NDArray[Any] | None = field(default=None, repr=False)
    parsed: Mapping[int, int] = field(default_factory=dict, repr=False)
    columns: tuple[int, ...] = ()  # those of `rows` that gave the coordinates, from 0
    area: Area | None = field(default=None, repr=False)

    @property
    def demand(self) -> Area | Floats:
        """What is to be covered, as `solve` takes it."""
        return self.area or self.points

    @cached_property
    def row_names(self) -> tuple[str, ...] | None:
        """From a column of names or keys, spelled as in the file."""
        from distbb.files.columns.row_names import row_names

        return row_names(self.rows, self.columns) if isinstance(self.rows, Table) else None


def point_names(dataset: Dataset) -> Sequence[str] | None:
    """For people, who would rather read a name that repeats than a key that does not."""
    from distbb.files.columns.row_names import spoken_names

    return spoken_names(dataset.rows, dataset.columns) if isinstance(dataset.rows, Table) else None


def narrowed(dataset: Dataset, names: Sequence[str]) -> Dataset:
    """Only the coordinates with those names, if it has them all among others. Doubts about the rest lapse."""
    has_all = len(set(names)) == len(names) and all(dataset.names.count(name) == 1 for name in names)
    if not has_all or not 0 < len(names) < len(dataset.names):
        return dataset
    kept = [dataset.names.index(name) for name in names]
    is_one_to_one = len(dataset.columns) == len(dataset.names)  # a vector may stand in one column
    return replace(
        dataset,
        points=dataset.points[:, kept],
        names=tuple(names),
        columns=tuple(dataset.columns[at] for at in kept) if is_one_to_one else dataset.columns,
        notes=(f"using the columns called {listed(names)}", *dataset.notes[1:]),
        warnings=tuple(warning for warning in dataset.warnings if "--columns" not in warning),
        parsed={index: kept.index(at) for index, at in dataset.parsed.items() if at in kept},
    )
