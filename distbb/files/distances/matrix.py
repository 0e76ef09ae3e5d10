"""A table with a row for each point and a column for each site."""

from collections import Counter

import numpy as np

from distbb.files.columns import names
from distbb.files.columns.roles import ends_in_totals
from distbb.files.columns.selection import chosen_columns, columns_flag
from distbb.files.columns.weights import WEIGHTS, weights_in
from distbb.files.distances.cells import Distances, distances_in, is_spare, is_text, refuse_faulty_cells
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, shown
from distbb.files.table.spelling import is_number
from distbb.files.table.table import Table
from distbb.files.text.matrix_header import is_corner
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
        labels = [index for index in (*labels, 0) if index not in (*used, *weights)]
        if set(weights) & set(used):
            raise InputError(f"{table.called(weights)} cannot be both a site and the weights")
    if not used:
        raise InputError("no column holds distances")
    values = distances_in(table, used, options, remarks)
    if ends_in_totals(table, dict(zip(used, values.T, strict=True)), remarks):
        table, values = table.head(table.length - 1), values[:-1]
    _fill_in_what_goes_without_saying(table, used, values, remarks)
    refuse_faulty_cells(table, used, values)
    if labels:
        remarks.note(f"{table.called(labels[:1])} names the points")
    if labels[1:] and options.columns is None:
        remarks.note(f"skipped {table.called(labels[1:])}: no distances")
    for index in labels[1:] if options.columns is None else ():
        if any(map(is_number, table.sample(index))) and is_text(table, index):
            remarks.warn(
                f"{table.called([index])} is mostly text and is not used; write inf where there is no way"
            )
    _warn_of_numbering(table, used, values, options, remarks)
    sites = [table.name(index) or str(place + 1) for place, index in enumerate(used)]
    name, times = Counter(sites).most_common(1)[0]
    if times > 1:
        remarks.warn(f"{times} sites are called '{shown(name)}'")
    points = [cell.strip() for cell in table.columns[labels[0]].texts()] if labels else None
    return Distances(values, points, sites, weights_in(table, used, options, remarks) if weights else None)


def with_chosen_sites(distances: Distances, options: ReadOptions) -> Distances:
    if options.columns is None:
        return distances
    used = chosen_columns(options.columns, [""] * distances.values.shape[1])
    return Distances(distances.values[:, used], distances.points, [str(index + 1) for index in used])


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


def _fill_in_what_goes_without_saying(
    table: Table, used: list[int], values: Floats, remarks: Remarks
) -> None:
    """A square table may leave its diagonal empty, and one half."""
    size = len(values)
    if size != len(used) or size < 2 or table.faults or not np.isnan(values).any():
        return
    empty = np.isnan(values)
    for place, index in enumerate(used):
        if table.columns[index].kind == "text":
            empty[:, place] &= table.columns[index].matches("^ *-? *$")
    if empty.diagonal().all():
        np.fill_diagonal(values, 0)
        remarks.note("the empty diagonal was read as 0")
    above = np.triu(np.ones((size, size), np.bool_), 1)
    for half in (above, above.T):
        if size > 2 and empty[half].all() and not empty[half.T].any() and not values.diagonal().any():
            values[half] = values.T[half]
            remarks.note("the empty half of the matrix was read as the mirror of the other")


def _warn_of_numbering(
    table: Table, used: list[int], values: Floats, options: ReadOptions, remarks: Remarks
) -> None:
    if len(values) == len(used) and not values.diagonal().any():
        return
    if table.names is None and options.header is None and table.has_layout and _is_numbering(values[0]):
        remarks.warn(f"{table.locate(0)} was read as distances; add --header if it names the sites")
    if options.columns is None and used[0] == 0 and len(used) > 1 and _is_numbering(values[:, 0]):
        remarks.warn(
            f"{table.called([0])} was read as distances; add {columns_flag(used[1:])} if it names the points"
        )


def _is_numbering(values: Floats) -> bool:
    return len(values) > 2 and bool(np.isfinite(values).all() and (np.diff(values) == 1).all())
