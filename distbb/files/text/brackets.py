"""A point in brackets is one cell even without quotes, as in `Mill (1, 2)` or `POINT (1 2)`."""

import re
from collections.abc import Iterable
from itertools import islice

from distbb.files.text.splitter import Splitter

_NUMBERS = r"[ ]*+[-+]?[.0-9][-+.0-9eE]*+(?:[ ,;]++[-+]?[.0-9][-+.0-9eE]*+)++[ ]*+"
_POINT = rf"(?<![^\s,;|:])(?:(?:SRID=[0-9]+;)?(?i:POINT ?Z?M?) ?)?[(\[{{]{_NUMBERS}[)\]}}](?![^\s,;|])"
_FIRST_LINES = 20


def parts_brackets(splitter: Splitter, lines: Iterable[str]) -> bool:
    """Whether most lines have such a point, and the splitter cuts it in pieces."""
    lines = list(islice((line for line in lines if not splitter.is_comment(line)), _FIRST_LINES))
    points = [(re.search(_POINT, line), line) for line in lines if not set("([{").isdisjoint(line)]
    cut = [line for point, line in points if point and point[0] not in "\n".join(splitter.cells(line))]
    return bool(cut) and 2 * len(cut) >= len(lines) and not any('"' in line for line in cut)


def with_brackets_quoted(data: bytes) -> bytes:
    return re.sub(_POINT.encode(), rb'"\g<0>"', data)
