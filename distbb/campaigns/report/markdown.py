"""The table of results for a terminal or a Markdown page."""

import re
from collections.abc import Sequence

from distbb.campaigns.record import Row
from distbb.campaigns.report.parts import NUMBERS_AS_TEXT, heading_of
from distbb.plots.wording import printable

_MARKUP = re.compile(r"[\\|*`<>\[\]&~]|(?<![^\W_])_|_(?![^\W_])")


def text_of(lines: Sequence[Row]) -> str:
    if not lines:
        return "No run has found a cover."
    columns = []
    for name in lines[0]:
        cells = [heading_of(name), *(_MARKUP.sub(r"\\\g<0>", printable(line[name])) for line in lines)]
        width, is_number = max(3, *map(len, cells)), name in NUMBERS_AS_TEXT
        heading, *rest = (cell.rjust(width) if is_number else cell.ljust(width) for cell in cells)
        columns.append([heading, "-" * (width - 1) + "-:"[is_number], *rest])
    return "\n".join(f"| {' | '.join(cells)} |" for cells in zip(*columns, strict=True))
