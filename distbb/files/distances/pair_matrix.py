"""From the rows of a table of pairs to a matrix."""

from unicodedata import normalize

import numpy as np

from distbb.files.columns.roles import ends_in_totals
from distbb.files.columns.weights import weights_in
from distbb.files.distances.cells import Distances, as_lengths, cells_in
from distbb.files.distances.triangle import empty_matrix
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, counted, shown
from distbb.files.table.table import Table
from distbb.model.arrays import Floats, Ints
from distbb.model.errors import InputError


def to_matrix(
    table: Table, point: int, site: int, distance: int, options: ReadOptions, remarks: Remarks
) -> Distances:
    """Points and sites stand in the order in which they first appear."""
    cells = cells_in(table, [distance], options, remarks)
    if ends_in_totals(table, {distance: cells.values[:, 0]}, remarks):
        table = table.head(table.length - 1)
        cells = cells._replace(values=cells.values[:-1], blank=cells.blank[:-1])
    (rows, points), (columns, sites) = coded(table, point), coded(table, site)
    for index, codes, called in ((point, rows, points), (site, columns, sites)):
        if "" in called:
            raise InputError(
                f"{table.place(int((codes == called.index('')).argmax()), index)}: the cell is empty"
            )
    if options.both_ways and set(points).isdisjoint(sites):
        raise InputError("--both-ways is for pairs among the same places, but no site is also a point")
    if options.both_ways or set(points) == set(sites):
        place = {name: at for at, name in enumerate(dict.fromkeys(points + sites))}
        columns = np.array([place[name] for name in sites])[columns]
        points = sites = list(place)
    is_own = (rows == columns) & (sites is points)
    if cells.blank[is_own].all():  # like an empty diagonal
        cells.values[is_own] = 0
    values = as_lengths(cells, options, remarks, is_own[:, None] & (cells.values == 0))[:, 0]
    matrix = empty_matrix(len(points), len(sites), np.inf)
    if options.both_ways:
        matrix[columns, rows] = values
    matrix[rows, columns] = values
    differs = matrix[rows, columns] != values
    if options.both_ways:
        differs |= ~np.isclose(matrix[columns, rows], values, atol=0)
    for row in np.flatnonzero(differs)[:1].tolist():
        is_same = (rows == rows[row]) & (columns == columns[row])
        is_back = (rows == columns[row]) & (columns == rows[row]) & bool(options.both_ways)
        again = int(((is_same | is_back) & (values != values[row])).argmax())
        raise InputError(
            f"{table.locate(row)} and {table.locate(again)} give two distances from "
            f"'{shown(points[rows[row]])}' to '{shown(sites[columns[row]])}'"
            + "; leave out --both-ways if it depends on the direction"
            * (not is_same[again])
        )
    remarks.note(
        f"{table.called([point])} names the points, {table.called([site])} the sites, and "
        f"{table.called([distance])} has the distances; --columns POINT,SITE,DISTANCE chooses others"
    )
    if options.both_ways:
        remarks.note("each pair holds both ways, and every place is a point and a site")
    if sites is points and (options.both_ways or not is_own.any()):
        unlisted = np.setdiff1d(np.arange(len(points)), rows[is_own])
        matrix[unlisted, unlisted] = 0
        remarks.notes += ["a place that is not listed with itself has the distance 0"] * bool(len(unlisted))
    if missing := int(np.isinf(matrix).sum()):
        remarks.note(f"no route for {counted(missing, 'pair')}")
        if options.both_ways is None:
            _warn_of_one_direction(matrix, points, sites, remarks)
        _warn_of_two_spellings(points, remarks)
        _warn_of_two_spellings(sites if sites is not points else [], remarks)
    if options.weights is None:
        return Distances(matrix, "pairs", points, sites)
    if (weighed := int(rows.max()) + 1) < len(points):
        raise InputError(f"'{shown(points[weighed])}' is the origin of no pair, so it has no weight")
    return Distances(matrix, "pairs", points, sites, weights_in(table, [distance], options, remarks, rows))


def coded(table: Table, index: int) -> tuple[Ints, list[str]]:
    """Each row's place among the column's distinct names, and those names."""
    places: dict[str, int] = {}
    codes = [places.setdefault(cell.strip(), len(places)) for cell in table.columns[index].texts()]
    composed: dict[str, int] = {}  # an accent may be saved as part of its letter or after it
    merged = [composed.setdefault(normalize("NFC", name), len(composed)) for name in places]
    return np.array(merged, np.int64)[codes], list(composed)


def _warn_of_one_direction(matrix: Floats, points: list[str], sites: list[str], remarks: Remarks) -> None:
    column_of = {name: at for at, name in enumerate(sites)}
    both = [(row, column_of[name]) for row, name in enumerate(points) if name in column_of]
    if 3 * len(both) < max(len(points), len(sites)):
        return
    listed = np.isfinite(matrix[np.ix_(*zip(*both, strict=True))])
    np.fill_diagonal(listed, False)
    if not (listed & listed.T).any():
        remarks.warn(
            "no pair is listed in both directions, so no way leads back; "
            "add --both-ways if one does, or else --one-way"
        )


def _warn_of_two_spellings(called: list[str], remarks: Remarks) -> None:
    first_spelling: dict[str, str] = {}
    for name in called:
        plain = " ".join(normalize("NFKC", name).casefold().split()).rstrip(".").lstrip("0")
        if (other := first_spelling.setdefault(plain, name)) != name:
            remarks.warn(
                f"'{shown(other)}' and '{shown(name)}' are two places; spell them alike if they are one"
            )
            return
