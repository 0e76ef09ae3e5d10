"""The long table that GIS tools export: a row for each origin and destination, with their distance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from distbb.files.columns import names
from distbb.files.columns.selection import chosen_columns
from distbb.files.columns.weights import WEIGHTS
from distbb.files.distances.cells import is_spare, is_text
from distbb.files.distances.matrix import label_columns
from distbb.files.distances.pair_matrix import coded
from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks, counted
from distbb.files.table.table import Table

_ORIGIN = r"(orig|origin|from|source|src|input|in|start|o\b)( ?(f?id|name|node|zone|no))?"
_DESTINATION = r"(dest|destination|dst|to|target|near|end|d\b)( ?(f?id|name|node|zone|no))?"
_SITE = r"(site|facility|store|depot|candidate|warehouse|cent(er|re)|station|supply|hub|plant)s?( .*)?"
_POINT = r"(point|demand|customer|client|tract|incident|household)s?( .*)?"
_DISTANCE = (  # the likelier first
    r"total (?!turns).*",
    r"(.* )?(distance|dist|distanz|entfernung)( .*)?",
    r"(.* )?(cost|length|time|duration|minutes|seconds|km|met(er|re)s|miles|weight|value)( .*)?",
)


class PairColumns(NamedTuple):
    point: int
    site: int
    distance: int


def pair_columns(table: Table, options: ReadOptions, remarks: Remarks) -> PairColumns | None:
    """None if the table is a matrix. --columns lists three columns of pairs, or gives a range of sites."""
    if options.columns is None:
        found = _found(table, remarks)
        return found and _directed(table, found, remarks)
    chosen = chosen_columns(options.columns, [table.name(index) for index in range(len(table.columns))])
    if len(chosen) != 3 or options.columns.count(",") != 2:
        return None
    is_matrix = set(label_columns(table)) - set(chosen) and not _found(table, Remarks())
    return None if is_matrix and not _repeats(table, chosen[:2]) else PairColumns(*chosen)


def _found(table: Table, remarks: Remarks) -> PairColumns | None:
    filled = [index for index in range(min(len(table.columns), 31)) if not is_spare(table, index)]
    width = len(filled)
    if not 3 <= width <= 30:
        return None
    origins, destinations = names.named(table, _ORIGIN), names.named(table, _DESTINATION)
    texts = [index for index in filled if is_text(table, index)]
    weights = [index for index, why in table.declared.items() if why == WEIGHTS]
    called = [index for pattern in _DISTANCE for index in names.named(table, pattern) if index not in texts]
    called = [index for index in called if index not in weights]
    likely = [*origins[:1], *destinations[:1], *texts]
    likely += names.named(table, _SITE, _POINT) + names.named(table, names.KEY)
    keys = [index for index in dict.fromkeys(likely + filled * (width == 3)) if index not in called][:2]
    others = [index for index in filled if index not in (*keys, *texts, *table.declared)]
    distances = list(dict.fromkeys(called)) or others
    if len(keys) < 2 or not distances or (len(distances) > 1 and not called and not destinations):
        return None
    keys.sort(key=lambda index: (index not in origins, index in destinations, index))
    is_named = (origins and destinations) or (names.named(table, _SITE) and names.named(table, _POINT))
    if not (is_named and len(distances) == 1 and (called or origins)) and not _repeats(table, keys):
        return None
    found = PairColumns(keys[0], keys[1], distances[0])
    if not called and not (origins and destinations) and not set(keys) <= set(texts):
        (first, points), (second, sites) = (coded(table, key) for key in keys)
        listed_pairs = len(np.unique(first * len(sites) + second))
        if width > 3 or listed_pairs < table.length or 2 * listed_pairs <= len(points) * len(sites):
            return None
        if listed_pairs < len(points) * len(sites):
            remarks.warn(
                f"the rows were read as pairs with their distance; add {_flag(found)} if that is right, or "
                "else --columns 1-3 for a matrix of three sites"
            )
    if len(distances) > 1:
        remarks.warn(
            f"{table.called(distances[:1])} was taken for the distance; add {_flag(found)} if that is right, "
            f"or {_flag(found._replace(distance=distances[1]))} for {table.called(distances[1:2])}"
        )
    return found


def _flag(columns: PairColumns) -> str:
    return "--columns " + ",".join(str(index + 1) for index in columns)


def _repeats(table: Table, keys: Sequence[int]) -> bool:
    """Whether both columns say their names several times, as they must in a table of all pairs."""
    counts = [len(set(table.columns[key].texts())) for key in keys]
    return max(counts) < table.length or (min(counts) == 1 < table.length and is_text(table, keys[1]))


def _directed(table: Table, found: PairColumns, remarks: Remarks) -> PairColumns:
    """Origins are points and destinations are sites, unless the names or the cells say otherwise."""
    turned = PairColumns(found.site, found.point, found.distance)
    said = [_says_site(table, key) for key in found[:2]]
    if said[0] != said[1]:
        return turned if said[0] > said[1] else found
    origins, destinations = (len(set(table.columns[key].texts())) for key in found[:2])
    if origins < destinations:
        remarks.warn(
            f"{table.called([found.point])} was read as {counted(origins, 'point')} for "
            f"{counted(destinations, 'site')}; add {_flag(turned)} if it holds the sites, "
            f"or else {_flag(found)}"
        )
    return found


def _says_site(table: Table, index: int) -> int:
    """1 for sites, -1 for points and 0 for no sign, by the column's name or else by cells such as Store_1."""
    for texts in ([table.name(index)], table.sample(index) or [""]):
        for sign, pattern in ((1, _SITE), (-1, _POINT)):
            if all(names.is_called(text, pattern) for text in texts):
                return sign
    return 0
