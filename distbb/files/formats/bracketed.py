"""Rows in brackets, as programs print them: (1, 2), [[1 2] [3 4]], {{1, 2}, {3, 4}} or [1 2; 3 4]."""

import re
from collections.abc import Iterator

from distbb.files.source import Source
from distbb.files.table.table import Table
from distbb.files.text.row_width import Shape
from distbb.files.text.splitter import Record
from distbb.files.text.to_columns import gather
from distbb.model.errors import InputError

_CALL = r"(?<![\w.])(?!(?i:pointz?m|multi|linestring|polygon))[A-Za-z][\w.]*+(?=\()"  # array( or Vector3(
_BEGINNING = rf"""\s*(?:[\w.]+ *:?= *)?(?:(?:{_CALL})?[(\[{{]\s*)++(?:[-+.0-9n]|(?<=[(\[])['"])"""
_HEADER = r"(?:[ \t]*+(?:#.*+)?\n)*+([(\[{]?(?:[^\W0-9]\w*+[ \t,;:]*+)++[)\]}]?),?[ \t]*\n"
# What Python, numpy and PyTorch print around the numbers, and comments.
_DECORATION = rf"(?m)^[ \t]*(?:[\w.]++ *:?=|//.*|%.*|```.*)|#.*|{_CALL}"
_SETTINGS = r",\s*(?:dtype|shape|device|requires_grad|grad_fn)=(?:\([^()]*\)|[^,)]*)"
_SCALAR = r"\b(?:np|numpy)\.(?:float|u?int)[0-9]+\(([^()]*)\)"
_INNERMOST = r"[(\[{]([^()\[\]{}]*+)[)\]}]"
_FILLING = " \t\n,;()[]{}"
_OPENERS = {")": "(", "]": "[", "}": "{"}


def is_bracketed(source: Source) -> bool:
    """With anything beside the brackets, it is a table that has them in a column."""
    beginning = source.head[:2000].decode(errors="ignore")
    if source.options.skip_lines or not any(bracket in beginning for bracket in "([{"):
        return False
    beginning = _without_header(beginning)[1]
    if not re.match(_BEGINNING, beginning):
        return False
    beginning = _undecorated(beginning)
    # The text between the first rows, and after them unless the sample ends inside a row.
    parts = re.split(_INNERMOST, beginning)
    between = parts[::2] if len(source.head) <= 2000 and len(parts) > 1 else parts[:-1:2]
    return not any(part.strip(_FILLING) for part in between[:3])


def read_bracketed(source: Source) -> Table:
    names, text = _without_header(source.data.decode())
    text = _undecorated(text)
    if omission := re.search(r"\.\.\.|…", text):
        raise InputError(
            f"line {_line_at(text, omission.start())}: '{omission[0]}' stands for numbers that were not "
            "printed; save them all, as numpy.savetxt does"
        )
    _check_brackets(text)
    records = list(_records(text))
    if not records:
        raise InputError("there are no rows")
    if len(records) == 1 and re.fullmatch(r"[\s(]*\[[^\[(]*", text):
        source.remarks.warn("the flat list was read as points on a line; put it in [[ ]] if it is one point")
        records = [Record(records[0].line, [cell]) for cell in records[0].cells]
    width = len(records[0].cells)
    columns, locate = gather(records, Shape(width, width))
    return Table(columns=columns, names=names if len(names) == width else None, locate=locate)


def _without_header(text: str) -> tuple[list[str], str]:
    """The names in a first line such as "x, y" or "(x, y)", and the text with that line blank."""
    header = re.match(_HEADER, text)
    if not header or re.search(r"\b(?:nan|inf|array|tensor|matrix)\b", header[1]):
        return [], text
    return re.findall(r"\w+", header[1]), text[: header.start(1)] + text[header.end(1) :]


def _undecorated(text: str) -> str:
    """Every line keeps its number."""
    if re.search(r"[a-df-zA-DF-Z#%/=`]|[eE]\(", text):
        text = re.sub(_DECORATION, "", re.sub(_SCALAR, r"\1", text))
        text = re.sub(_SETTINGS, lambda setting: "\n" * setting[0].count("\n"), text)
    return text


def _line_at(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1


def _check_brackets(text: str) -> None:
    opened: list[re.Match[str]] = []
    for bracket in re.finditer(r"[()\[\]{}]", text):
        if bracket[0] not in _OPENERS:
            opened.append(bracket)
        elif not opened or opened.pop()[0] != _OPENERS[bracket[0]]:
            raise InputError(f"line {_line_at(text, bracket.start())}: '{bracket[0]}' closes no bracket")
    if opened:
        raise InputError(f"line {_line_at(text, opened[-1].start())}: '{opened[-1][0]}' is not closed")


def _records(text: str) -> Iterator[Record]:
    parts = re.split(_INNERMOST, text)
    # A lone pair of brackets holds a whole matrix, whose rows end at a semicolon or with the line.
    is_matrix = len(parts) == 3 and "[" in text and not re.search(r"\[\s*\[", text)
    line = 1
    for place, part in enumerate(parts):
        if place % 2 == 0 and (stray := part.lstrip(_FILLING)):
            line += part.count("\n", 0, len(part) - len(stray))
            raise InputError(f"line {line} has something outside the brackets of the rows")
        if place % 2 and is_matrix and (";" in part or _has_rows(part)):
            for number, rows in enumerate(part.split("\n"), line):
                yield from (Record(number, _cells(row)) for row in rows.split(";") if row.strip(" \t,"))
        elif place % 2:
            yield Record(line, _cells(part))
        line += part.count("\n")


def _has_rows(matrix: str) -> bool:
    widths = [len(_cells(row)) for row in matrix.strip().split("\n")]
    return len(widths) > 1 and len(set(widths)) == 1


def _cells(row: str) -> list[str]:
    if ";" in row:
        return row.split(";")
    if "," not in row or re.fullmatch(r"(?:\s*[-+]?[0-9]+(?:,[0-9]+)?(?!\S)){2,}\s*", row):
        return row.split() or [""]
    return [cell.strip() for cell in row.strip().removesuffix(",").split(",")]
