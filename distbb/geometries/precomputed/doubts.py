"""The one check of a finished matrix, from a file or from the caller: is it perhaps something else?"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from distbb.geometries.precomputed import keys
from distbb.model.arrays import Floats
from distbb.model.column_names import DESTINATION, ORIGIN, is_called, spans

Settings = Mapping[str, object]  # options of reading, by name

_MANY = 6  # points for one site, or sites for one point
_ROUNDING = 1e-4  # of single precision after a long sum: as a share of the longest distance, and at most
_KEY = r"(.* )?(id|fid)|objectid|index|unnamed 0"
_STATISTIC = r"mean|average|avg|median|std|std ?dev|sd|min|max|minimum|maximum|sum|count"
_ATTRIBUTE = r"lat|latitude|lon|lng|longitude|pop|population|demand|weight"
_MATRIX: Settings = {"layout": "matrix"}


class Doubt(NamedTuple):
    """`if_so` and `otherwise` each end it. A grave one is all but certain, so that a search would be vain."""

    text: str
    if_so: Settings
    otherwise: Settings
    is_grave: bool = False

    def worded(self, verb: str, spell: Callable[[Settings], str]) -> str:
        if not self.if_so:
            return f"{self.text}; if they are sites after all, {verb} {spell(self.otherwise)}"
        return f"{self.text}; if so, {verb} {spell(self.if_so)}, or else {spell(self.otherwise)}"


def rounding_in(values: Floats) -> float:
    """How far from 0 a distance of 0 may have been computed, as 1 - cos is."""
    return _ROUNDING * min(1.0, float(values.max(where=np.isfinite(values), initial=0.0)))


def places_among(distances: int) -> int | None:
    """The number of places that have so many pairs."""
    places = math.isqrt(2 * distances) + 1
    return places if math.comb(places, 2) == distances else None


def doubts_about(
    matrix: Floats, names: Sequence[str] | None, columns: Sequence[int], stated: Settings
) -> list[Doubt]:
    """`names` are those of the sites, and `columns` say where each stood in the user's table, from 0.

    What is `stated` is not doubted.
    """
    if "layout" not in stated and (doubt := next(_of_layout(matrix, names, "columns" in stated), None)):
        return [doubt]
    doubts = [] if "columns" in stated else [*_of_columns(matrix, names, columns, "layout" in stated)]
    if "header" not in stated and names is None and keys.begins_with_names(matrix.T):
        text = "the first row was read as distances, but may name the sites"
        doubts.append(Doubt(text, {"header": True}, {"header": False}))
    return doubts


def _of_layout(matrix: Floats, names: Sequence[str] | None, is_chosen: bool) -> Iterator[Doubt]:
    m, s = matrix.shape
    if min(m, s) == 1 and max(m, s) >= _MANY and not is_chosen:
        shape = f"{m:,} points and one site" if s == 1 else f"one point and {s:,} sites"
        if places := places_among(m * s):
            text = f"there are {shape}, which may be the condensed distances between {places:,} places"
            yield Doubt(text, {"layout": "condensed"}, _MATRIX, is_grave=names is None)
        elif s == 1:
            yield Doubt(f"there are {shape}, but each site needs a column of its own", {}, _MATRIX)
    if 3 <= s <= keys.WIDEST_PAIRS and not is_chosen:
        sample = matrix[keys.sampled_rows(m)].T
        found = keys.pair_keys({at: cells for at, cells in enumerate(sample) if keys.are_whole(cells)}, m)
        is_named = all(any(is_called(name, end) for name in names or ()) for end in (ORIGIN, DESTINATION))
        if found or (is_named and keys.are_whole(sample[0])):
            text = "each row may be a pair: an origin, a destination and their distance"
            is_sure = found and (is_named or found.is_complete or found.is_grouped)
            yield Doubt(text, {"layout": "pairs"}, _MATRIX, is_grave=bool(is_sure))
    for half in (matrix, matrix.T) if m == s > 2 else ():
        if (void := half[0, 1]) in (0, np.inf) and _has_only_above(half, void):
            text = f"one half of the matrix is all {void:g}, so it may be a triangle of distances both ways"
            yield Doubt(text, {"layout": "triangle"}, _MATRIX)


def _has_only_above(square: Floats, void: float) -> bool:
    is_void = all((row[at + 1 :] == void).all() for at, row in enumerate(square))
    return is_void and any((row[:at] != void).any() for at, row in enumerate(square))


def _of_columns(
    matrix: Floats, names: Sequence[str] | None, columns: Sequence[int], is_matrix: bool
) -> Iterator[Doubt]:
    called = dict(enumerate(names or ()))
    statistics = [at for at, name in called.items() if is_called(name, _STATISTIC)]
    if len(statistics) == len(columns) > 1:
        if not is_matrix:
            text = (
                f"the columns {', '.join(called.values())} sum up each point's distances and are no sites, "
                "so save the distance to every site"
            )
            yield Doubt(text, {}, _MATRIX, is_grave=True)
        return
    odd = {at for at, name in called.items() if is_called(name, _KEY, _STATISTIC, _ATTRIBUTE)}
    if columns[0] == 0 and keys.begins_with_names(matrix):
        odd.add(0)
    if 0 < len(odd) < len(columns):
        told = [
            f"{columns[at] + 1}" + (f" ({called[at][:40]})" if called.get(at) else "") for at in sorted(odd)
        ]
        text = (
            f"column {told[0]} was read as a site, but may hold the points' names or other data"
            if len(told) == 1
            else f"columns {', '.join(told[:8])} were read as sites, but may hold other data"
        )
        rest = [column for at, column in enumerate(columns) if at not in odd]
        yield Doubt(text, _chosen(rest), _chosen(columns))


def _chosen(columns: Sequence[int]) -> Settings:
    """The layout too where three single columns would be taken for those of pairs."""
    parts = spans([column + 1 for column in columns])
    return {"columns": ",".join(parts)} | (dict(_MATRIX) if len(parts) == len(columns) == 3 else {})
