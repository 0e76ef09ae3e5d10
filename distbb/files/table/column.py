"""A column of cells. Short ones are Python lists, so that a small file does not wait for Arrow's import."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, Protocol

import numpy as np

from distbb.model.arrays import Flags, Floats

# What Arrow casts to a float. Python's `float` alone would also take 1_000 and the digits of other scripts.
_is_plain = re.compile(
    r"[-+]?(?:(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:e[-+]?[0-9]+)?|nan|inf|infinity)", re.I | re.A
).fullmatch


class Column(Protocol):
    """The methods below `as_arrow` are for text only. Patterns are searched for, and `$` ends the cell."""

    @property
    def kind(self) -> str:
        """Either "text", or what a typed file holds here."""

    def __len__(self) -> int: ...

    def cell(self, row: int) -> str: ...

    def texts(self) -> Sequence[str]:
        """Every cell."""

    def head(self, rows: int) -> "Column": ...

    def numbers(self) -> Floats | None:
        """Of a numeric type, or of text that needs no tidying; else None. NaN stands for null."""

    def as_arrow(self) -> Any: ...

    def has(self, mark: str) -> bool:
        """Whether any cell has this character."""

    def matches(self, pattern: str) -> Flags: ...

    def where(self, kept: Flags) -> "Column": ...

    def trimmed(self) -> "Column":
        """Without the spaces and tabs around each cell."""

    def replaced(self, old: str, new: str) -> "Column": ...

    def without(self, pattern: str) -> "Column": ...


@dataclass(frozen=True)
class ListColumn:
    cells: Sequence[str]
    kind: str = "text"

    @staticmethod
    def of_numbers(values: Floats) -> "ListColumn":
        return ListColumn(list(map(repr, values.tolist())))

    def __len__(self) -> int:
        return len(self.cells)

    def cell(self, row: int) -> str:
        return self.cells[row]

    def texts(self) -> Sequence[str]:
        return self.cells

    def head(self, rows: int) -> Column:
        return ListColumn(self.cells[:rows])

    def numbers(self) -> Floats | None:
        return np.fromiter(map(float, self.cells), np.float64) if all(map(_is_plain, self.cells)) else None

    def as_arrow(self) -> Any:
        from distbb.files.table.arrow_buffers import of_texts

        return of_texts(self.cells)

    def has(self, mark: str) -> bool:
        return any(mark in cell for cell in self.cells)

    def matches(self, pattern: str) -> Flags:
        # Python's $ would pass over a line feed.
        search = re.compile(re.sub(r"\$(?=\||$)", r"\\Z", pattern)).search
        return np.array([search(cell) is not None for cell in self.cells], np.bool_)

    def where(self, kept: Flags) -> Column:
        return ListColumn(list(compress(self.cells, kept)))

    def trimmed(self) -> Column:
        return ListColumn([cell.strip(" \t") for cell in self.cells])

    def replaced(self, old: str, new: str) -> Column:
        return ListColumn([cell.replace(old, new) for cell in self.cells])

    def without(self, pattern: str) -> Column:
        found = re.compile(pattern)
        return ListColumn([found.sub("", cell) for cell in self.cells])
