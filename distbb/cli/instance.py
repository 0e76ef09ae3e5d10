"""The points, the sites and the fixed centres that a command line names."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from distbb import files
from distbb.cli.inputs import columns_called, read_beside, read_dataset
from distbb.files.results.names import Names
from distbb.model.arrays import Floats
from distbb.model.errors import InputError, PointError
from distbb.model.result import Result

_POINTS = "points"  # in place of a file of sites


@dataclass(frozen=True)
class Instance:
    """`sites` is the dataset of the points itself, if they are the sites."""

    dataset: files.Dataset
    sites: files.Dataset | None = None
    fixed_centers: Floats | None = None
    metric: str = "euclidean"
    fixed_names: Sequence[str] | None = None

    @property
    def site_rows(self) -> Floats | str | None:
        if self.sites is None or self.sites is self.dataset:
            return None if self.sites is None else _POINTS
        return columns_called(self.dataset.names, self.sites)

    def arguments(self) -> dict[str, Any]:
        """Of `solve`, `fewest` and `most`, but for the points."""
        places = {"metric": self.metric, "sites": self.site_rows, "fixed_centers": self.fixed_centers}
        return places | {"weights": self.dataset.weights}

    def names_in(self, result: Result) -> Names:
        """A site with no name goes by its row, from 1. A fixed centre's own name comes before its site's."""
        sites = None
        centers: list[str | None] = [None] * len(result.radii)
        if result.sites is not None:
            sites, centers = (
                [None if site < 0 else _name_of(site, names) for site in result.sites.tolist()]
                for names in self._site_names
            )
        for ball, name in enumerate(self.fixed_names or ()):
            centers[ball] = name or centers[ball]
        return Names(sites, centers if any(centers) else None)

    @cached_property
    def point_names(self) -> Sequence[str] | None:
        return files.point_names(self.dataset)

    @cached_property
    def _site_names(self) -> tuple[Sequence[str] | None, Sequence[str] | None]:
        """Of all the sites: their keys, and what people call them."""
        if self.sites is None:
            return self.dataset.names, self.dataset.names
        spoken = files.point_names(self.sites)
        return self.sites.row_names or spoken, spoken

    @contextmanager
    def naming_points(self) -> Iterator[None]:
        """An error then speaks of a point as the file does."""
        try:
            yield
        except PointError as error:
            raise InputError(
                f"the point {_name_of(error.point, self.dataset.row_names)!r} {error.reason}"
            ) from None


def read_instance(
    file: str, options: files.ReadOptions, sites: str | None, fixed_centers: str | None = None
) -> Instance:
    if options.metric == "precomputed" and sites is not None:
        raise InputError("--sites does not go with --metric precomputed: the file names its own sites")
    dataset = read_dataset(file, options)
    metric = dataset.metric or options.metric or "euclidean"
    if metric == "precomputed":
        return Instance(
            dataset, None, None if fixed_centers is None else _open(fixed_centers, dataset), metric
        )
    places = None if sites is None else dataset
    if (file_of_sites := site_file(sites)) is not None:
        places = read_beside(file_of_sites, dataset, options, "sites")
    if fixed_centers is None:
        return Instance(dataset, places, None, metric)
    fixed = read_beside(fixed_centers, dataset, options, "fixed centres")
    return Instance(dataset, places, columns_called(dataset.names, fixed), metric, files.point_names(fixed))


def site_file(sites: str | None) -> str | None:
    return None if sites == _POINTS else sites


def _open(source: str, matrix: files.Dataset) -> Floats:
    """The columns of the sites that a file lists by name."""
    listed = files.read_names(source, known=matrix.names)
    for name in listed:
        if (count := matrix.names.count(name)) != 1:
            raise InputError(f"{source}: {count or 'no'} sites of the distances are called {name!r}")
    return np.array([matrix.names.index(name) for name in dict.fromkeys(listed)], float)


def _name_of(row: int, names: Sequence[str] | None) -> str:
    return (names[row] if names else "") or str(row + 1)
