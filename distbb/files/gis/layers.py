"""Choosing among the layers of a file."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import pyarrow as pa

from distbb.api.geodata import NO_POINTS
from distbb.files.gis.gdal import Layer
from distbb.files.remarks import listed, shown
from distbb.files.source import Source
from distbb.model.errors import InputError


def chosen_layer(layers: Sequence[Layer], source: Source, prefers_first: bool = False) -> Layer:
    """The one that is asked for, or else the only one that has points."""
    asked = source.options.sheet
    filled = [layer for layer in (layers if asked is None else [_called(asked, layers)]) if layer.count]
    if not filled:
        raise InputError("there are no features")
    usable = [layer for layer in filled if layer.table is not None]
    if not usable:
        raise InputError(f"its features are of the kind {filled[0].kind}; {NO_POINTS}")
    if len(usable) > 1 and not prefers_first:
        names = listed([layer.name for layer in usable])
        raise InputError(f"{len(usable)} layers may hold the points ({names}); choose one with --layer")
    if others := [layer.name for layer in filled if layer is not usable[0]]:
        source.remarks.note(f"using the layer {shown(usable[0].name)}, and not {listed(others)}; see --layer")
    return usable[0]


def merged(layers: Sequence[Layer]) -> list[Layer]:
    """As one, with a column for the folder that each feature is in."""
    filled = [layer for layer in layers if layer.count]
    if len(filled) < 2 or any(layer.table is None for layer in filled):
        return filled
    tables = [
        layer.table.append_column("folder", pa.repeat(layer.name, layer.count))
        for layer in filled
        if layer.table is not None
    ]
    try:
        table = pa.concat_tables(tables, promote_options="permissive")
    except pa.ArrowException:  # one name for fields of two types
        return filled
    return [replace(filled[0], count=len(table), table=table)]


def without_blank_columns(layer: Layer, others: Collection[str] = ()) -> Layer:
    """GDAL gives every field that the format knows."""
    table: pa.Table = layer.table
    kept = [
        index
        for index, name in enumerate(table.column_names)
        if name == layer.geometry or (name not in others and table[index].null_count < len(table))
    ]
    return replace(layer, table=table.select(kept))


def _called(asked: str, layers: Sequence[Layer]) -> Layer:
    names = [layer.name for layer in layers]
    for spellings in (names, [name.lower() for name in names], [str(at + 1) for at in range(len(names))]):
        for spelling in (str(asked), str(asked).lower()):
            if spelling in spellings:
                return layers[spellings.index(spelling)]
    raise InputError(f"no layer is called '{shown(str(asked))}'; there are {listed(names, 20) or 'none'}")
