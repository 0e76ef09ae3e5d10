"""Half a matrix: the distances among some places, each of which holds both ways."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from distbb.files.distances.cells import Cells, Distances, as_lengths, marked
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks
from distbb.geometries.precomputed.doubts import places_among, rounding_in
from distbb.model.arrays import Flags, Floats, Ints
from distbb.model.errors import InputError

Names = Sequence[str] | None


class _Half(NamedTuple):
    cells: Flags
    is_upper: bool

    @property
    def edge(self) -> tuple[Ints, Ints]:
        """The cells along its long side, which may be the diagonal."""
        rows = np.flatnonzero(self.cells.any(axis=1))
        if self.is_upper:
            return rows, self.cells[rows].argmax(axis=1)
        return rows, self.cells[rows].sum(axis=1) - 1


def symmetric(numbers: Floats, places: int, is_upper: bool, has_diagonal: bool) -> Floats:
    """From the numbers of one half, row by row."""
    lower = np.tri(places, k=0 if has_diagonal else -1, dtype=np.bool_)
    filled, matrix = lower.T if is_upper else lower, empty_matrix(places, places, 0.0)
    matrix[filled] = matrix.T[filled] = numbers
    return matrix


def empty_matrix(points: int, sites: int, filling: float) -> Floats:
    import psutil

    if 8 * points * sites > psutil.virtual_memory().available:
        raise InputError(f"a matrix of {points:,} points by {sites:,} sites does not fit in memory")
    return np.full((points, sites), filling)


def from_condensed(cells: Cells, options: ReadOptions, remarks: Remarks) -> Distances:
    """The upper half without its diagonal, as scipy's pdist and R's dist hold it. Lines may be wrapped."""
    count = cells.values.size
    if min(cells.values.shape) > 1:
        count -= int(cells.blank[-1, ::-1].argmin())
    kept = np.arange(cells.values.size).reshape(cells.values.shape) < count
    numbers, places = _lengths(cells, kept, np.zeros_like(kept), options, remarks), places_among(count)
    if places is None:
        advice = "; add --header if the first is a name" * bool(places_among(count - 1))
        raise InputError(f"n places have n(n-1)/2 condensed distances, but there are {count:,}{advice}")
    return Distances(symmetric(numbers, places, is_upper=True, has_diagonal=False), "condensed")


def from_triangle(
    cells: Cells, points: Names, sites: Names, options: ReadOptions, remarks: Remarks
) -> Distances | None:
    """None if it is no triangle. Unless the user says that it is one, its other half must be blank."""
    values, is_stated = cells.values, options.layout == "triangle" or bool(options.both_ways)
    if abs(values.shape[0] - values.shape[1]) > 1 or not (
        is_stated or (len(values) > 2 and cells.blank.any())
    ):
        return None
    if (
        points
        and sites
        and points != sites
        and sorted(points) == sorted(set(sites))
        and len(sites) == len(points)
    ):
        cells, sites = _in_order(cells, [sites.index(name) for name in points]), points
        values = cells.values
    void = cells.blank
    if is_stated:
        void = void | (values == 0) | (values == np.inf) | marked(cells, options)
    half = next((each for each in _halves(cells.blank) if void[~each.cells].all()), None)
    if half is None or cells.blank[half.cells].all():
        return None
    edge, diagonal = half.edge, np.zeros_like(void)
    side, is_blank = len(edge[0]), cells.blank[edge].all()
    is_zero = ((np.abs(values[edge]) <= rounding_in(values)) | cells.blank[edge]).all()
    has_diagonal = is_zero or (points is not None and points == sites and len(points) == side)
    places = side + (not has_diagonal)
    if not is_stated and not is_zero and options.no_route is not None:
        return None
    if has_diagonal:
        diagonal[edge] = True
        values[diagonal & cells.blank] = 0
    names = _places(points, sites, places)
    if not is_stated and not is_zero and not names:
        remarks.warn(
            f"the numbers were read as half the distances among {places} places, with no diagonal; "
            "if so, add --layout triangle, or else --layout matrix --no-route empty"
        )
    elif is_blank:
        remarks.note("the empty diagonal was read as 0")
    numbers = _lengths(cells, half.cells, diagonal, options, remarks)
    return Distances(symmetric(numbers, places, half.is_upper, bool(has_diagonal)), "triangle", names, names)


def _in_order(cells: Cells, columns: list[int]) -> Cells:
    return Cells(
        cells.values[:, columns],
        cells.blank[:, columns],
        lambda row, at: cells.place(row, columns[at]),
        lambda row, at: cells.fault(row, columns[at]),
    )


def _halves(blank: Flags) -> Iterator[_Half]:
    """Lower, upper, and upper with each row moved to the left."""
    rows, columns = blank.shape
    down, across = np.ogrid[:rows, :columns]
    yield _Half(across <= down - (rows > columns), is_upper=False)
    yield _Half(across >= down + (columns > rows), is_upper=True)
    side = columns - int(blank[:, -1].all())
    if side <= rows:
        yield _Half(across < side - down, is_upper=True)


def _lengths(cells: Cells, kept: Flags, diagonal: Flags, options: ReadOptions, remarks: Remarks) -> Floats:
    cells.values[~kept] = 0
    return as_lengths(cells, options, remarks, spared=~kept | diagonal)[kept]


def _places(points: Names, sites: Names, count: int) -> Names:
    """Without a diagonal, the rows lack the first place and the columns the last, or the other way round."""
    for names in (points, sites):
        if names and len(names) == count:
            return names
    for first, second in ((points, sites), (sites, points)):
        if first and second and len(first) == count - 1 and first[1:] == second[:-1]:
            return [*first, second[-1]]
    return None
