"""What the names and values of numeric columns suggest: IDs, classes, places on the globe."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from distbb.files.remarks import Remarks, shown
from distbb.files.table import Table
from distbb.model.arrays import Floats

_ID = re.compile(r"(?i:(^|[\W_])id$|^id[\W_]|^(object|row|f|uu)id$)|[a-z](Id|ID)$")
_ROW_NUMBER = re.compile(
    r"#|index|idx|n[or]\.?|node|row(s|[ _.]?(names?|number))?|Unnamed: 0(\.\d+)?|\.\.\.1", re.I
)
_CLASS = re.compile(r"class|label|cluster|target|category|group|zip|zip.?code|post.?code", re.I)
_GLOBE = re.compile(r"(^|[\W_])(lat|lon|lng|long|latitude|longitude)($|[\W_])|latitude|longitude", re.I)
_TOTAL = re.compile(r"\s*((grand |sub)?totals?|sum|mean|average):?\s*", re.I)
_ENOUGH_ROWS = 10


def id_columns(table: Table, numeric: Mapping[int, Floats], remarks: Remarks) -> list[int]:
    """The columns that are plainly IDs. A column in doubt stays a coordinate, with a warning."""
    ids = [index for index, values in numeric.items() if _named_as_ids(table, index, values)]
    if len(ids) == len(numeric):
        return []
    others = [values for index, values in numeric.items() if index != 0 and index not in ids]
    if ids or 0 not in numeric or len(others) < 2 or not _counts(numeric[0]) or all(map(_is_even, others)):
        return ids
    if table.names is None and table.length >= _ENOUGH_ROWS:
        return [0]
    if table.name(0) != "x" and table.length > 3:
        remarks.warn(
            f"{table.called([0])} counts the rows but is used; if it holds IDs, choose with --columns"
        )
    return []


def warn_of_classes(table: Table, used: Sequence[int], remarks: Remarks) -> None:
    if labels := [index for index in used if _CLASS.fullmatch(table.name(index))]:
        remarks.warn(f"{table.called(labels)} may hold labels but is used; if so, choose with --columns")


def warn_of_globe(table: Table, used: Sequence[int], remarks: Remarks) -> None:
    if angles := [index for index in used if _GLOBE.search(table.name(index))]:
        remarks.warn(
            f"{table.called(angles)}: latitude and longitude are not planar, but distances are Euclidean; "
            "project them first"
        )


def warn_of_totals(table: Table, skipped: Sequence[int], remarks: Remarks) -> None:
    for index in skipped:
        label = str(table.columns[index][-1])
        if _TOTAL.fullmatch(label):
            remarks.warn(
                f"the last row ('{shown(label)}') is used as a point; delete it if it sums up the others"
            )
            return


def _named_as_ids(table: Table, index: int, values: Floats) -> bool:
    name = table.name(index)
    unnamed_first = table.names is not None and index == 0 and not name
    if not (unnamed_first or _ID.search(name) or _ROW_NUMBER.fullmatch(name)):
        return False
    known = values[np.isfinite(values)]
    if (known != np.round(known)).any():
        return False
    return not _ROW_NUMBER.fullmatch(name) or len(np.unique(values)) == len(values)


def _counts(values: Floats) -> bool:
    return bool(values[0] in (0, 1) and (values == values[0] + np.arange(len(values))).all())


def _is_even(values: Floats) -> bool:
    """Whether the values rise in equal steps, up to the rounding of a file: the points are on a line."""
    line = np.linspace(values[0], values[-1], len(values))
    return bool(np.abs(values - line).max() <= 0.01 * abs(values[-1] - values[0]))
