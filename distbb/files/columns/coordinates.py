"""A table's coordinates, with every one of them a finite number."""

from collections.abc import Iterable, Mapping
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distbb.files.columns import globe, locations, roles
from distbb.files.columns.choosing import default_columns
from distbb.files.columns.doubts import doubtful_columns, warn_of_doubts
from distbb.files.columns.names import LATITUDE, LONGITUDE, is_called, named, named_axes
from distbb.files.columns.numbers import fault_in, header_advice, numbers_of
from distbb.files.columns.selection import chosen_columns, columns_flag
from distbb.files.dataset import Dataset, default_name
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, numbered
from distbb.files.table.table import Table, row_number
from distbb.model.arrays import Floats
from distbb.model.errors import InputError


class _Block(NamedTuple):
    """The coordinates that one column gives."""

    values: Floats  # a row for each
    names: list[str]
    is_angle: bool = False  # whether its cells say that they are latitudes or longitudes


def to_dataset(table: Table, options: ReadOptions, remarks: Remarks) -> Dataset:
    if not table.length:
        raise InputError("there are no rows")
    is_globe = options.metric == globe.GREAT_CIRCLE
    if options.columns is not None:
        asked = chosen_columns(options.columns, [table.name(index) for index in range(len(table.columns))])
    else:
        asked = globe.named_pair(table) if is_globe else []
    chosen = _read(table, asked, options, remarks) if asked else default_columns(table, options, remarks)
    numeric = {index: values for index, values in chosen.items() if values is not None}
    if roles.ends_in_totals(table, chosen, remarks):
        table, numeric = table.head(table.length - 1), {index: each[:-1] for index, each in numeric.items()}

    blocks = {
        index: _Block(numeric[index][None], [table.name(index) or default_name(index)])
        if index in numeric
        else _places(table, index, chosen.keys() - numeric.keys(), options)
        for index in chosen
    }
    _refuse_faults(table, {index: block.values for index, block in blocks.items()}, options)
    roles.warn_of_hemispheres(table, numeric, remarks)
    if not asked:
        warn_of_doubts(table, {index: block.values[0] for index, block in blocks.items()}, remarks)
    if options.metric is None and not asked and len(numeric) == len(blocks):
        roles.warn_of_distances(table, list(numeric.values()), remarks)
    if options.metric is None:
        roles.warn_of_globe(table, list(chosen), [at for at in blocks if blocks[at].is_angle], remarks)
    firsts = accumulate((len(block.names) for block in blocks.values()), initial=0)
    is_text = {index for index in numeric if table.columns[index].kind == "text" and table.original is None}
    dataset = Dataset(
        points=np.ascontiguousarray(np.concatenate([block.values for block in blocks.values()]).T),
        names=tuple(name for block in blocks.values() for name in block.names),
        notes=(f"using {table.called(list(chosen))}", *remarks.notes),
        warnings=tuple(remarks.warnings),
        rows=table,
        columns=tuple(chosen),
        parsed={index: first for index, first in zip(blocks, firsts, strict=False) if index in is_text},
    )
    return globe.on_globe(dataset, list(chosen), bool(asked), table.locate) if is_globe else dataset


def array_to_dataset(array: NDArray[Any], options: ReadOptions, remarks: Remarks) -> Dataset:
    columns = options.columns
    used = chosen_columns(columns, [""] * array.shape[1]) if columns is not None else range(array.shape[1])
    points = np.ascontiguousarray(array if columns is None else array[:, used], dtype=np.float64)
    if not np.isfinite(points).all():
        row, place = np.argwhere(~np.isfinite(points))[0]
        raise InputError(
            f"row {row + 1}, column {used[place] + 1}: {points[row, place]} is not a finite number"
        )
    dataset = Dataset(
        points=points,
        names=tuple(map(default_name, used)),
        notes=(f"using {numbered('column', [index + 1 for index in used])}",),
        warnings=tuple(remarks.warnings),
        rows=None if columns is None else array,
    )
    is_globe = options.metric == globe.GREAT_CIRCLE
    return globe.on_globe(dataset, used, True, row_number) if is_globe else dataset


def _places(table: Table, index: int, textual: Iterable[int], options: ReadOptions) -> _Block:
    if found := locations.point_column(table, index, options):
        values = locations.read_point_column(table, index, found).T
        return _Block(values, locations.axis_names(table.name(index), found), "latitude" in found.first.axes)
    axis = locations.angle_columns(table, textual)[index]
    values = locations.read_angle_column(table, index, axis)[None]
    name = table.name(index)
    if axis and not is_called(name, LATITUDE, LONGITUDE):
        name = f"{name} {axis}".strip()
    return _Block(values, [name or default_name(index)], bool(axis))


def _read(
    table: Table, chosen: list[int], options: ReadOptions, remarks: Remarks
) -> dict[int, Floats | None]:
    plain = {index: table.columns[index].numbers() for index in chosen}
    others = [index for index in chosen if plain[index] is None]
    places = [index for index in others if locations.point_column(table, index, options)]
    places += locations.angle_columns(table, [index for index in others if index not in places])
    numeric = numbers_of(table, {at: plain[at] for at in chosen if at not in places}, options, remarks)
    return {index: numeric.get(index) for index in chosen}


def _refuse_faults(table: Table, blocks: Mapping[int, Floats], options: ReadOptions) -> None:
    faulty = {
        index: ~np.isfinite(block).all(axis=0)
        for index, block in blocks.items()
        if not np.isfinite(block).all()
    }
    if not faulty:
        return
    row, index = min((int(flags.argmax()), index) for index, flags in faulty.items())
    count = sum(int(flags.sum()) for flags in faulty.values())
    message = fault_in(table, row, index)
    if count > 1:
        message += f" (the first of {count} such cells)"
    sound = [index for index in blocks if index not in faulty]
    if options.header is None and (advice := header_advice(table, row, index)):
        message += f"; {advice}"
    elif options.metric == globe.GREAT_CIRCLE:
        pair = globe.likely_pair({at: block[0] for at, block in blocks.items()})
        if len(blocks) > 2:  # no column can be left out of two
            message += f"; {'correct it, and ' * (index in pair)}{globe.choosing_advice(pair)}"
    elif sound and not named(table, LATITUDE, LONGITUDE, among=faulty):
        doubtful = doubtful_columns(table, {at: blocks[at][0] for at in sound}) if not options.columns else {}
        kept = named_axes(table, sound) or [at for at in sound if at not in doubtful]
        which = "the column" if len(kept) + 1 == len(blocks) else "such columns"
        message += f"; correct it, or leave {which} out with {columns_flag(kept)}"
    raise InputError(message)
