"""Lines of text as rows of cells, one at a time and with their line numbers."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from distbb.files.options import SPACES
from distbb.files.table.point_cells import is_value
from distbb.files.table.spelling import SPREADSHEET_ERROR, is_number
from distbb.model.errors import InputError

LONE_EMPTY_CELL = '""'  # how pandas writes a missing value in a table of one column
COMMENT_MARKS = "#|//|%|```"  # the last is the fence of a table copied from Markdown
is_comment = re.compile(f"[ \t]*+(?!{SPREADSHEET_ERROR})(?:{COMMENT_MARKS})").match
_is_remark = re.compile(f"[ \t]*(?:{COMMENT_MARKS})+[ \t]").match
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?![^ \t])|([^ \t]+)')

Lines = Iterator[tuple[int, str]]


class Record(NamedTuple):
    line: int
    cells: list[str]
    quoted: bool = False  # whether the first cell is

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell.strip()]

    @property
    def extent(self) -> int:
        """The number of cells, less the empty ones at the end."""
        return next((count for count in range(len(self.cells), 0, -1) if self.cells[count - 1].strip()), 0)

    @property
    def has_number(self) -> bool:
        return any(map(is_number, self.cells)) or any(map(is_value, self.cells))


def usual(widths: Iterable[int]) -> int:
    """The most common one; of equals, the first."""
    return Counter(widths).most_common(1)[0][0]


def numbered_lines(data: bytes, first: int = 1) -> Lines:
    lines = islice(enumerate(io.BytesIO(data), 1), min(first - 1, len(data)), None)
    return ((number, line.decode().removesuffix("\n")) for number, line in lines)


def _drained(lines: list[tuple[int, str]]) -> Lines:
    while lines:
        yield lines.pop()


def line_start(data: bytes, number: int) -> int:
    return sum(map(len, islice(io.BytesIO(data), min(number - 1, len(data)))))


@dataclass(frozen=True)
class Splitter:
    """`labelled_width` is the width of a table whose rows begin with text, which may be "#3" or "%fat"."""

    delimiter: str
    labelled_width: int = 0

    def records(self, lines: Lines, passed: list[int] | None = None) -> Iterator[Record]:
        """Passes over blank lines, and adds to `passed` the numbers of comments and rows of empty cells."""
        width = 0  # of the last row
        ahead: list[tuple[int, str]] = []  # the next line, if it was looked at and not taken
        while taken := ahead.pop() if ahead else next(lines, None):
            number, line = taken
            if self.is_comment(line):
                cells = []
            elif '"' in line and self.delimiter != SPACES:
                ahead += islice(lines, line.count('"') % 2)
                cells = self._with_stray_quotes(line, ahead[0][1] if ahead else "", width)
                cells = cells or self._quoted_cells(number, line, chain(_drained(ahead), lines))
            else:
                cells = self.cells(line)
            width = len(cells) if len(cells) > 1 else width
            if any(map(str.strip, cells)) or line == LONE_EMPTY_CELL:
                yield Record(number, cells, line.startswith('"'))
            elif passed is not None and line.strip():
                passed.append(number)

    def cells(self, line: str) -> list[str]:
        """The cells of a line taken by itself."""
        if self.delimiter == SPACES:
            return [bare or quoted.replace('""', '"') for quoted, bare in _SPACED_CELL.findall(line)]
        if '"' in line and len(line) < csv.field_size_limit():
            return self._first_row([line], strict=False)
        return line.split(self.delimiter)

    def is_comment(self, line: str) -> bool:
        if not is_comment(line):
            return False
        cells = self.cells(line)
        is_row = len(cells) == self.labelled_width and any(map(is_value, cells[1:]))
        return not is_row or bool(_is_remark(line))

    def _with_stray_quotes(self, line: str, following: str, width: int) -> list[str]:
        """The cells of a line whose quotes are only text, as in a dump that quotes nothing. Else none.

        Such a line is a whole row without them. So is the next one, where a cell would have gone on.
        """
        if line.count('"') % 2 == 0:
            is_stray = self.delimiter == "\t" and line.count("\t") + 1 == width > len(self.cells(line))
            return line.split("\t") if is_stray else []
        cells = line.split(self.delimiter)
        numbers = [bool(is_number(cell)) for cell in cells]
        if any('"' in cell and is_number(cell.replace('"', "")) for cell in cells):
            return []
        if not following.strip():
            return cells if len(cells) == width and any(numbers) and '"' not in cells[-1] else []
        for others in (following.split(self.delimiter), self.cells(following)):
            if len(others) == len(cells):
                pairs = zip(numbers, cells, others, strict=True)
                kinds = [mine + bool(is_number(other)) for mine, cell, other in pairs if cell and other]
                both_numbers, unlike = kinds.count(2), kinds.count(1)
                return cells if both_numbers > unlike and (len(cells) == width or not unlike) else []
        return []

    def _quoted_cells(self, number: int, line: str, rest: Lines) -> list[str]:
        # Strict if a quote is left open, so that a stray one cannot swallow the rows after it.
        lines = chain([line], ("\n" + more for _, more in rest))
        try:
            if line.count('"') % 2 == 0:
                return self._first_row([line], strict=False)
            return self._first_row(lines, strict=True)
        except csv.Error as error:
            raise InputError(f"line {number}: a quote is not closed ({error})") from None

    def _first_row(self, lines: Iterable[str], strict: bool) -> list[str]:
        return next(csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=strict))
