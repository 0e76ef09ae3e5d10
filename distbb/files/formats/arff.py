"""Weka's ARFF, dense or sparse."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from distbb.files.remarks import Remarks, shown
from distbb.files.source import Source
from distbb.files.table.table import Table
from distbb.files.text.row_width import Shape
from distbb.files.text.splitter import Lines, Record, Splitter, line_start, numbered_lines
from distbb.files.text.to_columns import gather, large_body
from distbb.model.errors import InputError

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\{{.*|[a-z]+)", re.I)
_CELL = re.compile(rf"(?:^|,)\s*({_QUOTED}|[^,]*)\s*")
_TOKEN = re.compile(rf"{_QUOTED}|[^\s,]+")  # Weka parts cells at commas and at spaces alike
_SPARSE_CELL = re.compile(rf"\s*([0-9]{{1,9}})\s+({_QUOTED}|[^,\s]+)\s*(?:,|$)")
_WEIGHT = r",?\s*\{\s*[-+.0-9eE]+\s*\}$"
_BEFORE_COMMENT = re.compile(rf"(?:(?<![^\s,{{])(?:{_QUOTED})|[^%])*+")


def read_arff(source: Source) -> Table:
    data = source.data
    stripped = ((number, line.strip()) for number, line in numbered_lines(data))
    lines = ((number, line) for number, line in stripped if line and not line.startswith("%"))
    names, kinds, first_line = _attributes(lines)
    shape = Shape(len(names), len(names))
    body = None
    with suppress(InputError):  # a row that is short of commas may have spaces in their place
        body = large_body(data, first_line, Splitter(","), shape, []) if _is_plain(data, first_line) else None
    columns, locate = body or gather(_records(lines, kinds, source.remarks), shape)
    declared = {
        index: "nominal" if kind.startswith("{") else f"of type {shown(kind)}"
        for index, kind in enumerate(kinds)
        if kind.lower() not in ("numeric", "real", "integer")
    }
    return Table(columns=columns, names=names, locate=locate, declared=declared, decimal=".")


def _is_plain(data: bytes, first_line: int) -> bool:
    """Whether the rows are a simple CSV: no quotes, sparse rows or comments."""
    start = line_start(data, first_line)
    commas = data.find(b",", start) >= 0
    return commas and all(data.find(mark, start) < 0 for mark in b"'\"{%#/`")


def _attributes(lines: Lines) -> tuple[list[str], list[str], int]:
    """Their names and types, and the line after @data."""
    names: list[str] = []
    kinds: list[str] = []
    for number, line in lines:
        if line.lower().startswith("@data") and names:
            return names, kinds, number + 1
        if line.lower().startswith("@attribute"):
            attribute = _ATTRIBUTE.match(line)
            if not attribute or attribute[2].lower() == "relational":
                raise InputError(
                    f"line {number}: an attribute needs a name and a numeric, nominal, string or date type"
                )
            names.append(_unquoted(attribute[1]))
            kinds.append(attribute[2])
    raise InputError("this ARFF file needs @attribute lines and then @data")


def _records(lines: Lines, kinds: Sequence[str], remarks: Remarks) -> Iterator[Record]:
    # A sparse row leaves out zeros, and the zero of a nominal attribute is its first value.
    zeros = [_unquoted(_CELL.findall(kind.strip("{} "))[0]) if kind[0] == "{" else "0" for kind in kinds]
    has_weights = False
    for number, line in lines:
        if "%" in line and (code := _BEFORE_COMMENT.match(line)):
            line = code[0].rstrip()
        if line.endswith("}") and (weight := re.compile(_WEIGHT).search(line, max(line.rfind("{") - 9, 1))):
            line, has_weights = line[: weight.start()].rstrip(), True
        if line.startswith("{"):
            yield Record(number, _sparse_cells(number, line, zeros))
            continue
        cells = _CELL.findall(line)
        if len(cells) < len(kinds) and (len(cells) == 1 or len(_TOKEN.findall(line)) == len(kinds)):
            cells = _TOKEN.findall(line)
        elif line.startswith(",") and len(cells) < len(kinds):
            cells.insert(0, "")
        yield Record(number, [_unquoted(cell) for cell in cells])
    if has_weights:
        remarks.note("skipped the weights of the rows: every point is covered, whatever its weight")


def _sparse_cells(number: int, line: str, zeros: Sequence[str]) -> list[str]:
    cells, inside = list(zeros), line[1:-1]
    pairs = _SPARSE_CELL.findall(inside)
    if (
        line[-1] != "}"
        or _SPARSE_CELL.sub("", inside).strip()
        or any(int(at) >= len(cells) for at, _ in pairs)
    ):
        raise InputError(
            f"line {number}: a sparse row is {{index value, ...}} with indexes below {len(cells)}"
        )
    for index, value in pairs:
        cells[int(index)] = _unquoted(value)
    return cells


def _unquoted(cell: str) -> str:
    cell = cell.strip()
    if len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "'\"":
        return re.sub(r"""\\(['"\\%])""", r"\1", cell[1:-1])
    return cell
