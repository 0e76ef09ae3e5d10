"""Tables as the sheets of an Excel workbook. Each cell is written with its type, so no text is a formula."""

import datetime as dt
import logging
import math
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import Any, BinaryIO

import pyarrow as pa
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from distbb.model.errors import InputError

Sheet = Iterable[Sequence[object]]  # the header, and then the rows

# Excel's own limits.
_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_MOST_DIGITS = 15
_FIRST_DAY = dt.date(1900, 3, 1)  # before it, spreadsheets disagree on what a day's number means

_BATCH_CELLS = 100_000
_ROWS_MEASURED = 100  # for the widths of the columns
_WIDEST_COLUMN = 40  # characters
_NUMBER_WIDTH = 11  # characters, to which a spreadsheet rounds what it shows


def misfit(rows: int, columns: int) -> str | None:
    """Why a table of that size, below its header, is too large for a sheet."""
    for count, most, noun in ((rows, _MOST_ROWS - 1, "rows"), (columns, _MOST_COLUMNS, "columns")):
        if count > most:
            return f"a sheet holds {most:,} {noun}, not {count:,}"
    return None


def sheet_of(table: pa.Table) -> Iterator[Sequence[object]]:
    if cause := misfit(table.num_rows, table.num_columns):
        raise InputError(f"cannot write the workbook: {cause}")
    yield table.column_names
    for batch in table.to_batches(_BATCH_CELLS // table.num_columns):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def write_workbook(file: BinaryIO, sheets: Mapping[str, Sheet]) -> None:
    with tempfile.TemporaryDirectory(prefix="distbb-") as scratch:
        try:
            with xlsxwriter.Workbook(
                file, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
            ) as book:
                for name, rows in sheets.items():
                    _Writer(book, name).fill(iter(rows))
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError


class _Writer:
    def __init__(self, book: Any, name: str) -> None:
        self._sheet, self._bold = book.add_worksheet(name), book.add_format({"bold": True})
        self._day = book.add_format({"num_format": "yyyy-mm-dd"})
        self._moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        self._texts_cut = 0

    def fill(self, rows: Iterator[Sequence[object]]) -> None:
        head = list(islice(rows, _ROWS_MEASURED))
        for column, cells in enumerate(zip(*head, strict=True)):
            width = max(_NUMBER_WIDTH if isinstance(cell, float) else len(str(cell)) for cell in cells)
            self._sheet.set_column(column, column, min(width, _WIDEST_COLUMN) + 2)
        self._sheet.freeze_panes(1, 0)
        for column, name in enumerate(head[0]):
            self._put_text(0, column, str(name), self._bold)
        for row, values in enumerate(chain(head[1:], rows), 1):
            for column, value in enumerate(values):
                self._put(row, column, value)
        if self._texts_cut:
            logging.getLogger("distbb").warning(
                f"a cell holds {_LONGEST_TEXT:,} characters, so the sheet {self._sheet.name} has "
                f"{self._texts_cut:,} cut short; .csv and .parquet keep them whole"
            )

    def _put(self, row: int, column: int, value: object) -> None:
        """What a spreadsheet's numbers and dates would change is written as text."""
        if value is None or value == "":
            return
        if isinstance(value, bool):
            self._sheet.write_boolean(row, column, value)
        elif _is_plain_number(value):
            self._sheet.write_number(row, column, value)
        elif isinstance(value, dt.datetime) and value.tzinfo is None and value.date() >= _FIRST_DAY:
            self._sheet.write_datetime(row, column, value, self._moment)
        elif type(value) is dt.date and value >= _FIRST_DAY:
            self._sheet.write_datetime(row, column, value, self._day)
        elif not (isinstance(value, float) and math.isnan(value)):
            self._put_text(row, column, str(value))

    def _put_text(self, row: int, column: int, text: str, style: Any = None) -> None:
        self._texts_cut += len(text) > _LONGEST_TEXT
        text = text[:_LONGEST_TEXT]
        if text.startswith("<r>"):  # XlsxWriter 3.2 would take that for markup of its own, unless in parts
            self._sheet.write_rich_string(row, column, text[0], text[1], text[2:])
        else:
            self._sheet.write_string(row, column, text, style)


def _is_plain_number(value: object) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, Decimal):
        return len(value.as_tuple().digits) <= _MOST_DIGITS
    return isinstance(value, int) and abs(value) < 10**_MOST_DIGITS
