"""The vertices of an OFF mesh."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from distbb.files.columns.numbers import fault_in, numbers_of
from distbb.files.source import Source
from distbb.files.table.column import ListColumn
from distbb.files.table.table import Table
from distbb.files.text.to_columns import matching_lines
from distbb.model.errors import InputError

# After nOFF stands the dimension. ModelNet has no space between the keyword and the counts.
_HEADER = re.compile(
    rb"(?m)^[ \t]*(?:ST)?C?N?(?P<homogeneous>4)?(?:nOFF%(gap)s(?P<n>[1-9][0-9]{0,5})|OFF)%(gap)s"
    rb"(?P<vertices>[0-9]{1,12})(?P<counts>(?:[ \t]++[0-9]++)++).*" % {b"gap": rb"(?:\s|#.*)*+"}
)
_ROW = rb"\n[ \t]*+((?:[^\s#]++[ \t]*+){1,%d})"  # a normal or a colour may follow the position


def read_off(source: Source) -> Table:
    header = _HEADER.search(source.data)
    if not header:
        raise InputError("an OFF file must begin with its numbers of vertices and faces, as text")
    count, width = int(header["vertices"]), int(header["n"] or 3) + bool(header["homogeneous"])
    row = re.compile(_ROW % width)
    ends = [found.end() for found in islice(row.finditer(source.data, header.end()), count)]
    if not ends or len(ends) < count:
        raise InputError(f"the OFF file announces {count} vertices, and {len(ends)} follow")
    columns, locate = matching_lines(source.data[: ends[-1]], row, header.end() + 1)
    if len(columns) < width and (header["n"] or header["homogeneous"]):
        raise InputError(f"{locate(0)} must have {width} numbers, not {len(columns)}")
    source.remarks.note("read the vertices of the OFF file")
    table = Table(columns=columns, names=None, locate=locate, decimal=".")
    # Stella's 4OFF is a polytope in four dimensions, and counts its cells too.
    if header["homogeneous"] and len(header["counts"].split()) < 3:
        table = _divided_by_last(table, source)
    n = len(table.columns)
    return replace(table, names=list("xyzw"[:n]) if n <= 4 else [f"x{axis + 1}" for axis in range(n)])


def _divided_by_last(table: Table, source: Source) -> Table:
    plain = {index: column.numbers() for index, column in enumerate(table.columns)}
    values = np.array([*numbers_of(table, plain, source.options, source.remarks).values()])
    for row, index in np.argwhere(~np.isfinite(values.T))[:1].tolist():
        raise InputError(fault_in(table, row, index))
    for row in np.flatnonzero(values[-1] == 0)[:1].tolist():
        raise InputError(
            f"{table.locate(row)}: the homogeneous coordinate is 0, so the vertex is at infinity"
        )
    source.remarks.note("each vertex was divided by its last, homogeneous coordinate")
    return replace(table, columns=[ListColumn.of_numbers(axis) for axis in values[:-1] / values[-1]])
