"""A triangle of distances as text, whose rows grow or shrink by a cell each."""

from collections.abc import Sequence

from distbb.files.options import ReadOptions
from distbb.files.table.spelling import is_missing, is_number
from distbb.files.table.table import Table
from distbb.files.text.delimiter import choose_splitter, has_digit
from distbb.files.text.matrix_header import is_corner
from distbb.files.text.row_width import Shape
from distbb.files.text.splitter import Record, is_comment, numbered_lines
from distbb.files.text.to_columns import gather

_FEWEST_STEPS = 3  # rows; two of different lengths are more likely a fault


def read_staircase(data: bytes, first: int, head: Sequence[str], options: ReadOptions) -> Table | None:
    """With each row filled up by empty cells. None if the rows are not like that."""
    lines = [line for line in head if not is_comment(line)]
    splitter = choose_splitter(
        [max(filter(has_digit, lines), key=len, default="")], options.delimiter_mark, options.decimal_mark
    )
    fewest = 2 if options.layout == "triangle" else _FEWEST_STEPS
    if _steps([len(splitter.cells(line)) for line in lines]) < fewest:
        return None
    records = list(splitter.records(numbered_lines(data, first)))
    start = len(records) - _steps([len(record.cells) for record in records])
    is_labelled = not all(is_number(row.cells[0]) or is_missing(row.cells[0]) for row in records[start + 1 :])
    is_first = not start or records[start - 1].extent < 2
    if options.header or (options.header is None and is_first and _is_above(records[start], is_labelled)):
        start = max(start, 1) if options.header else start + 1
    above, rows = records[:start], records[start:]
    width = max((len(row.cells) for row in rows), default=0)
    has_header = options.header is not False and above and len(above[-1].cells) >= max(2, width - 1)
    names = above.pop().cells if has_header else None
    if len(rows) < fewest or any(record.has_number and record.extent > 1 for record in above):
        return None
    if names and is_labelled and _lacks_corner(names, rows):
        names = ["", *names]
    width = max(width, len(names or ()))
    columns, locate = gather(rows, Shape(width, 0))
    names = names and names + [""] * (width - len(names))
    return Table(columns=columns, names=names, locate=locate, decimal_commas_likely=splitter.delimiter == ";")


def _lacks_corner(names: Sequence[str], rows: Sequence[Record]) -> bool:
    """The first row is that of the first or the second place, so its label shows where the names begin."""
    label = rows[0].cells[0].strip()
    is_first_place = len(rows[0].cells) in (1, len(names), len(names) + 1) and label == names[0].strip()
    is_second_place = label == names[1].strip() and len(rows[0].cells) == 2 and rows[0].cells[1].strip("0., ")
    return is_first_place or bool(is_second_place and not is_corner(names[0], names[1]))


def _steps(widths: Sequence[int]) -> int:
    """How many of the last rows are each a cell longer than the one before, or each a cell shorter."""
    count = min(len(widths), 1)
    step = widths[-1] - widths[-2] if len(widths) > 1 else 0
    while abs(step) == 1 and count < len(widths) and widths[-count] - widths[-count - 1] == step:
        count += 1
    return count


def _is_above(record: Record, is_labelled: bool) -> bool:
    """Whether a first row that keeps in step is a header, a title or PHYLIP's count all the same."""
    if len(record.cells) == 1:
        return bool(is_number(record.cells[0])) == is_labelled
    return not record.has_number or (is_labelled and not record.cells[0].strip())
