"""A file that is being read."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from distbb.files.options import ReadOptions
from distbb.files.remarks import Remarks
from distbb.files.unpacking import load
from distbb.model.area import WKT
from distbb.model.errors import InputError
from distbb.model.options import PathLike

_HEAD_BYTES = 1 << 16
_COMMENTS = re.compile(rb"(?:[ \t]*+(?:(?:[%#]|//|COMMENT\b).*+)?\n)*+")


@dataclass(frozen=True)
class Source:
    data: bytes  # out of its compression; for a text format, in UTF-8 with line feeds
    path: Path | None  # None for standard input
    options: ReadOptions
    remarks: Remarks = field(default_factory=Remarks)

    @cached_property
    def head(self) -> bytes:
        """Enough to tell the format by, from the first line that is no comment."""
        start = comments.end() if (comments := _COMMENTS.match(self.data)) else 0
        return self.data[start : start + _HEAD_BYTES]


@contextmanager
def opened(path: PathLike, options: ReadOptions) -> Iterator[Source]:
    """A file, or standard input for "-". Any refusal inside the block begins with its name."""
    try:
        if _is_wkt(path):
            yield Source(str(path).encode(errors="replace"), None, options)
        else:
            yield Source(load(path), None if path == "-" else Path(path), options)
    except InputError as error:
        raise InputError(f"{name_of(path)}: {error}") from None
    except MemoryError:
        raise InputError(f"{name_of(path)}: it does not fit in memory") from None


def name_of(path: PathLike) -> str:
    return "standard input" if path == "-" else "the well-known text" if _is_wkt(path) else str(path)


def _is_wkt(path: PathLike) -> bool:
    """Whether a shape stands in place of a file's name."""
    return isinstance(path, str) and bool(WKT.match(path)) and not os.path.lexists(path)
