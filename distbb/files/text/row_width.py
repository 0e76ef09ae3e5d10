"""How many cells a table's rows have."""

from collections.abc import Sequence
from dataclasses import dataclass

from distbb.files.remarks import counted
from distbb.files.table.spelling import is_integer
from distbb.files.text.splitter import Record
from distbb.model.errors import InputError


@dataclass(frozen=True)
class Shape:
    """What the rows of data are like. Only the cells after `least`, which are empty, may be left out."""

    width: int
    least: int
    numeric: Sequence[int] = ()

    def fits(self, record: Record) -> bool:
        return len(record.cells) >= self.least and record.extent <= self.width

    def cells(self, record: Record, delimiter: str | None = None) -> list[str]:
        """Exactly `width` cells, or an error if the row is ragged."""
        if len(record.cells) == self.width:
            return record.cells
        if not self.fits(record):
            cells, columns = counted(len(record.cells), "cell"), counted(self.width, "column")
            hint = self._hint(record, delimiter)
            raise InputError(f"line {record.line} has {cells}, but the table has {columns}{hint}")
        return (record.cells + [""] * self.width)[: self.width]

    def numeric_cells(self, record: Record) -> list[str]:
        return [record.cells[index] if index < len(record.cells) else "" for index in self.numeric]

    def _hint(self, record: Record, delimiter: str | None) -> str:
        if delimiter and record.line == 1:
            return "; add --skip-lines 1 if it is a title"
        if delimiter == "\t" and len(record.filled) < record.extent:
            return "; if tabs only align the columns, add --delimiter space"
        if delimiter == "," and self.width + len(record.cells) == 3 and all(map(is_integer, record.cells)):
            return "; if commas mark decimals, add --decimal comma"
        return ""
