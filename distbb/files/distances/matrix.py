"""A table with a row for each point and a column for each site, or a half of one."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from distbb.files.columns import names
from distbb.files.columns.roles import ends_in_totals
from distbb.files.columns.selection import chosen_columns
from distbb.files.columns.weights import WEIGHTS, weights_in
from distbb.files.distances.cells import (
    Cells,
    Distances,
    as_lengths,
    cells_in,
    cells_of_array,
    is_spare,
    is_text,
)
from distbb.files.distances.triangle import from_condensed, from_triangle
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, shown
from distbb.files.table.spelling import is_number
from distbb.files.table.table import Table
from distbb.files.text.matrix_header import is_corner
from distbb.geometries.precomputed.keys import WIDEST_PAIRS
from distbb.model.arrays import Floats
from distbb.model.errors import InputError


def from_table(table: Table, options: ReadOptions, remarks: Remarks) -> Distances:
    everything = range(len(table.columns))
    weights = [index for index, why in table.declared.items() if why == WEIGHTS]
    labels = [index for index in label_columns(table) if index not in weights]
    if options.columns is None:
        spare = [index for index in everything if is_spare(table, index)]
        spare = (
            [] if table.names is None and len(everything) - len(labels) == table.length else spare
        )  # the end of an empty half
        totals = names.named(table, "(grand )?total")
        used = [index for index in everything if index not in (*labels, *weights, *spare, *totals)]
        if totals:
            remarks.note(f"skipped {table.called(totals)}: totals")
    else:
        used = chosen_columns(options.columns, [table.name(index) for index in everything])
        labels = [index for index in dict.fromkeys((*labels, 0)) if index not in (*used, *weights)]
        if set(weights) & set(used):
            raise InputError(f"{table.called(weights)} cannot be both a site and the weights")
    if not used:
        raise InputError("no column holds distances")
    cells = cells_in(table, used, options, remarks)
    if ends_in_totals(table, dict(zip(used, cells.values.T, strict=True)), remarks):
        table = table.head(table.length - 1)
        cells = cells._replace(values=cells.values[:-1], blank=cells.blank[:-1])
    if labels:
        remarks.note(f"{table.called(labels[:1])} names the points")
    if labels[1:] and options.columns is None:
        remarks.note(f"skipped {table.called(labels[1:])}: no distances")
    for index in labels[1:] if options.columns is None else ():
        if any(map(is_number, table.sample(index))) and is_text(table, index):
            remarks.warn(
                f"{table.called([index])} is mostly text and is not used; "
                "name the word for no route with --no-route"
            )
    sites = table.names and [table.name(index) or str(place + 1) for place, index in enumerate(used)]
    points = [cell.strip() for cell in table.columns[labels[0]].texts()] if labels else None
    distances = _laid_out(
        cells, Distances(cells.values, "matrix", points, sites, None, used), options, remarks
    )
    _warn_of_repeats(distances, options, remarks)
    if weights and len(distances.values) != table.length:
        raise InputError(f"--weights needs a row for each of the {len(distances.values)} places")
    return distances._replace(weights=weights_in(table, used, options, remarks)) if weights else distances


def from_array(array: Floats, options: ReadOptions, remarks: Remarks) -> Distances:
    used: Sequence[int] = range(array.shape[1])
    sites = None
    if options.columns is not None:
        used = chosen_columns(options.columns, [""] * len(used))
        array, sites = array[:, used], [str(index + 1) for index in used]
    cells = cells_of_array(array, lambda row, at: f"row {row + 1}, site {used[at] + 1}")
    return _laid_out(cells, Distances(array, "matrix", None, sites, None, used), options, remarks)


def _laid_out(cells: Cells, plain: Distances, options: ReadOptions, remarks: Remarks) -> Distances:
    """`plain` is what they are if they are a matrix."""
    if options.layout == "condensed":
        return from_condensed(cells, options, remarks)
    if options.layout != "matrix" and (
        half := from_triangle(cells, plain.points, plain.sites, options, remarks)
    ):
        return half
    values, diagonal = cells.values, None
    m, s = values.shape
    if m == s > 1 and cells.blank.diagonal().all():
        np.fill_diagonal(values, 0)
        remarks.note("the empty diagonal was read as 0")
    if m == s and options.no_route is not None and not values.diagonal().any():
        diagonal = np.eye(m, dtype=np.bool_)  # a place has a route to itself, even if 0 marks none
    is_half = options.layout == "triangle" or options.both_ways
    if is_half and not (m == s and np.array_equal(values, values.T, equal_nan=True)):
        raise InputError(
            f"these {m} by {s} distances are no triangle, whose other half is empty or all 0; "
            f"leave out {'--both-ways' if options.both_ways else '--layout triangle'} if they are a matrix"
        )
    return plain._replace(values=as_lengths(cells, options, remarks, diagonal))


def _warn_of_repeats(distances: Distances, options: ReadOptions, remarks: Remarks) -> None:
    for name, times in Counter(distances.sites or ()).most_common(1):
        if times > 1:
            remarks.warn(f"{times} sites are called '{shown(name)}'")
    points = distances.points or ()
    is_narrow = (
        distances.values.shape[1] <= WIDEST_PAIRS and options.layout is None and options.columns is None
    )
    if is_narrow and all(points) and 2 < 2 * len(set(points)) <= len(points):
        remarks.warn(
            "the names of the points repeat, so each row may be a pair with its distance; "
            "if so, add --layout pairs, or else --layout matrix"
        )


def label_columns(table: Table) -> list[int]:
    """Those that hold no distances, with the points' names first."""
    width = len(table.columns)
    outer = [index for index in range(width) if index < 3 or index >= width - 2] if width > 1 else []
    labels = [index for index in outer if index in table.declared or is_text(table, index)]
    labels += names.named(table, "id|fid|object ?id|name", among=outer)
    if width > 1 and _begins_with_names(table):
        labels.insert(0, 0)
    return list(dict.fromkeys(labels))


def _begins_with_names(table: Table) -> bool:
    """Whether a first column of numbers is names all the same."""
    cells = [table.columns[0].cell(row).strip() for row in range(min(table.length, 200))]
    if not any(cells):
        return False
    if any(cell[:1] == "0" and cell[1:2].isdigit() for cell in cells):
        return True
    if table.names is not None:
        is_repeated = cells == [name.strip() for name in table.names[1:201]]
        return is_repeated or is_corner(table.name(0), table.name(1))
    diagonal = (table.columns[row + 1].cell(row) for row in range(len(cells)))
    return len(table.columns) == table.length + 1 > 2 and not any(cell.strip("0., ") for cell in diagonal)
