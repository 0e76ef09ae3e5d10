"""The names of a table's rows, and a file that lists names."""

import csv
from collections.abc import Collection

from distbb.files.columns import names
from distbb.files.options import ReadOptions
from distbb.files.source import opened
from distbb.files.table.spelling import is_number
from distbb.files.table.table import Table
from distbb.files.unpacking import as_utf8
from distbb.model.errors import InputError
from distbb.model.options import PathLike

_NAME = r"(.* )?(name|nom|nombre|title|label)"
_PLACE = r".*(addr|address|city|town|village|place)"
_LONGEST_KEY = 20
_HEADER = rf"{_NAME}|{names.KEY}|names|(site|facility|store|cent(er|re))s?"


def row_names(table: Table, coordinates: Collection[int]) -> tuple[str, ...] | None:
    """The likeliest column that tells every row from the others; failing that, one called name."""
    others = [index for index in range(len(table.columns)) if index not in coordinates]
    by_name = names.named(table, _NAME, among=others)
    words = [
        index
        for index in others
        if table.columns[index].kind == "text" and not all(map(is_number, table.sample(index)))
    ]
    keys = names.named(table, names.KEY, among=others) + [index for index in others if index == 0]
    for index in dict.fromkeys([*by_name, *words, *keys]):
        cells = _stripped(table, index)
        if all(cells) and len(set(cells)) == len(cells):
            return cells
    return _stripped(table, by_name[0]) if by_name else None


def spoken_names(table: Table, coordinates: Collection[int]) -> tuple[str, ...] | None:
    """A column called name, or an address, with the row's key after it if that is something else."""
    keys = row_names(table, coordinates)
    others = [index for index in range(len(table.columns)) if index not in coordinates]
    called = names.named(table, _NAME, among=others) or names.named(table, _PLACE, among=others)
    if not called:
        return keys
    spoken = _stripped(table, called[0])
    if keys is None or keys == spoken or max(map(len, keys)) > _LONGEST_KEY:
        return spoken
    return tuple(f"{name} ({key})" if name else key for name, key in zip(spoken, keys, strict=True))


def _stripped(table: Table, index: int) -> tuple[str, ...]:
    return tuple(cell.strip() for cell in table.columns[index].texts())


def listed_names(path: PathLike, known: Collection[str]) -> tuple[str, ...]:
    with opened(path, ReadOptions()) as source:
        text = as_utf8(source.data, None, source.remarks).decode()
        lines = [line.strip() for line in text.split("\n")]
        found: list[str] = []
        for line in lines:
            if line in known:
                found.append(line)
            elif not line.startswith("#"):
                delimiter = next((mark for mark in "\t;" if mark in line), ",")
                cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True))
                found += filter(None, map(str.strip, cells))
        if len(found) > 1 and found[0] not in known and names.is_called(found[0], _HEADER):
            del found[0]
        if not found:
            raise InputError("there are no names")
    return tuple(found)
