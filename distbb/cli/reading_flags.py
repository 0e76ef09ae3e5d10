"""The flags that say how to read the points' file."""

from dataclasses import asdict, dataclass
from functools import partial
from typing import Annotated

from distbb.cli.flag_groups import flag
from distbb.files import ReadOptions
from distbb.model.distance_matrix import Layout

_flag = partial(flag, "Reading the file (worked out from the file unless given)")


@dataclass(frozen=True, kw_only=True)
class ReadingFlags:
    """Each sets the field of `ReadOptions` that has its name."""

    columns: Annotated[
        str | None, _flag("--columns", "LIST", "The coordinates, by name or counting from 1: x,y or 2-14,16.")
    ] = None
    delimiter: Annotated[
        str | None, _flag("--delimiter", "D", "comma, semicolon, tab, space or one symbol.")
    ] = None
    decimal: Annotated[str | None, _flag("--decimal", "MARK", "point or comma.")] = None
    encoding: Annotated[str | None, _flag("--encoding", "NAME", "Such as utf-16 or cp1251.")] = None
    header: Annotated[
        bool | None, _flag("--header/--no-header", "", "Whether the first row names the columns.")
    ] = None
    skip_lines: Annotated[int, _flag("--skip-lines", "N", "Lines above the table.")] = 0
    sheet: Annotated[
        str | None,
        _flag("--sheet", "NAME", "A workbook's sheet or a GIS layer, by name or counting from 1.", "--layer"),
    ] = None
    layout: Annotated[
        Layout | None, _flag("--layout", "KIND", "Of distances: matrix, pairs, triangle, condensed or graph.")
    ] = None
    both_ways: Annotated[
        bool | None, _flag("--both-ways/--one-way", "", "Whether a pair's distance also holds the other way.")
    ] = None
    no_route: Annotated[
        str | None,
        _flag("--no-route", "MARK", "What stands for no route: empty (also NA, NaN, null), -1, ..."),
    ] = None
    as_points: Annotated[
        bool, _flag("--as-points", "", "Take one point inside each polygon, and do not cover its whole area.")
    ] = False

    def options(self, metric: str | None, weights: str | None) -> ReadOptions:
        return ReadOptions(metric=metric, weights=weights, takes_area=True, **asdict(self))
