"""Files that appear whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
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


def _draft_beside(target: Path) -> Path:
    return target.with_name(f".{secrets.token_hex(6)}.draft")
