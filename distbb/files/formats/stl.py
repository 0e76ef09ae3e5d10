"""The corners of the triangles in an STL file, each of them once."""

import re

import numpy as np

from distbb.files.columns.numbers import spelled_numbers
from distbb.files.source import Source
from distbb.files.table.table import Table
from distbb.files.text.to_columns import matching_lines
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

_HEADER_BYTES = 84
_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])


def is_binary_stl(source: Source) -> bool:
    """It has no signature, so its length tells. Only one of a wrong length needs its name."""
    if _HEADER_BYTES + _triangles(source.data) * _TRIANGLE.itemsize == len(source.data):
        return True
    named = source.path is not None and source.path.suffix.lower() == ".stl"
    is_utf16 = re.match(rb"(?i)[\xfe\xff\0]*s\0o\0l\0", source.data)
    return named and source.data[_HEADER_BYTES - 1 : _HEADER_BYTES] == b"\0" and not is_utf16


def read_binary_stl(source: Source) -> Table:
    announced, found = _triangles(source.data), (len(source.data) - _HEADER_BYTES) // _TRIANGLE.itemsize
    if found != announced:
        raise InputError(f"the STL file announces {announced} triangles, but has room for {found}")
    corners = np.frombuffer(source.data, _TRIANGLE, found, _HEADER_BYTES)["corners"]
    return _distinct(corners.reshape(-1, 3).astype(np.float64), source)


def read_text_stl(source: Source) -> Table:
    if not re.search(rb"(?i)end ?solid.*\s*\Z", source.data[-1000:]):
        raise InputError("the STL file is cut short: it does not end in endsolid")
    columns, locate = matching_lines(source.data, re.compile(rb"(?i)\n[ \t]*+vertex[ \t]++(.*)"))
    table = Table(columns=columns, names=None, locate=locate)
    corners = np.stack([spelled_numbers(table, axis, ".", source.remarks) for axis in range(len(columns))], 1)
    faults = ~np.isfinite(corners).all(axis=1)
    if corners.shape[1] != 3 or faults.any():
        raise InputError(f"{locate(int(faults.argmax()))}: a vertex must be three finite numbers")
    return _distinct(corners, source)


def _triangles(data: bytes) -> int:
    return int.from_bytes(data[_HEADER_BYTES - 4 : _HEADER_BYTES], "little")


def _distinct(corners: Floats, source: Source) -> Table:
    from distbb.files.table.arrow_column import numeric_column

    whole_rows = (corners + 0.0).view(f"V{3 * corners.itemsize}")  # adding 0 turns -0 into 0
    firsts = np.sort(np.unique(whole_rows, return_index=True)[1])
    source.remarks.note(f"read the {len(firsts)} distinct corners of the STL file's triangles")
    return Table(
        columns=[numeric_column(axis) for axis in corners[firsts].T],
        names=["x", "y", "z"],
        locate=lambda row: f"triangle {firsts[row] // 3 + 1}",
    )
