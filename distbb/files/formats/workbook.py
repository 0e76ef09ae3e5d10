"""One sheet of a workbook: .xlsx, .xls, .xlsb or .ods."""

import io
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineWorkbook

from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, listed, numbered, shown
from distbb.files.table.table import Table
from distbb.files.text.header import find_layout
from distbb.files.text.splitter import Record, is_comment
from distbb.files.text.to_columns import gather
from distbb.model.errors import InputError

_SAMPLE_ROWS = 500


def read_workbook(data: bytes, options: ReadOptions, remarks: Remarks) -> Table:
    try:
        records = _chosen_sheet(CalamineWorkbook.from_filelike(io.BytesIO(data)), options, remarks)
    except CalamineError as error:
        raise InputError(f"the workbook cannot be opened: {error}") from None
    if comments := [each.line for each in records if each.extent == 1 and is_comment(each.cells[0])]:
        remarks.note(f"skipped {numbered('line', comments)}: comments")
        skipped = set(comments)
        records = [record for record in records if record.line not in skipped]
    if not records:
        raise InputError("the sheet has no rows")
    layout = find_layout(records[:_SAMPLE_ROWS], options.header, False, remarks)
    columns, locate = gather((each for each in records if each.line >= layout.first_line), layout.shape)
    return Table(columns=columns, names=layout.names, locate=locate)


def _chosen_sheet(book: CalamineWorkbook, options: ReadOptions, remarks: Remarks) -> list[Record]:
    names = book.sheet_names
    if options.sheet is not None:
        by_number = {str(number): name for number, name in enumerate(names, 1)}
        name = options.sheet if options.sheet in names else by_number.get(str(options.sheet))
        if name is None:
            raise InputError(
                f"there is no sheet '{shown(str(options.sheet))}'; the sheets are {listed(names)}"
            )
        return list(_records(book, name, options.skip_lines))
    numeric = [
        name for name in names if any(each.has_number for each in _records(book, name, options.skip_lines))
    ]
    if len(numeric) > 1:
        raise InputError(f"several sheets hold numbers ({listed(numeric)}); choose one with --sheet")
    if not numeric:
        raise InputError("no sheet holds numbers")
    if len(names) > 1:
        remarks.note(f"read the sheet '{shown(numeric[0])}', the only one with numbers")
    return list(_records(book, numeric[0], options.skip_lines))


def _records(book: CalamineWorkbook, name: str, skip_lines: int) -> Iterator[Record]:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for number, row in enumerate(rows[skip_lines:], skip_lines + 1):
        cells = [_text(cell) for cell in row]
        if any(map(str.strip, cells)):
            yield Record(number, cells)


def _text(cell: object) -> str:
    """A number reads back exactly from its shortest spelling."""
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
