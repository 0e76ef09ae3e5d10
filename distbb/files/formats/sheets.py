"""The rows of a workbook's sheets, through calamine."""

import io
import os
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from distbb.files.formats.faulty_cells import Faults, faulty_cells
from distbb.files.remarks import shown
from distbb.model.errors import InputError

FAULTY = "#N/A"  # stands in a faulty cell, so that its row is neither blank nor a header
_STANDARD_ERROR = threading.Lock()


class Sheet(NamedTuple):
    rows: list[list[Any]]  # from the sheet's first line and column
    faults: Faults | None


class Workbook:
    def __init__(self, data: bytes) -> None:
        self._data = data
        with _refusing("the workbook cannot be opened"):
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.names = self._book.sheet_names

    def sheet(self, name: str) -> Sheet:
        with _refusing(f"the sheet '{shown(name)}' cannot be opened"):
            rows = _rows(self._book.get_sheet_by_name(name), name)
            faults = faulty_cells(self._data, name)
        if faults:  # calamine's range may end before them
            width = max(len(rows[0]) if rows else 0, *(index + 1 for _, index in faults))
            rows += [[]] * (max(faults)[0] - len(rows))
            rows = [row + [""] * (width - len(row)) for row in rows]
            for line, index in faults:
                rows[line - 1][index] = FAULTY
        return Sheet(rows, faults)


def _rows(sheet: CalamineSheet, name: str) -> list[list[Any]]:
    try:
        return sheet.to_python(skip_empty_area=False)
    except BaseException as error:
        if not _is_panic(error) and not isinstance(error, OverflowError):
            raise
    line = 1
    with suppress(BaseException):
        for _ in sheet.iter_rows():
            line += 1
    raise InputError(
        f"line {line} of the sheet '{shown(name)}' has a date or duration that is out of range; "
        "format its cells as numbers"
    )


def _is_panic(error: BaseException) -> bool:
    """Rust's panic has no class that can be imported."""
    return type(error).__name__ == "PanicException"


@contextmanager
def _refusing(what: str) -> Iterator[None]:
    try:
        with _without_standard_error():
            yield
    except InputError:
        raise
    except BaseException as error:
        if _is_panic(error) or isinstance(
            error, CalamineError | ParseError | BadZipFile | KeyError | ValueError
        ):
            raise InputError(f"{what}: {shown(str(error), 200)}") from None
        raise


@contextmanager
def _without_standard_error() -> Iterator[None]:
    """Rust prints a panic there before Python can catch it. Other threads' output is passed on afterwards."""

    with ExitStack() as stack:
        stack.enter_context(_STANDARD_ERROR)
        try:
            held, kept = stack.enter_context(tempfile.TemporaryFile()), os.dup(2)
        except OSError:
            yield
            return
        os.dup2(held.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(kept, 2)
            os.close(kept)
        held.seek(0)
        if printed := held.read():
            sys.stderr.write(printed.decode(errors="replace"))
