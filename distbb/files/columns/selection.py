"""The columns that --columns asks for."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from distbb.files.columns.vectors import vectors_in
from distbb.files.remarks import counted, listed, shown, spans
from distbb.model.errors import InputError

_SPAN = re.compile(r"([0-9]{1,9})(?:\s*(-)\s*([0-9]{0,9}))?")


def chosen_columns(choice: str, names: Sequence[str]) -> list[int]:
    """Indexes from 0, in the order asked for. `names` has an empty name for a column without one."""
    names = [name.strip() for name in names]
    parts = (
        [choice]
        if choice in names
        else next(csv.reader([" ".join(choice.splitlines())], skipinitialspace=True))
    )
    if not parts or not all(map(str.strip, parts)):
        raise InputError(f"--columns must be like 2-14,16 or NAME,NAME, not '{shown(choice)}'")
    indexes = [index for part in parts for index in _indexes(part.strip(), names)]
    index, times = Counter(indexes).most_common(1)[0]
    if times > 1:
        raise InputError(f"--columns names column {index + 1} twice")
    return indexes


def columns_flag(indexes: Sequence[int]) -> str:
    """By place, which needs no quoting and is never ambiguous."""
    return "--columns " + ",".join(spans([index + 1 for index in indexes]))


def _indexes(part: str, names: Sequence[str]) -> Sequence[int]:
    """Digits are a place if the table has such a place, and else a name such as 2024."""
    span = _SPAN.fullmatch(part)
    if span:
        first = int(span[1])
        last = int(span[3] or len(names)) if span[2] else first
        if 1 <= first <= last <= len(names):
            return range(first - 1, last)
    found = [index for index, name in enumerate(names) if name == part]
    found = found or [index for index, name in enumerate(names) if name.casefold() == part.casefold()]
    if len(found) == 1:
        return found
    for name, places in () if found else vectors_in(names).items():
        if name.casefold() == part.casefold():
            return places
    if found:
        raise InputError(f"--columns: {len(found)} columns are called '{shown(part)}'; choose by number")
    if span:
        raise InputError(
            f"--columns {part} does not fit the {counted(len(names), 'column')}, which count up from 1"
        )
    known = f"the columns are {listed(list(filter(None, names)), 20)}" if any(names) else "there is no header"
    raise InputError(f"--columns: no column is called '{shown(part)}'; {known}")
