"""The vertices of an OFF mesh."""

import re
from itertools import islice

from distbb.files.source import Source
from distbb.files.table.table import Table
from distbb.files.text.to_columns import matching_lines
from distbb.model.errors import InputError

_COUNTS = re.compile(rb"(?m)^[ \t]*[A-Z]*OFF\s+(?:#.*\s+)*([0-9]{1,12}) .*")
_ROW = re.compile(rb"\n[ \t]*+((?:[^\s#]++[ \t]*+){1,3})")


def read_off(source: Source) -> Table:
    counts = _COUNTS.search(source.data)
    if not counts:
        raise InputError("an OFF file must begin with its number of vertices")
    ends = [row.end() for row in islice(_ROW.finditer(source.data, counts.end()), int(counts[1]))]
    if not ends or len(ends) < int(counts[1]):
        raise InputError(f"the OFF file announces {int(counts[1])} vertices, and {len(ends)} follow")
    columns, locate = matching_lines(source.data[: ends[-1]], _ROW, counts.end() + 1)
    source.remarks.note("read the vertices of the OFF file")
    return Table(columns=columns, names=["x", "y", "z"][: len(columns)], locate=locate, decimal=".")
