"""Files that appear whole or not at all."""

import os
import secrets
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from distbb.model.errors import InputError
from distbb.model.options import PathLike


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yields a hidden path to write to, which takes the place of `path` if the block ends well."""
    target = Path(path).resolve()
    draft = _draft_beside(target)
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: PathLike) -> None:
    """Fails now, rather than after a long search."""
    target = Path(path).resolve()
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is not a regular file")
        draft = _draft_beside(target)
        draft.touch()
        draft.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def remove_drafts(path: PathLike) -> None:
    """Those that a process left when it was killed while replacing `path`."""
    target = Path(path).resolve()
    with suppress(OSError):
        for draft in target.parent.glob(f"{_draft_prefix(target)}*.draft"):
            draft.unlink()


def _draft_beside(target: Path) -> Path:
    return target.with_name(f"{_draft_prefix(target)}{secrets.token_hex(6)}.draft")


def _draft_prefix(target: Path) -> str:
    """The name itself may be too long to add to."""
    return f".{zlib.crc32(os.fsencode(target.name)):08x}-"
