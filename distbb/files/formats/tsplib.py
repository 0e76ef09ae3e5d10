"""The node coordinates of a TSPLIB file."""

import re
from dataclasses import replace

import numpy as np

from distbb.files.columns.globe import GREAT_CIRCLE
from distbb.files.columns.numbers import fault_in, numbers_of
from distbb.files.options import SPACES
from distbb.files.remarks import Remarks, shown
from distbb.files.source import Source
from distbb.files.table.column import ListColumn
from distbb.files.table.table import Table
from distbb.files.text.row_width import Shape
from distbb.files.text.splitter import Splitter, numbered_lines
from distbb.files.text.to_columns import read_body
from distbb.model.errors import InputError

_NEXT_PART = re.compile(rb"\n[ \t]*(EOF\b|[A-Z_]+_SECTION|[A-Z_]+[ \t]*:)", re.I)
_SETTING = re.compile(r"^[ \t]*(\w+)[ \t]*[: \t][ \t]*(\S+)", re.M)


def section(data: bytes, name: str) -> slice | None:
    """From the end of its keyword to the next part of the file."""
    keyword = re.search(rb"(?im)^[ \t]*%s[ \t]*:?" % name.encode(), data)
    if not keyword:
        return None
    following = _NEXT_PART.search(data, keyword.end())
    return slice(keyword.end(), following.start() if following else len(data))


def settings_of(header: bytes) -> dict[str, str]:
    return dict(_SETTING.findall(header.decode().upper()))


def read_tsplib(source: Source) -> Table:
    span = section(source.data, "NODE_COORD_SECTION")
    if span is None:
        advice = "; add --metric precomputed for its matrix" * bool(
            section(source.data, "EDGE_WEIGHT_SECTION")
        )
        raise InputError(f"this TSPLIB file has no coordinates (NODE_COORD_SECTION){advice}")
    data, settings = source.data[: span.stop], settings_of(source.data[: span.start])
    first_line, splitter = data.count(b"\n", 0, span.start) + 2, Splitter(SPACES)
    first = next(splitter.records(numbered_lines(data, first_line)), None)
    if first is None or len(first.cells) not in (3, 4):
        raise InputError(
            f"line {first.line if first else first_line} must have a node and its 2 or 3 coordinates"
        )
    width = len(first.cells)
    columns, locate = read_body(data, first_line, splitter, Shape(width, width), [])
    found = len(columns[0])
    if settings.get("DIMENSION", str(found)).lstrip("0") != str(found):
        raise InputError(f"DIMENSION is {shown(settings['DIMENSION'])}, but {found} nodes have coordinates")
    table = Table(
        columns=columns, names=["node", "x", "y", "z"][:width], locate=locate, declared={0: "node numbers"}
    )
    kind = settings.get("EDGE_WEIGHT_TYPE", "EUC")
    if source.options.metric != GREAT_CIRCLE:
        _remark_on_distances(kind, source.remarks)
    elif kind.startswith("GEO") and width == 3:
        table = replace(table, names=["node", "latitude", "longitude"])
        return _in_degrees(table, source) if kind == "GEO" else table  # GEOM has decimal degrees
    elif source.options.columns is None:
        source.remarks.warn(
            f"this file's distances are {shown(kind)} and not GEO, so its x and y may be no degrees; "
            "add --columns 2,3 if x is the latitude, or --columns 3,2 if y is"
        )
    return table


def _in_degrees(table: Table, source: Source) -> Table:
    """GEO writes 60 degrees and 10 minutes as 60.10."""
    columns, remarks = list(table.columns), source.remarks
    written = numbers_of(table, {at: columns[at].numbers() for at in (1, 2)}, source.options, remarks)
    for index, values in written.items():
        for row in np.flatnonzero(~np.isfinite(values))[:1].tolist():
            raise InputError(fault_in(table, row, index))
        fraction, degrees = np.modf(values)
        minutes = (100 * fraction).round(10)
        for row in np.flatnonzero(np.abs(minutes) > 60)[:1].tolist():
            remarks.warn(
                f"{table.place(row, index)} has {abs(minutes[row]):g} minutes; "
                "if these are decimal degrees, change the file's EDGE_WEIGHT_TYPE to GEOM"
            )
        columns[index] = ListColumn.of_numbers(degrees + minutes / 60)
    remarks.note("GEO coordinates were read as degrees and minutes, DDD.MM")
    return replace(table, columns=columns, decimal=".")


def _remark_on_distances(kind: str, remarks: Remarks) -> None:
    if kind.startswith("GEO"):
        remarks.warn(
            "GEO coordinates are latitude and longitude, but distances are Euclidean; "
            f"add --metric {GREAT_CIRCLE}"
        )
    elif kind == "EXPLICIT":
        remarks.warn("distances are Euclidean; add --metric precomputed for this file's matrix")
    elif not kind.startswith(("EUC", "CEIL")):
        remarks.warn(f"distances are Euclidean, not this file's {shown(kind)}")
