"""The vertices of a PLY file, text or binary."""

import re
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from distbb.files.options import SPACES
from distbb.files.remarks import shown
from distbb.files.source import Source
from distbb.files.table.table import Body, Table
from distbb.files.text.row_width import Shape
from distbb.files.text.splitter import Splitter
from distbb.files.text.to_columns import read_body
from distbb.model.errors import InputError

_BYTE_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
_OLD_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_TYPES = {"float": "f4", "double": "f8", "float16": "f2", "float32": "f4", "float64": "f8"} | _OLD_TYPES
_TYPES |= {f"{sign}int{8 * size}": f"{sign or 'i'}{size}" for sign in ("", "u") for size in (1, 2, 4, 8)}


@dataclass
class _Element:
    name: str
    count: int
    names: list[str] = field(default_factory=list)
    types: list[str] = field(default_factory=list)  # numpy's, or "list"


def read_ply(source: Source) -> Table:
    end = re.search(rb"\n[ \t]*end_header[ \t]*\r?(?:\n|\Z)", source.data)
    if not end:
        raise InputError("the PLY file has no end_header")
    order, elements = _header(source.data[: end.start()].decode(errors="replace"))
    place = next((place for place, each in enumerate(elements) if each.name == "vertex"), None)
    if place is None or not elements[place].count or not {"x", "y"} <= set(elements[place].names):
        raise InputError("the PLY file has no vertices with x and y")
    before, vertices = elements[:place], elements[place]
    if any("list" in each.types for each in (*(before if order else ()), vertices) if each.count):
        raise InputError("this PLY file has lists in or before its vertices; export the vertices alone")
    if order:
        columns, locate = _binary(source.data, end.end(), before, vertices, order)
    else:
        columns, locate = _text(source.data, end.end(), before, vertices)
    if len(columns[0]) != vertices.count:
        raise InputError(f"the PLY file announces {vertices.count} vertices, and {len(columns[0])} follow")
    others = {
        index: "no position" for index, name in enumerate(vertices.names) if name not in ("x", "y", "z")
    }
    return Table(columns=columns, names=vertices.names, locate=locate, declared=others, decimal=".")


def _header(text: str) -> tuple[str, list[_Element]]:
    order = ""
    elements: list[_Element] = []
    for number, line in enumerate(text.split("\n"), 1):
        match line.split():
            case ["format", form, *_] if form in _BYTE_ORDERS:
                order = _BYTE_ORDERS[form]
            case ["element", name, count] if re.fullmatch("[0-9]{1,12}", count):
                elements.append(_Element(name, int(count)))
            case ["property", kind, *_, name] if elements and kind in (*_TYPES, "list"):
                elements[-1].names.append(name)
                elements[-1].types.append(_TYPES.get(kind, kind))
            case ["format" | "element" | "property", *_]:
                raise InputError(f"line {number}: '{shown(line)}' does not belong in a PLY header")
    return order, elements


def _text(data: bytes, start: int, before: list[_Element], vertices: _Element) -> Body:
    skipped = sum(each.count for each in before)
    rows = islice(re.compile(rb"\S.*").finditer(data, start), skipped, skipped + vertices.count)
    starts = [row.start() for row in rows] or [len(data)]
    end = (data + b"\n").index(b"\n", starts[-1])
    width = len(vertices.names)
    return read_body(
        data[:end], data.count(b"\n", 0, starts[0]) + 1, Splitter(SPACES), Shape(width, width), []
    )


def _binary(data: bytes, start: int, before: list[_Element], vertices: _Element, order: str) -> Body:
    from distbb.files.table.arrow_column import numeric_column

    start += sum(each.count * np.dtype(kind).itemsize for each in before if each.count for kind in each.types)
    record = np.dtype([("", order + kind) for kind in vertices.types])
    rest = memoryview(data)[start:]
    rows = np.frombuffer(rest, record, min(vertices.count, len(rest) // record.itemsize))
    columns = [numeric_column(rows[name].astype(np.float64)) for name in record.names or ()]
    return Body(columns, lambda row: f"vertex {row + 1}")
