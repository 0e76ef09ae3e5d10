"""From the rows of a table of pairs to a matrix."""

from unicodedata import normalize

import numpy as np

from distbb.files.columns.roles import ends_in_totals
from distbb.files.columns.weights import weights_in
from distbb.files.distances.cells import Distances, distances_in, refuse_faulty_cells
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, counted, shown
from distbb.files.table.table import Table
from distbb.model.arrays import Floats, Ints
from distbb.model.errors import InputError


def to_matrix(
    table: Table, point: int, site: int, distance: int, options: ReadOptions, remarks: Remarks
) -> Distances:
    """Points and sites stand in the order in which they first appear."""
    values = distances_in(table, [distance], options, remarks)
    if ends_in_totals(table, {distance: values[:, 0]}, remarks):
        table, values = table.head(table.length - 1), values[:-1]
    refuse_faulty_cells(table, [distance], values)
    (rows, points), (columns, sites) = coded(table, point), coded(table, site)
    for index, codes, called in ((point, rows, points), (site, columns, sites)):
        if "" in called:
            raise InputError(
                f"{table.place(int((codes == called.index('')).argmax()), index)}: the cell is empty"
            )
    if set(points) == set(sites):
        place = {name: at for at, name in enumerate(points)}
        columns, sites = np.array([place[name] for name in sites])[columns], points
    matrix = _unreachable(len(points), len(sites))
    matrix[rows, columns] = values[:, 0]
    if (differs := matrix[rows, columns] != values[:, 0]).any():
        row = int(differs.argmax())
        again = np.flatnonzero(
            (rows == rows[row]) & (columns == columns[row]) & (values[:, 0] != values[row])
        )
        raise InputError(
            f"{table.locate(row)} and {table.locate(int(again[0]))} give two distances from "
            f"'{shown(points[rows[row]])}' to '{shown(sites[columns[row]])}'"
        )
    remarks.note(
        f"{table.called([point])} names the points, {table.called([site])} the sites, and "
        f"{table.called([distance])} has the distances; --columns POINT,SITE,DISTANCE chooses others"
    )
    if sites is points and not (rows == columns).any():
        np.fill_diagonal(matrix, 0)
        remarks.note("no place is listed with itself, so that distance was read as 0")
    if missing := int(np.isinf(matrix).sum()):
        remarks.note(f"no way for {counted(missing, 'pair')}")
        _warn_of_one_direction(matrix, points, sites, remarks)
        _warn_of_two_spellings(points, remarks)
        _warn_of_two_spellings(sites if sites is not points else [], remarks)
    weights = None if options.weights is None else weights_in(table, [distance], options, remarks, rows)
    return Distances(matrix, points, sites, weights)


def coded(table: Table, index: int) -> tuple[Ints, list[str]]:
    """Each row's place among the column's distinct names, and those names."""
    places: dict[str, int] = {}
    codes = [places.setdefault(cell.strip(), len(places)) for cell in table.columns[index].texts()]
    composed: dict[str, int] = {}  # an accent may be saved as part of its letter or after it
    merged = [composed.setdefault(normalize("NFC", name), len(composed)) for name in places]
    return np.array(merged, np.int64)[codes], list(composed)


def _unreachable(points: int, sites: int) -> Floats:
    import psutil

    if 8 * points * sites > psutil.virtual_memory().available:
        raise InputError(f"a matrix of {points:,} points by {sites:,} sites does not fit in memory")
    return np.full((points, sites), np.inf)


def _warn_of_one_direction(matrix: Floats, points: list[str], sites: list[str], remarks: Remarks) -> None:
    column_of = {name: at for at, name in enumerate(sites)}
    both = [(row, column_of[name]) for row, name in enumerate(points) if name in column_of]
    if len(both) < max(2, len(points) - 1, len(sites) - 1):
        return
    listed = np.isfinite(matrix[np.ix_(*zip(*both, strict=True))])
    np.fill_diagonal(listed, False)
    if listed.any() and not (listed & listed.T).any():
        remarks.warn("no pair is listed in both directions, so no way leads back; add those rows if one does")


def _warn_of_two_spellings(called: list[str], remarks: Remarks) -> None:
    first_spelling: dict[str, str] = {}
    for name in called:
        plain = " ".join(normalize("NFKC", name).casefold().split()).rstrip(".").lstrip("0")
        if (other := first_spelling.setdefault(plain, name)) != name:
            remarks.warn(
                f"'{shown(other)}' and '{shown(name)}' are two places; spell them alike if they are one"
            )
            return
