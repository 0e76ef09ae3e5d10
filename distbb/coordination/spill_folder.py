"""The private folder that holds one search's spill files."""

import os
import platform
import secrets
import shutil
import sys
import tempfile
import weakref
import zlib
from contextlib import suppress
from pathlib import Path

from distbb.model.errors import InputError
from distbb.model.options import PathLike

_MARK = "made-by-distbb"


class SpillFolder:
    """Every process that uses it holds a shared lock on its mark, so one that nobody locks was abandoned."""

    def __init__(self, path: Path, mark: str = _MARK) -> None:
        self._path = path
        self._is_locked = False
        with suppress(OSError):
            weakref.finalize(self, os.close, _lock(path / mark, exclusive=False))
            self._is_locked = True

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return SpillFolder, (self._path,)

    @staticmethod
    def create(path: Path) -> "SpillFolder":
        """The mark gets its name only once it is locked, so a live folder never looks abandoned."""
        _remove_abandoned(path.parent)
        path.mkdir(mode=0o700, exist_ok=True)
        (path / "new").touch()
        folder = SpillFolder(path, mark="new")
        if folder._is_locked:
            (path / "new").rename(path / _MARK)
        return folder


def choose_path(parent: Path | None) -> Path:
    return (parent or Path(tempfile.gettempdir()).resolve()) / f"{_prefix()}{secrets.token_hex(8)}"


def prepare_parent(spill_dir: PathLike) -> Path:
    """Fails now, rather than when memory has run out."""
    try:
        parent = Path(spill_dir).resolve()
        if parent.exists() and not parent.is_dir():
            raise InputError(f"cannot spill to {spill_dir}: it is not a folder")
        parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(parent)
        tempfile.TemporaryFile(dir=parent).close()
    except OSError as error:
        raise InputError(f"cannot spill to {spill_dir}: {error.strerror}") from None
    return parent


def _prefix() -> str:
    """Names the host, as a shared disk may not show the locks of another."""
    return f"distbb-spill-{zlib.crc32(os.fsencode(platform.node())):08x}-"


def _remove_abandoned(parent: Path) -> None:
    for path in parent.glob(f"{_prefix()}*"):
        with suppress(OSError):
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
