"""The vertices of a Wavefront OBJ file."""

import re

from distbb.files.source import Source
from distbb.files.table.table import Table
from distbb.files.text.to_columns import matching_lines

_STATEMENT = re.compile(rb"(?:v[tnp]?|[flpogs]|mtllib|usemtl|cstype|deg|curv2?|surf|parm|end)(?:[ \t]|$)")
# A weight or a colour may follow the position.
_VERTEX = re.compile(rb"\n[ \t]*+v[ \t]++((?:[^\s#]++[ \t]*+){0,3})")
_FIRST_LINES = 100


def is_obj(source: Source) -> bool:
    """A table may label one row "v", so nearly every line must be a statement."""
    lines = [line.strip() for line in source.head.split(b"\n", _FIRST_LINES)[:_FIRST_LINES]]
    statements = [bool(_STATEMENT.match(line)) for line in lines if line and not line.startswith(b"#")]
    if sum(statements) <= 0.8 * len(statements):
        return False
    return bool(re.search(rb"(?m)^[ \t]*v(?:[ \t]+[-+.0-9]\S*){2}", source.data))


def read_obj(source: Source) -> Table:
    columns, locate = matching_lines(source.data, _VERTEX)
    source.remarks.note("read the vertices of the OBJ file")
    return Table(columns=columns, names=["x", "y", "z"][: len(columns)], locate=locate, decimal=".")
