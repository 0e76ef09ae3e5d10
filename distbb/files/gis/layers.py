"""Choosing among the layers of a file."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import pyarrow as pa

from distbb.files.gis.gdal import Layer
from distbb.files.remarks import listed, shown
from distbb.files.results.labelled_rows import unused
from distbb.files.source import Source
from distbb.model.errors import InputError

# The kinds of layer that may hold points, the likelier first.
_PREFERRED = (("Point", "MultiPoint", "Measured", "Unknown"), "GeometryCollection")


def chosen_layer(layers: Sequence[Layer], source: Source, prefers_first: bool = False) -> Layer:
    """The one that is asked for, or else the only one that has points, or else the only one."""
    if (asked := source.options.sheet) is not None:
        layers = [layers[index_called(asked, [layer.name for layer in layers])]]
    filled = [layer for layer in layers if layer.count]
    if not filled:
        raise InputError("there are no features")
    preferred = ([layer for layer in filled if layer.kind.startswith(kinds)] for kinds in _PREFERRED)
    usable = next(filter(None, preferred), filled)
    if len(usable) > 1 and not prefers_first:
        names = listed([layer.name for layer in usable])
        raise InputError(f"{len(usable)} layers may hold the points ({names}); choose one with --layer")
    if others := [layer.name for layer in filled if layer is not usable[0]]:
        source.remarks.note(f"using the layer {shown(usable[0].name)}, and not {listed(others)}; see --layer")
    return usable[0]


def merged(layers: Sequence[Layer]) -> Layer:
    """As one. A name that stands for fields of two types gets text."""
    tables = [layer.features for layer in layers if layer.count]
    fields = {(field.name, field.type) for table in tables for field in table.schema}
    types = Counter(name for name, _ in fields)
    alike = [
        table.cast(
            pa.schema(each.with_type(pa.string()) if types[each.name] > 1 else each for each in table.schema)
        )
        for table in tables
    ]
    table = alike[0] if len(alike) == 1 else pa.concat_tables(alike, promote_options="default")
    return replace(layers[0], count=len(table), table=table)


def with_column(layer: Layer, name: str, cells: pa.Array, is_first: bool = False) -> Layer:
    table = layer.features
    at = 0 if is_first else table.num_columns
    return replace(layer, table=table.add_column(at, unused(name, table.column_names), cells))


def without_blank_columns(layer: Layer, others: Collection[str] = ()) -> Layer:
    """GDAL gives every field that the format knows."""
    table = layer.features
    kept = [
        index
        for index, name in enumerate(table.column_names)
        if name == layer.geometry or (name not in others and table[index].null_count < len(table))
    ]
    return replace(layer, table=table.select(kept))


def index_called(asked: str, names: Sequence[str]) -> int:
    for spellings in (names, [name.lower() for name in names], [str(at + 1) for at in range(len(names))]):
        for spelling in (str(asked), str(asked).lower()):
            if spelling in spellings:
                return spellings.index(spelling)
    raise InputError(f"no layer is called '{shown(str(asked))}'; there are {listed(names, 20) or 'none'}")
