"""The vertices of a Wavefront OBJ file."""

import re

from distbb.files.source import Source
from distbb.files.table.table import Table
from distbb.files.text.to_columns import matching_lines

_STATEMENT = re.compile(rb"(?:v[tnp]?|[flpogs]|mtllib|usemtl|cstype|deg|curv2?|surf|parm|end)(?:[ \t]|$)")
# A weight or a colour may follow the position.
_VERTEX = re.compile(rb"\n[ \t]*+v[ \t]++((?:[^\s#]++[ \t]*+){0,3})")
# A backslash continues a line. It may also end a path, so only numbers are taken to follow it.
_BREAK = re.compile(rb"\\[ \t]*+\n(?=[ \t]*+[-+.0-9])")
_CONTINUED = re.compile(rb"(?:%s[^\\\n]*+)++" % _BREAK.pattern)
_FIRST_LINES = 100


def is_obj(source: Source) -> bool:
    """A table may label one row "v", so nearly every line must be a statement."""
    lines = [line.strip() for line in _joined(source.head).split(b"\n", _FIRST_LINES)[:_FIRST_LINES]]
    statements = [bool(_STATEMENT.match(line)) for line in lines if line and not line.startswith(b"#")]
    if sum(statements) <= 0.8 * len(statements):
        return False
    return bool(re.search(rb"(?m)^[ \t]*v(?:(?:[ \t]|\\\n)+[-+.0-9]\S*){2}", source.data))


def _joined(data: bytes) -> bytes:
    """Every other line keeps its number."""
    if b"\\" not in data:
        return data
    return _CONTINUED.sub(lambda rest: _BREAK.sub(b" ", rest[0]) + b"\n" * rest[0].count(b"\n"), data)


def read_obj(source: Source) -> Table:
    columns, locate = matching_lines(_joined(source.data), _VERTEX)
    source.remarks.note("read the vertices of the OBJ file")
    return Table(columns=columns, names=["x", "y", "z"][: len(columns)], locate=locate, decimal=".")
