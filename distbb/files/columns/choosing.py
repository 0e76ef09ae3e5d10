"""Which columns are the coordinates, when --columns does not say."""

import re
from collections.abc import Iterable, Mapping

from distbb.files.columns import locations, names, roles
from distbb.files.columns.doubts import doubtful_columns
from distbb.files.columns.numbers import numbers_of
from distbb.files.columns.selection import columns_flag
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, shown
from distbb.files.table import spelling
from distbb.files.table.column import Column
from distbb.files.table.table import Table
from distbb.model.arrays import Floats
from distbb.model.errors import InputError

# With this share of numbers among its values, a column is numeric and its words are faults.
_NUMERIC_SHARE = 1 / 3


def default_columns(table: Table, options: ReadOptions, remarks: Remarks) -> dict[int, Floats | None]:
    """By index, the numbers of each, or None for one of points or angles, which is still to be read."""
    skipped = dict(table.declared)
    plain = {index: column.numbers() for index, column in enumerate(table.columns) if index not in skipped}
    others = [index for index, values in plain.items() if values is None]
    points = {index: found for index in others if (found := locations.point_column(table, index, options))}
    angles = locations.angle_columns(table, [index for index in others if index not in points])
    doubts = Remarks()
    has_axes = bool(others and names.named_axes(table, plain.keys() - others))
    for index in (index for index in others if index not in angles):
        # Beside x and y, only a further axis would be missed.
        matters = not has_axes or names.is_called(table.name(index), names.FURTHER_AXIS)
        if (
            reason := "points"
            if index in points
            else _why_not_numeric(table, index, doubts if matters else Remarks())
        ):
            skipped[index] = reason
            del plain[index]

    chosen: dict[int, Floats | None]
    if place := _location(table, list(plain), points, angles):
        chosen = dict.fromkeys(place)
        skipped = dict.fromkeys(plain, "not the location") | skipped
        skipped = {index: why for index, why in skipped.items() if index not in place}
        _warn_of_a_guess(table, place, list(plain), points, remarks)
    else:
        numeric = numbers_of(table, {at: plain[at] for at in plain if at not in angles}, options, remarks)
        ids = roles.id_columns(table, numeric, has_others=bool(angles))
        skipped |= dict.fromkeys(ids, "IDs")
        chosen = {index: numeric.get(index) for index in plain if index not in ids}
        remarks.warnings += doubts.warnings
        _warn_of_pairs(table, [index for index in others if index in chosen], options, remarks)

    reasons = {why: sorted(index for index in skipped if skipped[index] == why) for why in skipped.values()}
    told = [f"{table.called(indexes)}: {why}" for why, indexes in reasons.items()]
    if not chosen:
        raise InputError(f"no column holds numbers ({'; '.join(told)}){_advice(table, doubts)}")
    remarks.notes[:0] = [f"skipped {line}" for line in told]
    _warn_of_skipped_places(table, skipped, list(chosen), remarks)
    return chosen


def warn_of_doubts(table: Table, numeric: Mapping[int, Floats], remarks: Remarks) -> None:
    """One warning for them all, so that one --columns settles it."""
    doubts = doubtful_columns(table, numeric)
    kinds = {kind: [index for index in doubts if doubts[index] == kind] for kind in doubts.values()}
    if told := [f"{table.called(indexes)} may hold {kind}" for kind, indexes in kinds.items()]:
        rest = columns_flag([index for index in numeric if index not in doubts])
        verb, them = ("is", "it") if len(doubts) == 1 else ("are", "them")
        remarks.warn(f"{' and '.join(told)}, but {verb} used; to leave {them} out, add {rest}")


def _location(
    table: Table, numeric: list[int], points: Mapping[int, locations.PointColumn], angles: Mapping[int, str]
) -> list[int]:
    """The columns that give the location as text, so that the numbers beside them are something else."""
    if names.named_axes(table, [index for index in numeric if index not in angles]):
        return []
    if sorted(angles.values()) == ["latitude", "longitude"]:
        return sorted(angles)
    keys = names.named(table, names.KEY, among=numeric)
    likely = [
        index
        for index in points
        if points[index].is_sure or len(numeric) - len(keys) <= points[index].is_measured
    ]
    return sorted(likely, key=lambda index: (not points[index].notation.is_sure, not points[index].is_sure))[
        :1
    ]


def _warn_of_a_guess(
    table: Table,
    place: list[int],
    numeric: list[int],
    points: Mapping[int, locations.PointColumn],
    remarks: Remarks,
) -> None:
    found = points.get(place[0])
    if found and numeric and not found.is_sure:
        remarks.warn(
            f"{table.called(place)} was read as the location, and the numbers beside it are not used; "
            f"add {columns_flag(place)} if that is right, or else {columns_flag(numeric)}"
        )


def _warn_of_skipped_places(
    table: Table, skipped: Mapping[int, str], used: list[int], remarks: Remarks
) -> None:
    if names.named_axes(table, used):
        return
    for index, why in sorted(skipped.items()):
        is_told = any(warning.startswith(table.called([index]) + " ") for warning in remarks.warnings)
        if why == "points":
            remarks.warn(
                f"{table.called([index])} looks like a location, but is not used; "
                f"add {columns_flag([index])} to use it, or {columns_flag(used)} to go without"
            )
        elif not is_told and (what := locations.unreadable_location(table, index)):
            remarks.warn(
                f"{table.called([index])} holds {what}, which cannot be read as points; "
                f"add {columns_flag(used)} if the coordinates are those that are used"
            )


def _warn_of_pairs(table: Table, used: Iterable[int], options: ReadOptions, remarks: Remarks) -> None:
    for index in used if options.decimal is None else ():
        if locations.may_be_pairs(table, index):
            remarks.warn(
                f"{table.place(0, index)}: '{shown(table.columns[index].cell(0))}' was read as one number; "
                "add --decimal point if it is a pair, or else --decimal comma"
            )


def _why_not_numeric(table: Table, index: int, remarks: Remarks) -> str | None:
    column, called = table.columns[index], table.called([index])
    if column.kind != "text":
        return shown(column.kind)
    if _all(column, spelling.MISSING):
        if any(place == index for _, place in table.faults):
            return None
        if column.has("#"):
            remarks.warn(f"{called} holds only a spreadsheet's errors, and is not used; correct them")
        return "empty"
    if not any(map(column.has, "0123456789")):
        return "text"
    numbers = column.matches(spelling.WITH_SYMBOL)
    if numbers.any():
        if numbers.all() or numbers.sum() >= _NUMERIC_SHARE * (~column.matches(spelling.MISSING)).sum():
            return None
        where = table.place(int(numbers.argmax()), index)
        remarks.warn(f"{where} holds a number, but the column is mostly text and is not used")
    elif _all(column, f"{spelling.WITH_UNIT}|{spelling.MISSING}"):
        remarks.warn(f"{called} seems to hold numbers with units, and is not used; remove the units")
    elif (cells := table.sample(index)) and all(re.match(spelling.AMID_MARKS, cell) for cell in cells):
        example = shown(cells[0])
        remarks.warn(f"{called} seems to hold numbers, as in '{example}', and is not used; remove the rest")
    return "text"


def _all(column: Column, pattern: str) -> bool:
    return all(part.matches(pattern).all() for part in (column.head(1), column.head(100), column))


def _advice(table: Table, doubts: Remarks) -> str:
    """Only what would give numbers."""
    if declared := [index for index in table.declared if table.columns[index].numbers() is not None]:
        return f"; add {columns_flag(declared)} if those are coordinates"
    for mark in re.findall(r"[^\w\s.\"'+-]", table.columns[0].cell(0)) if len(table.columns) == 1 else ():
        if (
            mark.isascii()
            and sum(map(bool, map(spelling.is_number, table.columns[0].cell(0).split(mark)))) > 1
        ):
            return f"; add --delimiter '{mark}' if that parts the cells"
    for index in range(len(table.columns)):
        if what := locations.unreadable_location(table, index):
            return f"; {table.called([index])} holds {what}, which cannot be read as points"
    return "".join(f"; {doubt}" for doubt in doubts.warnings[:1])
