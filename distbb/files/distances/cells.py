"""Cells as distances: at least 0, and infinite where there is no way."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from distbb.files.columns.numbers import fault_in, header_advice, numbers_of
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks
from distbb.files.table.spelling import INFINITY, is_number
from distbb.files.table.table import Table
from distbb.model.arrays import Floats
from distbb.model.errors import InputError


class Distances(NamedTuple):
    values: Floats  # a row for each point
    points: Sequence[str] | None = None
    sites: Sequence[str] | None = None
    weights: Floats | None = None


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


def distances_in(table: Table, indexes: Sequence[int], options: ReadOptions, remarks: Remarks) -> Floats:
    """Those columns, with NaN for each cell that is no number."""
    said = Remarks(warnings=remarks.warnings)
    numeric = numbers_of(table, {index: table.columns[index].numbers() for index in indexes}, options, said)
    remarks.notes += said.notes[:1]  # every column would tell of its thousands separators
    for index, values in numeric.items():
        if table.columns[index].kind == "text" and np.isnan(values).any():
            values[table.columns[index].matches(INFINITY)] = np.inf
    return np.stack(list(numeric.values())).T


def refuse_faulty_cells(table: Table, indexes: Sequence[int], values: Floats) -> None:
    if np.isnan(values).any():
        row, place = map(int, np.argwhere(np.isnan(values))[0])
        advice = header_advice(table, row, indexes[place]) or "write inf where there is no way"
        raise InputError(f"{fault_in(table, row, indexes[place])}; {advice}")
    refuse_faults(values, lambda row, place: table.place(row, indexes[place]))


def refuse_faults(values: Floats, place: Callable[[int, int], str]) -> None:
    if not (values >= 0).all():
        row, site = map(int, np.argwhere(~(values >= 0))[0])
        raise InputError(
            f"{place(row, site)}: {values[row, site]:.9g} is no distance; write inf where there is no way"
        )
