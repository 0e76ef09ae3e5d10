"""Which columns are the coordinates, when --columns does not say."""

from collections.abc import Iterable, Mapping

from distbb.files.columns import locations, names, roles
from distbb.files.columns.numbers import numbers_of
from distbb.files.columns.selection import columns_flag
from distbb.files.columns.skipped import advice_without_numbers, warn_of_skipped_places, why_not_numeric
from distbb.files.columns.vectors import vectors_in
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, shown
from distbb.files.table.table import Table
from distbb.model.arrays import Floats
from distbb.model.errors import InputError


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
        listener = doubts if matters else Remarks()
        reason = "points" if index in points else why_not_numeric(table, index, listener)
        if reason:
            skipped[index] = reason
            del plain[index]

    chosen: dict[int, Floats | None]
    if place := _location(table, list(plain), points, angles):
        chosen = dict.fromkeys(place)
        skipped = dict.fromkeys(plain, "not the location") | skipped
        skipped = {index: why for index, why in skipped.items() if index not in place}
        _warn_of_a_guess(table, place, list(plain), points, remarks)
    elif vector := _vector(table, plain, remarks):
        chosen = {**numbers_of(table, {at: plain[at] for at in vector}, options, remarks)}
        skipped |= {index: "not the vector" for index in plain if index not in chosen}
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
        raise InputError(
            f"no column holds numbers ({'; '.join(told)}){advice_without_numbers(table, doubts)}"
        )
    remarks.notes[:0] = [f"skipped {line}" for line in told]
    warn_of_skipped_places(table, skipped, list(chosen), remarks)
    return chosen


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
    likely.sort(key=lambda index: (not points[index].notation.is_sure, not points[index].is_sure))
    return likely[:1]


def _vector(table: Table, numeric: Mapping[int, Floats | None], remarks: Remarks) -> list[int]:
    """The columns of a vector, beside which numbers are something else. Tokens and tags are whole."""
    vectors = {
        name: places
        for name, places in vectors_in(table.names or ()).items()
        if len(places) > 1 and all(index in numeric for index in places)
    }
    if not vectors or names.named_axes(table, numeric.keys() - set().union(*vectors.values())):
        return []
    measured = [name for name, places in vectors.items() if any(_has_fractions(numeric[at]) for at in places)]
    name, *rivals = measured or vectors
    others = sorted(numeric.keys() - set().union(*vectors.values()))
    is_sure = names.is_called(name, names.LOCATION) or (measured and len(vectors[name]) > len(others))
    if other := vectors[rivals[0]] if rivals else [] if is_sure else others:
        remarks.warn(
            f"the vector '{shown(name)}' was read as the point, without {table.called(other)}; "
            f"add {columns_flag(vectors[name])} if that is right, or else {columns_flag(other)}"
        )
    return vectors[name]


def _has_fractions(values: Floats | None) -> bool:
    return values is None or bool((values != values.round()).any())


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


def _warn_of_pairs(table: Table, used: Iterable[int], options: ReadOptions, remarks: Remarks) -> None:
    for index in used if options.decimal is None else ():
        if locations.may_be_pairs(table, index):
            remarks.warn(
                f"{table.place(0, index)}: '{shown(table.columns[index].cell(0))}' was read as one number; "
                "add --decimal point if it is a pair, or else --decimal comma"
            )
