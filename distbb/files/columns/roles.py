"""What the names and values of numeric columns suggest: IDs, totals, places on the globe."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from distbb.files.columns.names import LATITUDE, LONGITUDE, named
from distbb.files.remarks import Remarks, shown
from distbb.files.table.spelling import is_missing
from distbb.files.table.table import Table
from distbb.model.arrays import Floats

_ID = re.compile(r"(?i:(^|[\W_])id$|^id[\W_]|^(object|row|f|uu)id$)|[a-z](Id|ID)$")
_ROW_NUMBER = re.compile(
    r"#|index|idx|n[or]\.?|node|row(s|[ _.]?(names?|number))?|Unnamed: 0(\.\d+)?|\.\.\.1", re.I
)
_THING = re.compile(r"point|sample|obs|record|case|customer|site|station|key|.*(id|num|number)", re.I)
_GLOBE = re.compile(r"(^|[\W_])(lat|lon|lng|long|latitude|longitude)($|[\W_])|latitude|longitude", re.I)
_TOTAL = re.compile(r"\s*((grand |sub)?totals?|sum|mean|average):?\s*", re.I)
_ENOUGH_ROWS = 10


def id_columns(table: Table, numeric: Mapping[int, Floats], has_others: bool) -> list[int]:
    """The columns that are plainly IDs. `has_others` says that there are coordinates besides `numeric`."""
    ids = [index for index, values in numeric.items() if _named_as_ids(table, index, values)]
    if len(ids) == len(numeric) and not has_others:
        return []
    others = [values for index, values in numeric.items() if index != 0 and index not in ids]
    if ids or 0 not in numeric or len(others) < 2 or not _counts(numeric[0]) or all(map(is_even, others)):
        return ids
    return [0] if table.names is None and table.length >= _ENOUGH_ROWS else []


def warn_of_globe(
    table: Table, used: Sequence[int], with_hemisphere: Sequence[int], remarks: Remarks
) -> None:
    if angles := [
        index for index in used if index in with_hemisphere or _GLOBE.search(table.spelled_names[index])
    ]:
        remarks.warn(
            f"{table.called(angles)}: latitude and longitude are not planar, but distances are Euclidean; "
            "add --metric great-circle"
        )


def warn_of_hemispheres(table: Table, numeric: Mapping[int, Floats], remarks: Remarks) -> None:
    """Of a sign that stands as S or W in the column after its number."""
    for index in named(table, LATITUDE, LONGITUDE, among=[at for at in numeric if at + 1 not in numeric]):
        column = table.columns[min(index + 1, len(table.columns) - 1)]
        if (
            column.kind != "text"
            or numeric[index].min() < 0
            or not column.head(50).matches("^ *[NSEW] *$").all()
        ):
            continue
        if column.matches("[SW]").any():
            remarks.warn(
                f"{table.called([index + 1])} holds hemispheres, and is not used; "
                f"give the numbers in {table.called([index])} their minus signs"
            )


def warn_of_distances(table: Table, columns: Sequence[Floats], remarks: Remarks) -> None:
    """Of a square matrix, or a graph under its line of sizes, that is about to be taken for points."""
    is_square = len(columns) == table.length > 2 and not any(each[at] for at, each in enumerate(columns))
    is_matrix = is_square and np.count_nonzero(np.array(columns) > 0) == table.length * (table.length - 1)
    is_graph = table.names is None and len(columns) == 3 and columns[1][0] == table.length - 1 >= _ENOUGH_ROWS
    is_graph = is_graph and max(columns[0][1:].max(), columns[1][1:].max()) == columns[0][0]
    if is_matrix or is_graph:
        what = "a matrix of distances" if is_matrix else "the edges of a graph"
        remarks.warn(f"this looks like {what}, but was read as points; if it is, add --metric precomputed")


def ends_in_totals(table: Table, numeric: Mapping[int, Floats | None], remarks: Remarks) -> bool:
    """Whether the last row is called a total or a mean, and is one. Called so alone, it gets a warning."""
    last = table.length - 1
    texts = [each for index, each in enumerate(table.columns) if each.kind == "text" and index not in numeric]
    label = next(filter(_TOTAL.fullmatch, (column.cell(last) for column in texts)), None)
    if label is None or last < 2:
        return False
    row = f"{table.locate(last)} ('{shown(label)}')"
    if all(
        is_missing(table.columns[index].cell(last)) if values is None else _sums_up(values)
        for index, values in numeric.items()
    ):
        remarks.note(f"skipped {row}, which sums up the other rows")
        return True
    remarks.warn(f"{row} is used as a point; delete it if it sums up the other rows")
    return False


def _sums_up(values: Floats) -> bool:
    """Up to the rounding of a file. A total may leave a column empty."""
    with np.errstate(all="ignore"):
        total, size = np.nansum(values[:-1]), np.nansum(np.abs(values[:-1]))
        misses = np.abs(values[-1] * np.array([1, len(values) - 1]) - total)
    return bool(np.isnan(values[-1]) or (misses <= 1e-3 * size).any())


def _named_as_ids(table: Table, index: int, values: Floats) -> bool:
    name = table.name(index)
    if _THING.fullmatch(name) and len(values) > 2 and _counts(values):
        return True
    unnamed_first = table.names is not None and index == 0 and not name
    if not (unnamed_first or _ID.search(name) or _ROW_NUMBER.fullmatch(name)):
        return False
    known = values[np.isfinite(values)]
    if (known != np.round(known)).any():
        return False
    return not _ROW_NUMBER.fullmatch(name) or len(np.unique(values)) == len(values)


def _counts(values: Floats) -> bool:
    return bool(values[0] in (0, 1) and (values == values[0] + np.arange(len(values))).all())


def is_even(values: Floats) -> bool:
    """Whether the values rise in equal steps, up to the rounding of a file: the points are on a line."""
    with np.errstate(all="ignore"):
        line = np.linspace(values[0], values[-1], len(values))
        return bool(np.abs(values - line).max() <= 0.01 * abs(values[-1] - values[0]))
