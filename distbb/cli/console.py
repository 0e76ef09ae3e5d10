"""Everything that is printed. Results go to standard output and all else to standard error.

Nothing here reads markup, so a path or a column name is shown as it was written.
"""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from distbb.plots.wording import printable


def say(text: str) -> None:
    """Prints on standard output. A reader that has gone away, as `head` does, is no failure."""
    with suppress(BrokenPipeError):
        _write(sys.stdout, text)


def note(message: str) -> None:
    dump(printable(message))


def dump(text: str) -> None:
    """Prints on standard error. A log that cannot be written must not end a search."""
    with suppress(OSError):
        _write(sys.stderr, text)


def warning(message: str) -> None:
    note(f"warning: {message}")


def error(message: str) -> None:
    note(f"error: {message}")


def examples(*commands: str) -> str:
    """The last paragraph of a command's help."""
    return "\n".join(["[bold]Examples[/bold]", *(f"  {command}" for command in commands)])


@contextmanager
def showing_notices() -> Iterator[None]:
    """Shows what the library logs, such as that it is compiling."""
    logger, handler = logging.getLogger("distbb"), _Notices()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        (warning if record.levelno >= logging.WARNING else note)(record.getMessage())


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = getattr(stream, "encoding", None) or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
    except OSError:
        # What is left in the buffer would fail again when the interpreter exits.
        with open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        raise
