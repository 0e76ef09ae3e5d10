"""One sheet of a workbook as a table: .xlsx, .xls, .xlsb or .ods."""

from collections.abc import Sequence

import numpy as np

from distbb.files.formats.sheets import Sheet, Workbook
from distbb.files.options import PRECOMPUTED
from distbb.files.remarks import Remarks, listed, numbered, shown
from distbb.files.source import Source
from distbb.files.table.table import Table
from distbb.files.text.header import find_layout
from distbb.files.text.matrix_header import find_matrix_layout
from distbb.files.text.splitter import Record, is_comment
from distbb.files.text.to_columns import gather
from distbb.model.errors import InputError

_SAMPLE_ROWS = 500


def read_workbook(source: Source) -> Table:
    remarks = source.remarks
    sheet, records = _chosen_sheet(Workbook(source.data), source)
    if comments := [each.line for each in records if is_comment(each.cells[0]) and each.extent == 1]:
        remarks.note(f"skipped {numbered('line', comments)}: comments")
        skipped = set(comments)
        records = [record for record in records if record.line not in skipped]
    if not records:
        raise InputError("the sheet has no rows")
    find = find_matrix_layout if source.options.metric == PRECOMPUTED else find_layout
    layout = find(records[:_SAMPLE_ROWS], source.options.header, False, remarks)
    records = [record for record in records if record.line >= layout.first_line]
    lines = [record.line for record in records]
    if sheet.faults is None:
        _warn_of_empty_lines(sheet, lines[0], remarks)
    columns, locate = gather(records, layout.shape)
    row_of = {line: row for row, line in enumerate(lines)} if sheet.faults else {}
    typed = np.array([[type(cell) in (float, int) for cell in sheet.rows[line - 1]] for line in lines])
    return Table(
        columns=columns,
        names=layout.names,
        locate=locate,
        has_layout=True,
        typed=dict(enumerate(typed.T)),
        faults={
            (row_of[line], index): f"cell {_letters(index)}{line}: {fault}"
            for (line, index), fault in (sheet.faults or {}).items()
            if line in row_of
        },
    )


def _chosen_sheet(book: Workbook, source: Source) -> tuple[Sheet, list[Record]]:
    names, wanted, skip_lines = book.names, source.options.sheet, source.options.skip_lines
    if wanted is not None:
        by_number = {str(number): name for number, name in enumerate(names, 1)}
        name = wanted if wanted in names else by_number.get(str(wanted))
        if name is None:
            raise InputError(f"there is no sheet '{shown(str(wanted))}'; the sheets are {listed(names)}")
        sheet = book.sheet(name)
        return sheet, _records(sheet.rows, skip_lines)
    numeric = {}
    for name in names:
        sheet = book.sheet(name)
        records = _records(sheet.rows, skip_lines)
        if sheet.faults or any(record.has_number for record in records):
            numeric[name] = sheet, records
    if len(numeric) > 1:
        raise InputError(f"several sheets hold numbers ({listed(list(numeric))}); choose one with --sheet")
    if not numeric:
        raise InputError("no sheet holds numbers")
    name, chosen = numeric.popitem()
    if len(names) > 1:
        source.remarks.note(f"read the sheet '{shown(name)}', the only one with numbers")
    return chosen


def _records(rows: Sequence[Sequence[object]], skip_lines: int) -> list[Record]:
    texts = ([_text(cell) for cell in row] for row in rows[skip_lines:])
    return [
        Record(line, cells) for line, cells in enumerate(texts, skip_lines + 1) if any(map(str.strip, cells))
    ]


def _text(cell: object) -> str:
    """A number reads back exactly from its shortest spelling."""
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _warn_of_empty_lines(sheet: Sheet, first: int, remarks: Remarks) -> None:
    rows = enumerate(sheet.rows[first - 1 :], first)
    if empty := [line for line, row in rows if all(cell == "" for cell in row)]:
        remarks.warn(
            f"skipped {numbered('line', empty)}: empty, or errors such as #N/A, which look the same in this "
            "format; save it as .xlsx to tell them apart"
        )


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
