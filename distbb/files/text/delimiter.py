"""Working out what separates the cells of a text table."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from distbb.files.options import SPACES
from distbb.files.table.point_cells import bare, is_value, may_be_place
from distbb.files.table.spelling import is_number
from distbb.files.text.splitter import Record, Splitter, is_comment, usual

# The less often a mark occurs inside a cell, the earlier it stands.
_CANDIDATES = ("\t", ";", "|", ",", SPACES)
has_digit = re.compile("[0-9]").search


class _Fit(NamedTuple):
    """How well a delimiter suits a sample. More is better in each field."""

    even_rows: int
    fewer_words: int
    numeric_characters: int

    def beats(self, other: "_Fit") -> bool:
        """More numbers alone do not count: splitting "Route 66" at its space gives one more."""
        if not other.numeric_characters:
            return self.numeric_characters > 0
        return all(mine >= theirs for mine, theirs in zip(self, other, strict=True)) and self[:2] != other[:2]


def choose_splitter(sample: Sequence[str], delimiter: str | None, decimal: str | None) -> Splitter:
    lines = [line for line in sample if not is_comment(line)]
    if not any(map(has_digit, lines)):
        lines = list(sample)
    splitter = Splitter(delimiter or _best_delimiter(lines, decimal))
    rows = [
        cells
        for cells in map(splitter.cells, lines)
        if any(map(is_number, cells)) or any(map(is_value, cells))
    ]
    if rows and not any(is_number(cells[0]) for cells in rows) and any(cells[0] for cells in rows):
        return Splitter(splitter.delimiter, usual(map(len, rows)))
    return splitter


def _best_delimiter(lines: Sequence[str], decimal: str | None) -> str:
    rows = [line for line in lines if has_digit(line)] or lines
    words = [line for line in lines if not has_digit(line)]
    best: tuple[str, _Fit] | None = None
    for delimiter in _CANDIDATES:
        if delimiter == decimal and not any('"' in line for line in rows):
            continue
        fit = _fit(Splitter(delimiter), words, rows)
        if fit and (best is None or fit.beats(best[1])):
            best = delimiter, fit
    if best:
        return best[0]
    # One column. A comma in it makes a ragged row, unless it is known to be the decimal mark.
    return ";" if decimal == "," else ","


def _fit(splitter: Splitter, words: Sequence[str], lines: Sequence[str]) -> _Fit | None:
    rows = [splitter.cells(line) for line in lines]
    width = usual(map(len, reversed(rows)))
    if width < 2:
        return None
    cells = [cell.strip() for row in rows for cell in row if cell.strip()]
    numbers = list(filter(is_number, cells))
    if len(numbers) < len(cells):
        has_header = any(len(splitter.cells(line)) == width for line in words)
        last = (
            (line, *cell) for line, row in zip(lines[-3:], rows[-3:], strict=True) for cell in enumerate(row)
        )
        places = {
            at for line, at, cell in last if _is_place(cell.strip(), line, splitter.delimiter, has_header)
        }
        others = (row[index].strip() for row in rows for index in places if index < len(row))
        numbers += [cell for cell in others if may_be_place(cell) and not is_number(cell)]
    everything = rows + [splitter.cells(line) for line in words]
    even_rows = sum(Record(0, row).extent <= width <= len(row) for row in everything)
    return _Fit(even_rows, len(numbers) - len(cells), sum(len(number) + 1 for number in numbers))


def _is_place(cell: str, line: str, delimiter: str, has_header: bool) -> bool:
    """A wrong delimiter leaves numbers together, as in "site 4,1.5" or "1,5 2,5". Those are no pairs."""
    if is_number(cell) or not is_value(cell):
        return False
    if not bare(cell) or f'"{cell}"' in line or delimiter not in (",", SPACES):
        return True
    return delimiter == "," and (has_header or ("." in cell and not re.search("[;|\t]", cell)))
