"""Reading points. A file's content tells its form, so that its name and a pipe make no difference."""

import re

from distbb.files.dataset import Dataset
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks
from distbb.files.table.table import Table
from distbb.model.errors import InputError
from distbb.model.options import PathLike

_COLUMNAR = {b"PAR1": "Parquet", b"ARROW1": "Arrow", b"\xff\xff\xff\xff": "Arrow stream"}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_HEAD_BYTES = 1 << 16
_DEFAULTS = ReadOptions()


def read_points(source: PathLike, options: ReadOptions = _DEFAULTS) -> Dataset:
    """Reads a file, or standard input for "-". docs/files.md has the forms and their rules."""
    from distbb.files.unpacking import load

    name = "standard input" if source == "-" else source
    try:
        return _dataset(load(source), options)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except MemoryError:
        raise InputError(f"{name}: it does not fit in memory") from None


def _dataset(data: bytes, options: ReadOptions) -> Dataset:
    if options.sheet is not None and not data.startswith(_WORKBOOKS):
        raise InputError("--sheet is for workbooks, and this is none")
    if data.startswith(b"\x93NUMPY"):
        from distbb.files.formats.npy import read_npy

        return read_npy(data, options.columns)
    from distbb.files.columns.coordinates import to_dataset

    remarks = Remarks()
    return to_dataset(_table(data, options, remarks), options, remarks)


def _table(data: bytes, options: ReadOptions, remarks: Remarks) -> Table:
    from distbb.files import unpacking
    from distbb.files.formats import arff, delimited, tsplib

    if data.startswith(_WORKBOOKS):
        from distbb.files.formats.workbook import read_workbook

        return read_workbook(data, options, remarks)
    for magic, form in _COLUMNAR.items():
        if data.startswith(magic) and b"\0" in data[:_HEAD_BYTES]:  # a CSV may call its first column PAR1
            from distbb.files.formats.parquet import read_columnar

            return read_columnar(data, form)
    data = unpacking.as_utf8(data, options.encoding, remarks)
    head = data[:_HEAD_BYTES]
    if arff.is_arff(head):
        return arff.read_arff(data)
    if tsplib.is_tsplib(head):
        return tsplib.read_tsplib(data, remarks)
    if re.match(rb'\s*(\{\s*"|\[\s*([\[{]|[-0-9.]+\s*[,\]])|<[?!a-zA-Z])', head):
        raise InputError("this looks like JSON, XML or HTML; save the points as a table, such as CSV")
    return delimited.read_delimited(data, options, remarks)
