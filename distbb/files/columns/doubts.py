"""Columns that are used as coordinates, but look like something else. They stay in use, with a warning."""

from collections.abc import Mapping

import numpy as np

from distbb.files.columns import names
from distbb.files.columns.roles import is_even
from distbb.files.columns.selection import columns_flag
from distbb.files.remarks import Remarks
from distbb.files.table.table import Table
from distbb.model.arrays import Floats

_SAMPLE_ROWS = 2000
_MOST_CLASSES = 32
_WIDEST = 64  # in a wider table, only the values near either end are looked at


def warn_of_doubts(table: Table, numeric: Mapping[int, Floats], remarks: Remarks) -> None:
    """One warning for them all, so that one --columns settles it."""
    doubts = doubtful_columns(table, numeric)
    kinds = {kind: [index for index in doubts if doubts[index] == kind] for kind in doubts.values()}
    if told := [f"{table.called(indexes)} may hold {kind}" for kind, indexes in kinds.items()]:
        rest = columns_flag([index for index in numeric if index not in doubts])
        verb, them = ("is", "it") if len(doubts) == 1 else ("are", "them")
        remarks.warn(f"{' and '.join(told)}, but {verb} used; to leave {them} out, add {rest}")


def doubtful_columns(table: Table, numeric: Mapping[int, Floats]) -> dict[int, str]:
    """By index, what each looks like. Empty if that would leave no column."""
    used = list(numeric)
    if len(used) > _WIDEST:
        used = used[: _WIDEST // 2] + used[-_WIDEST // 2 :]
    rows = np.arange(table.length)
    if table.length > _SAMPLE_ROWS:  # at random, since a steady step may keep time with the classes
        rows = np.arange(_SAMPLE_ROWS) * 2_654_435_761 % table.length
    samples = {index: numeric[index][rows] for index in used}
    whole = [index for index in used if _is_whole(samples[index])]
    axes = names.named_axes(table, numeric)
    if axes:
        doubts = {index: "other data" for index in numeric if index not in axes}
        further = set(axes) - set(names.named(table, names.X, names.Y, names.Z, among=axes))
        doubts |= {index: "a key" for index in _counting(table, numeric, whole) if index in further}
    else:
        doubts = _colours(table, samples, whole) | _classes(table, samples, whole)
        doubts |= dict.fromkeys(_keys(table, numeric, samples, whole), "a key")
        for index in names.named(table, names.X, names.Z, among=list(doubts)):  # a lone y is often the class
            del doubts[index]
    for kind, pattern in {"a date": names.DATE, "a class": names.CLASS, "a key or code": names.KEY}.items():
        called = names.named(table, pattern, among=numeric.keys() - set(axes))
        doubts |= {index: kind for index in called if _is_whole(numeric[index][rows])}
    doubts |= dict.fromkeys(
        names.named(table, "class|label|cluster|target|category|group", among=numeric), "a class"
    )
    return dict(sorted(doubts.items())) if len(doubts) < len(numeric) else {}


def _is_whole(values: Floats) -> bool:
    return bool((values == np.round(values)).all())


def _classes(table: Table, samples: Mapping[int, Floats], whole: list[int]) -> dict[int, str]:
    """A few small whole numbers, each many times, among columns that are not like that."""
    if not whole:
        return {}
    if any(why == "nominal" for why in table.declared.values()) or _ends_in_labels(table, samples):
        return {}  # the table has its class elsewhere
    distinct = {index: len(np.unique(values)) for index, values in samples.items()}
    few = [
        index
        for index in whole
        if 2 <= distinct[index] <= min(_MOST_CLASSES, len(samples[index]) / 3)
        and np.ptp(samples[index]) <= 2 * distinct[index]
        and -1 <= samples[index].min() <= 10
    ]
    most = max((distinct[index] for index in few), default=0)
    varied = [index for index in samples if index not in few and distinct[index] > 2 * most]
    return dict.fromkeys(few, "a class") if len(few) <= 2 and len(varied) >= 2 * len(few) else {}


def _ends_in_labels(table: Table, samples: Mapping[int, Floats]) -> bool:
    last = len(table.columns) - 1
    if table.names is not None or last in samples or table.columns[last].kind != "text":
        return False
    cells = [table.columns[last].cell(row) for row in range(0, table.length, table.length // 100 + 1)]
    return all(cells) and 3 * len(set(cells)) <= len(cells)


def _colours(table: Table, samples: Mapping[int, Floats], whole: list[int]) -> dict[int, str]:
    """A scanner's x y z, and then bytes."""
    rest = [index for index in whole if samples[index].min() >= 0 and samples[index].max() <= 255]
    is_scan = table.names is None and 6 <= len(samples) <= 10 and not {0, 1, 2} & set(whole)
    is_scan = is_scan and len(rest) >= 3 and max(samples[index].max() for index in rest) > _MOST_CLASSES
    return {index: "colours" for index in samples if index > 2} if is_scan else {}


def _keys(
    table: Table, numeric: Mapping[int, Floats], samples: Mapping[int, Floats], whole: list[int]
) -> list[int]:
    first = next(iter(numeric))
    counting = _counting(table, numeric, whole)
    suspects = [index for index in samples if index in whole or samples[index].min() >= 10_000]
    padded = [index for index in suspects if _is_zero_padded(table, index, index in whole)]
    digits = {index: _common_digits(samples[index]) for index in whole}
    long = [index for index in whole if digits[index] >= (5 if index == first else 7)]
    # Whole metres on a map are long too, but they come in pairs.
    is_paired = sum(np.abs(values).max() >= 10_000 for values in samples.values()) > 1
    long = [index for index in long if digits[index] >= 9 or (not is_paired and len(samples) > 2)]
    rising = whole == [first] and table.length >= 10 and (np.diff(numeric[first]) > 0).all()
    if len(samples) == 2:  # y against x
        counting, rising = [], False
    return [*counting, *long, *[first] * bool(rising), *(padded if 2 * len(padded) < len(samples) else ())]


def _counting(table: Table, numeric: Mapping[int, Floats], whole: list[int]) -> list[int]:
    """The columns that go up by one with each row, unless the points lie on a line."""
    spanning = [index for index in whole if numeric[index][-1] - numeric[index][0] == table.length - 1 >= 3]
    counting = [index for index in spanning if (np.diff(numeric[index]) == 1).all()]
    return [] if counting and all(map(is_even, numeric.values())) else counting


def _is_zero_padded(table: Table, index: int, is_whole: bool) -> bool:
    column = table.columns[index]
    pattern = "^ *0[0-9]+ *$" if is_whole else "^ *0[0-9]{5}"
    return column.kind == "text" and bool(column.head(200).matches(pattern).any())


def _common_digits(values: Floats) -> int:
    """The fewest digits, if the numbers are positive and about equally long. Else 0."""
    fewest, most = len(f"{values.min():.0f}"), len(f"{values.max():.0f}")
    return fewest if values.min() > 0 and most - fewest <= 1 and most < 20 else 0
