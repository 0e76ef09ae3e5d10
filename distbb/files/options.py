"""The settings that settle an ambiguous file. Each is the flag of the same name."""

from dataclasses import dataclass

from distbb.model.checks import whole_number
from distbb.model.errors import InputError

SPACES = " "
PRECOMPUTED = "precomputed"
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": SPACES}
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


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

    def __post_init__(self) -> None:
        whole_number("--skip-lines", self.skip_lines, 0)
        for name in ("columns", "weights", "delimiter", "decimal", "encoding"):
            if not isinstance(value := getattr(self, name), str | None):
                raise InputError(f"{name} must be a string, not {value!r}")
        if not isinstance(self.header, bool | None):
            raise InputError(f"header must be True, False or None, not {self.header!r}")
        mark = self.delimiter_mark
        if mark is not None and (len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0'):
            raise InputError(f"--delimiter must be comma, semicolon, tab, space or one symbol, not {mark!r}")
        if self.decimal is not None and self.decimal not in _DECIMALS:
            raise InputError(f"--decimal must be point or comma, not {self.decimal!r}")
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise InputError(f"--encoding must be a name such as cp1252, not {self.encoding!r}") from None

    @property
    def delimiter_mark(self) -> str | None:
        return None if self.delimiter is None else _DELIMITERS.get(self.delimiter, self.delimiter)

    @property
    def decimal_mark(self) -> str | None:
        return None if self.decimal is None else _DECIMALS[self.decimal]

    def flag(self, name: str) -> str | None:
        """The flag that set this field, or None if it was left alone."""
        if getattr(self, name) == getattr(ReadOptions(), name):
            return None
        return "--no-header" if name == "header" and not self.header else f"--{name.replace('_', '-')}"
