"""The long table that GIS tools export: a row for each origin and destination, with their distance."""

import re
from collections.abc import Sequence
from itertools import islice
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
from distbb.geometries.precomputed.keys import WIDEST_PAIRS, PairKeys, pair_keys, sampled_rows
from distbb.model.column_names import DESTINATION, ORIGIN
from distbb.model.errors import InputError

_SITE = r"(site|facility|store|depot|candidate|warehouse|cent(er|re)|station|supply|hub|plant)s?( .*)?"
_POINT = r"(point|demand|customer|client|tract|incident|household)s?( .*)?"
_DISTANCE = (  # the likelier first
    r"total (?!turns).*",
    r"(.* )?(distance|dist|distanz|entfernung)( .*)?",
    r"(.* )?(cost|length|time|duration|minutes|seconds|km|met(er|re)s|miles|weight|value)( .*)?",
)
_MOST_CANDIDATES = 10  # columns whose cells are compared
_is_whole = re.compile(
    r"-?[0-9]+(\.0*)?|[0-9]\.[0-9]*0{6}e\+[0-9]+"
).fullmatch  # also as numpy.savetxt writes


class PairColumns(NamedTuple):
    point: int
    site: int
    distance: int


def pair_columns(table: Table, options: ReadOptions, remarks: Remarks) -> PairColumns | None:
    """None if the table is a matrix. --columns lists three columns of pairs, or gives a range of sites."""
    is_stated = options.layout == "pairs"
    if options.columns is None:
        found = _found(table, is_stated, remarks)
        if is_stated and not found:
            raise InputError("pairs need three columns: a point, a site, and a number for their distance")
        return found if options.both_ways or not found else _directed(table, found, remarks)
    chosen = chosen_columns(options.columns, [table.name(index) for index in range(len(table.columns))])
    if is_stated:
        if len(chosen) != 3:
            raise InputError(f"for pairs, --columns must name three: POINT,SITE,DISTANCE, not {len(chosen)}")
        return PairColumns(*chosen)
    if len(chosen) != 3 or options.columns.count(",") != 2:
        return None
    is_matrix = set(label_columns(table)) - set(chosen) and not _found(table, False, Remarks())
    return None if is_matrix and not _repeats(table, chosen[:2]) else PairColumns(*chosen)


def _found(table: Table, is_stated: bool, remarks: Remarks) -> PairColumns | None:
    """By the names of the columns, or else by how their cells repeat. If `is_stated`, the likeliest."""
    looked_at = len(table.columns) if is_stated else min(len(table.columns), WIDEST_PAIRS + 1)
    weights = [index for index, why in table.declared.items() if why == WEIGHTS]
    filled = [index for index in range(looked_at) if not is_spare(table, index)]
    if len(filled) < 3 or (len(filled) > WIDEST_PAIRS and not is_stated):
        return None
    filled = [index for index in filled if index not in weights]
    origins, destinations = names.named(table, ORIGIN), names.named(table, DESTINATION)
    texts = [index for index in filled if is_text(table, index)]
    numeric = [
        index for index in filled if index not in (*texts, *table.declared) and not _is_index(table, index)
    ]
    called = [index for pattern in _DISTANCE for index in names.named(table, pattern, among=numeric)]
    roles = names.named(table, _SITE, among=filled), names.named(table, _POINT, among=filled)
    likely = [*origins[:1], *destinations[:1], *texts, *sorted(roles[0] + roles[1])]
    likely += names.named(table, names.KEY, among=filled)
    candidates = [index for index in dict.fromkeys(likely + filled) if index not in called]
    has_ends = bool(origins and destinations)
    repeating = None if has_ends else _repeating(table, candidates, likely)
    if repeating:
        keys = list(repeating[:2])
    else:
        is_any = is_stated or len(filled) == 3
        keys = [index for index in candidates if index in likely or (is_any and not _is_index(table, index))][
            :2
        ]
    distances = list(dict.fromkeys(called)) or [index for index in numeric if index not in keys]
    if len(keys) < 2 or not distances:
        return None
    keys.sort(key=lambda index: (index not in origins, index in destinations, index))
    found = PairColumns(keys[0], keys[1], distances[0])
    if is_stated or (repeating and (called or repeating.is_complete or set(keys) & set(texts))):
        is_sure = True
    elif repeating and repeating.is_grouped:
        is_sure = False
    else:
        is_named = (has_ends or all(roles)) and len(distances) == 1 and (called or origins)
        if (distances[1:] and not called and not destinations) or not (is_named or _repeats(table, keys)):
            return None
        is_sure = bool(called or has_ends or set(keys) <= set(texts))
        share = 0.0 if is_sure or len(filled) > 3 else _share_listed(table, keys)
        if not is_sure and share <= 0.5:
            return None
        is_sure |= share == 1
    if not is_sure:
        remarks.warn(
            f"the rows were read as pairs with their distance; add {_flag(found)} if that is right, "
            "or else --layout matrix"
        )
    if len(distances) > 1:
        remarks.warn(
            f"{table.called(distances[:1])} was taken for the distance; add {_flag(found)} if that is right, "
            f"or {_flag(found._replace(distance=distances[1]))} for {table.called(distances[1:2])}"
        )
    return found


def _is_index(table: Table, index: int) -> bool:
    """Whether it is the row numbers that R and pandas write first."""
    is_unnamed = index == 0 and table.names is not None and table.name(0) in ("", "Unnamed: 0")
    return is_unnamed and len(set(cells := table.sample(0))) == len(cells)


def _repeating(table: Table, candidates: Sequence[int], likely: Sequence[int]) -> PairKeys | None:
    """Among the `likely` keys, and the columns of whole numbers."""
    rows = sampled_rows(table.length).tolist()
    wholes = (index for index in candidates if index in likely or all(map(_is_whole, table.sample(index))))
    samples = {
        index: np.array([table.columns[index].cell(row).strip()[:100] for row in rows])
        for index in islice(wholes, _MOST_CANDIDATES)
    }
    return pair_keys({index: cells for index, cells in samples.items() if (cells != "").all()}, table.length)


def _share_listed(table: Table, keys: Sequence[int]) -> float:
    """Of all the pairs. 0 if one is listed twice."""
    (first, points), (second, sites) = (coded(table, key) for key in keys)
    is_distinct = len(np.unique(first * len(sites) + second)) == table.length
    return is_distinct * table.length / (len(points) * len(sites))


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
