"""The settings that settle an ambiguous file. Each is the flag of the same name."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import get_args

from distbb.files.table.spelling import BLANK
from distbb.model.checks import one_of, whole_number
from distbb.model.distance_matrix import Layout
from distbb.model.errors import InputError

SPACES = " "
PRECOMPUTED = "precomputed"
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": SPACES}
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_OPPOSITES = {"header": "--no-header", "both_ways": "--one-way"}
_VALUE = (
    r"'[^']+'|(?<=--no-route )[\w.,+-]*\w|\d+(?:[,-]\d+)*\b|(?:comma|points?|semicolon|tab|space|great-circle"
    rf"|euclidean|precomputed|durations|times|distances|{'|'.join(get_args(Layout))})\b"
)
_FLAG = re.compile(rf"(?<!\S)(--[a-z-]+)(?:(?<!header)(?<!way)(?<!ways) ({_VALUE}))?( (?=--))?")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. None leaves a setting to be worked out from the file itself."""

    columns: str | None = None  # "2-14,16" counting from 1, or names
    weights: str | None = None  # one column, by name or counting from 1
    delimiter: str | None = None  # comma, semicolon, tab, space, or one character
    decimal: str | None = None  # point or comma
    encoding: str | None = None  # such as cp1251
    header: bool | None = None  # whether the first row names the columns
    skip_lines: int = 0  # lines above the table
    sheet: str | None = None  # a workbook's sheet, by name or counting from 1
    metric: str | None = None  # great-circle asks for latitude and longitude, precomputed for distances
    as_points: bool = False  # each polygon or line stands for one point on it
    takes_area: bool = False  # no flag: whether the caller can use polygons and lines as they are
    layout: Layout | None = None  # of distances
    both_ways: bool | None = None  # whether the distance of a pair also holds the other way
    no_route: str | float | None = None  # what stands for no route: "empty", -1, or several as in "NA,-1"

    def __post_init__(self) -> None:
        whole_number("--skip-lines", self.skip_lines, 0)
        for name in ("columns", "weights", "delimiter", "decimal", "encoding"):
            if not isinstance(value := getattr(self, name), str | None):
                raise InputError(f"{name} must be a string, not {value!r}")
        for name in _OPPOSITES:
            if not isinstance(value := getattr(self, name), bool | None):
                raise InputError(f"{name} must be True, False or None, not {value!r}")
        self._check_distances()
        mark = self.delimiter_mark
        if mark is not None and (len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0'):
            raise InputError(f"--delimiter must be comma, semicolon, tab, space or one symbol, not {mark!r}")
        if self.decimal is not None and self.decimal not in _DECIMALS:
            raise InputError(f"--decimal must be point or comma, not {self.decimal!r}")
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise InputError(f"--encoding must be a name such as cp1252, not {self.encoding!r}") from None

    def _check_distances(self) -> None:
        if self.layout is not None:
            one_of("--layout", self.layout, get_args(Layout))
        if isinstance(self.no_route, bool) or not isinstance(self.no_route, str | Real | None):
            raise InputError(f"no_route must be a number or a word such as empty, not {self.no_route!r}")
        for name in ("layout", "both_ways", "no_route") if self.metric != PRECOMPUTED else ():
            if getattr(self, name) is not None:
                raise InputError(f"{self.flag(name)} is for distances; add --metric {PRECOMPUTED}")
        if self.both_ways and self.layout == "matrix":
            raise InputError("--both-ways is for pairs; for half a matrix, give --layout triangle")

    @property
    def no_route_marks(self) -> list[str | float]:
        """Numbers and words. An empty word stands for every cell that says that it has no number."""
        marks = [] if self.no_route is None else [part.strip() for part in str(self.no_route).split(",")]
        return ["" if mark.lower() == "empty" or re.match(BLANK, mark) else _number(mark) for mark in marks]

    @property
    def delimiter_mark(self) -> str | None:
        return None if self.delimiter is None else _DELIMITERS.get(self.delimiter, self.delimiter)

    @property
    def decimal_mark(self) -> str | None:
        return None if self.decimal is None else _DECIMALS[self.decimal]

    def flag(self, name: str) -> str | None:
        """The flag that set this field, or None if it was left alone."""
        if (value := getattr(self, name)) == getattr(ReadOptions(), name):
            return None
        return as_flags({name: value}).partition(" ")[0]


def as_flags(settings: Mapping[str, object]) -> str:
    words = []
    for name, value in settings.items():
        flag = _OPPOSITES[name] if value is False and name in _OPPOSITES else f"--{name.replace('_', '-')}"
        words += [flag] if isinstance(value, bool) else [flag, str(value)]
    return " ".join(words)


def with_keywords(message: str, spell: Callable[[str, object], str], between: str) -> str:
    """Advice names flags. In Python and in a spec they are keys with values, which `spell` writes."""

    def setting(found: re.Match[str]) -> str:
        flag, value, more = found.groups()
        name = next((name for name, opposite in _OPPOSITES.items() if opposite == flag), None)
        if name:
            text = spell(name, False)
        elif (name := flag[2:].replace("-", "_").replace("layer", "sheet")) in _OPPOSITES:
            text = spell(name, True)
        elif name in (*ReadOptions.__annotations__, "sites"):
            text = spell(
                name, value and (int(value) if name == "skip_lines" and value.isdigit() else value.strip("'"))
            )
        else:
            return found[0]
        return text + between * bool(more)

    return _FLAG.sub(setting, message)


def _number(mark: str) -> str | float:
    try:
        return float(mark)
    except ValueError:
        return mark
