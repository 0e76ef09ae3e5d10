"""A file's cells, before it is known which of them are coordinates."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from distbb.files.remarks import listed, numbered
from distbb.files.table.column import Column
from distbb.files.table.spelling import is_missing
from distbb.model.arrays import Flags
from distbb.model.column_names import spelled_out

_SAMPLE_CELLS = 30


def row_number(row: int) -> str:
    return f"row {row + 1}"


class Body(NamedTuple):
    columns: Sequence[Column]
    locate: Callable[[int], str]  # where in the file a row stands


@dataclass(frozen=True, kw_only=True)
class Table:
    """Equally long columns. Rows and columns count from 0 here, and from 1 in messages."""

    columns: Sequence[Column]
    names: Sequence[str] | None
    locate: Callable[[int], str] = row_number
    declared: Mapping[int, str] = field(default_factory=dict)  # why the file says a column is no coordinate
    decimal: str | None = None  # where the form fixes the mark
    decimal_commas_likely: bool = False
    has_layout: bool = False  # whether the header and the first row had to be found, so that flags move them
    typed: Mapping[int, Flags] = field(default_factory=dict)  # in a text column, the cells that were numbers
    faults: Mapping[tuple[int, int], str] = field(default_factory=dict)  # by row and column, where known
    original: Any = None  # the pyarrow.Table to write back, where that differs from `columns`

    @property
    def length(self) -> int:
        return len(self.columns[0])

    def head(self, rows: int) -> "Table":
        original = None if self.original is None else self.original[:rows]
        return replace(self, columns=[column.head(rows) for column in self.columns], original=original)

    def sample(self, index: int) -> list[str]:
        """Some cells from all over a column, stripped, and none of them missing."""
        column = self.columns[index]
        cells = (column.cell(row).strip() for row in range(0, self.length, self.length // _SAMPLE_CELLS + 1))
        return [cell for cell in cells if not is_missing(cell)]

    def name(self, index: int) -> str:
        return self.names[index].strip() if self.names else ""

    @cached_property
    def spelled_names(self) -> list[str]:
        """For telling what they mean."""
        return spelled_out([self.name(index) for index in range(len(self.columns))])

    def called(self, indexes: Sequence[int]) -> str:
        """Such as "columns 1-2 (x, y)"."""
        names = [self.name(index) for index in indexes if self.name(index)]
        return numbered("column", [index + 1 for index in indexes]) + (f" ({listed(names)})" if names else "")

    def place(self, row: int, index: int) -> str:
        return f"{self.locate(row)}, {self.called([index])}"
