"""The private folder that holds one search's spill files."""

import os
import secrets
import shutil
import sys
import tempfile
import time
import weakref
from contextlib import suppress
from pathlib import Path

from distbb.model.errors import InputError
from distbb.model.options import PathLike

_PREFIX = "distbb-spill-"
_MARK = "made-by-distbb"
_GRACE = 600.0  # a search that is moving between two processes holds no lock for a moment


class SpillFolder:
    """Every process that uses it holds a shared lock on it, so one that nobody locks was abandoned."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with suppress(OSError):
            weakref.finalize(self, os.close, _lock(path / _MARK, exclusive=False))

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        with suppress(OSError):
            os.utime(self.path)
        return SpillFolder, (self.path,)

    @staticmethod
    def create(path: Path) -> "SpillFolder":
        _remove_abandoned(path.parent)
        path.mkdir(mode=0o700)
        with suppress(OSError):
            (path / _MARK).touch()
        return SpillFolder(path)


def choose_path(parent: Path | None) -> Path:
    return (parent or Path(tempfile.gettempdir()).resolve()) / f"{_PREFIX}{secrets.token_hex(8)}"


def prepare_parent(spill_dir: PathLike) -> Path:
    """Fails now, rather than when memory has run out."""
    try:
        parent = Path(spill_dir).resolve()
        if parent.exists() and not parent.is_dir():
            raise InputError(f"cannot spill to {spill_dir}: it is not a folder")
        parent.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=parent).close()
    except OSError as error:
        raise InputError(f"cannot spill to {spill_dir}: {error.strerror}") from None
    return parent


def _remove_abandoned(parent: Path) -> None:
    for path in parent.glob(f"{_PREFIX}*"):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _GRACE:
                os.close(_lock(path / _MARK, exclusive=True))
                shutil.rmtree(path)


def _lock(path: Path, exclusive: bool) -> int:
    """Returns the descriptor that holds the lock. The system lets go of it when a process dies."""
    if sys.platform == "win32":
        raise OSError("no file locks")
    import fcntl

    descriptor = os.open(path, os.O_RDWR)
    try:
        fcntl.flock(descriptor, (fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH) | fcntl.LOCK_NB)
    except OSError:
        os.close(descriptor)
        raise
    return descriptor
