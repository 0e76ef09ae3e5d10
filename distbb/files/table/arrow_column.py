"""A long or typed column, held by Arrow."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distbb.files.table.arrow_buffers import (
    Chunks,
    cast_or_none,
    characters,
    is_text,
    of_numbers,
    swapped,
    to_flags,
    to_numpy,
)
from distbb.files.table.column import Column
from distbb.model.arrays import Flags, Floats

_NUMERIC = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)


@dataclass(frozen=True)
class ArrowColumn:
    chunks: Chunks  # text has no nulls

    @property
    def kind(self) -> str:
        if is_text(self.chunks):
            return "text"
        return "categories" if pa.types.is_dictionary(self.chunks.type) else f"{self.chunks.type} values"

    def __len__(self) -> int:
        return len(self.chunks)

    def cell(self, row: int) -> str:
        try:
            return _text(self.chunks[row].as_py())
        except (ValueError, OverflowError):  # a time that Python cannot hold
            return self.kind

    def texts(self) -> Sequence[str]:
        return list(map(_text, self.chunks.to_pylist()))

    def head(self, rows: int) -> Column:
        return ArrowColumn(self.chunks[:rows])

    def numbers(self) -> Floats | None:
        if is_text(self.chunks):
            numbers = cast_or_none(self.chunks, pa.float64())
            return None if numbers is None else to_numpy(numbers)
        if not any(test(self.chunks.type) for test in _NUMERIC):
            return None
        known = self.chunks.drop_null()
        if pa.types.is_decimal(known.type):
            known = known.cast(pa.string())  # the direct cast can miss the nearest float
        values = np.full(len(self), np.nan)
        values[to_flags(self.chunks.is_valid())] = to_numpy(known.cast(pa.float64(), safe=False))
        return values

    def as_arrow(self) -> Chunks:
        return self.chunks

    def has(self, mark: str) -> bool:
        return any(mark.encode() in characters(chunk) for chunk in self.chunks.chunks)

    def matches(self, pattern: str) -> Flags:
        return to_flags(pc.match_substring_regex(self.chunks, pattern))

    def where(self, kept: Flags) -> Column:
        return ArrowColumn(self.chunks.filter(of_numbers(kept.view(np.uint8)).cast(pa.bool_())))

    def trimmed(self) -> Column:
        return ArrowColumn(pc.ascii_trim(self.chunks, " \t")) if any(map(self.has, " \t")) else self

    def replaced(self, old: str, new: str) -> Column:
        if old == new or not self.has(old):
            return self
        if len(old.encode()) == len(new.encode()) == 1:
            parts = [swapped(part, old.encode(), new.encode()) for part in self.chunks.chunks if len(part)]
            return ArrowColumn(pa.chunked_array(parts))
        return ArrowColumn(pc.replace_substring(self.chunks, old, new))

    def without(self, pattern: str) -> Column:
        return ArrowColumn(pc.replace_substring_regex(self.chunks, pattern, ""))


def _text(value: object) -> str:
    return "" if value is None else value.hex() if isinstance(value, bytes) else str(value)


def numeric_column(values: Floats) -> Column:
    return ArrowColumn(pa.chunked_array([of_numbers(values)]))


def joined(batches: Iterable[Sequence[Column]]) -> list[Column]:
    """Whole columns from batches of rows. Each batch is packed as it comes, which saves memory."""
    packed = [[column.as_arrow() for column in batch] for batch in batches]
    return [ArrowColumn(pa.chunked_array(parts)) for parts in zip(*packed, strict=True)]
