"""Cells as distances: at least 0, and infinite where there is no route."""

import re
import shlex
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from distbb.files.columns.numbers import fault_in, header_advice, numbers_of
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, counted
from distbb.files.table.spelling import BLANK, INFINITY, is_number
from distbb.files.table.table import Table
from distbb.geometries.precomputed.doubts import rounding_in
from distbb.model.arrays import Flags, Floats
from distbb.model.distance_matrix import Layout
from distbb.model.errors import InputError


class Distances(NamedTuple):
    values: Floats  # a row for each point
    layout: Layout
    points: Sequence[str] | None = None
    sites: Sequence[str] | None = None
    weights: Floats | None = None
    columns: Sequence[int] | None = None  # where each site stood, if the matrix is as the user wrote it


class Cells(NamedTuple):
    """Numbers as they stand in a table or an array, whatever their layout."""

    values: Floats  # NaN for each cell that is no number
    blank: Flags  # those of them that say that they have none
    place: Callable[[int, int], str]
    fault: Callable[[int, int], str]  # the whole message for a cell that is neither


def is_text(table: Table, index: int) -> bool:
    """Whether a column is mostly words. A stray word among numbers is a fault instead."""
    cells = table.sample(index)
    return 2 * sum(not is_number(cell) for cell in cells) > len(cells)


def is_spare(table: Table, index: int) -> bool:
    """Whether a column has neither a name nor a cell, as after a delimiter at the end of each line."""
    return (
        not table.name(index)
        and not table.columns[index].cell(0).strip()
        and not any(map(str.strip, table.columns[index].texts()))
    )


def without_no_route_words(table: Table, options: ReadOptions) -> Table:
    """A word such as "unreachable" leaves an empty cell, so that its column still counts as numbers."""
    words = [re.escape(mark) for mark in options.no_route_marks if isinstance(mark, str) and mark]
    if not words:
        return table
    pattern, columns = f"(?i)^ *(?:{'|'.join(words)}) *$", list(table.columns)
    for index, column in enumerate(columns):
        if column.kind == "text" and not is_text(
            replace(table, columns=[bare := column.without(pattern)]), 0
        ):
            columns[index] = bare
    faults = {at: why for at, why in table.faults.items() if columns[at[1]].cell(at[0])}
    return replace(table, columns=columns, faults=faults)


def cells_of_array(values: Floats, place: Callable[[int, int], str]) -> Cells:
    return Cells(values, np.isnan(values), place, lambda *at: f"{place(*at)}: nan is no distance")


def cells_in(table: Table, indexes: Sequence[int], options: ReadOptions, remarks: Remarks) -> Cells:
    said = Remarks(warnings=remarks.warnings)
    numeric = numbers_of(table, {index: table.columns[index].numbers() for index in indexes}, options, said)
    remarks.notes += said.notes[:1]  # every column would tell of its thousands separators
    values = np.stack(list(numeric.values()))
    blank = np.isnan(values)
    for at in np.flatnonzero(blank.any(axis=1)).tolist():
        if (column := table.columns[indexes[at]]).kind == "text":
            values[at, column.matches(INFINITY)] = np.inf
            blank[at] &= column.matches(BLANK)

    def fault(row: int, at: int) -> str:
        advice = header_advice(table, row, indexes[at])
        return fault_in(table, row, indexes[at]) + (f"; {advice}" if advice else "")

    return Cells(values.T, blank.T, lambda row, at: table.place(row, indexes[at]), fault)


def marked(cells: Cells, options: ReadOptions) -> Flags:
    """Those that --no-route names."""
    flags = np.zeros_like(cells.blank)
    for mark in options.no_route_marks:
        if isinstance(mark, str):
            flags |= cells.blank
        else:
            flags |= np.isclose(cells.values, mark, rtol=1e-7, atol=0)  # as near as single precision holds it
    return flags


def as_lengths(cells: Cells, options: ReadOptions, remarks: Remarks, spared: Flags | None = None) -> Floats:
    """Changes `cells.values`, so that each is a distance. The `spared` are never taken for a mark."""
    values = cells.values
    if options.no_route is not None:
        closed = marked(cells, options) if spared is None else marked(cells, options) & ~spared
        values[closed] = np.inf
        remarks.note(f"{counted(int(closed.sum()), 'cell')} had the mark for no route")
    if values.min() >= 0:
        return values
    if (rounded := (values < 0) & (values >= -rounding_in(values))).any():
        remarks.note(f"{counted(int(rounded.sum()), 'distance')} just below 0 was read as 0, as rounding")
        values[rounded] = 0
    for row, at in np.argwhere(~(values >= 0))[:1].tolist():
        raise InputError(_refusal(cells, row, at, options))
    return values


def _refusal(cells: Cells, row: int, at: int, options: ReadOptions) -> str:
    value = cells.values[row, at]
    if np.isnan(value):
        message = cells.fault(row, at)
        word = re.search(r": '([^\W0-9]\w*|#N/A)' is not a number$|error (#N/A)$", message)
        mark = "empty" if cells.blank[row, at] else word and (word[1] or word[2])
    else:
        message = f"{cells.place(row, at)}: {value:.9g} is no distance"
        mark = f"{value:.9g}" if value == np.round(value) else None
    if not mark:
        return message
    marks = mark if options.no_route is None else f"{options.no_route},{mark}"
    return f"{message}; if that means no route, add --no-route {shlex.quote(marks)}"
