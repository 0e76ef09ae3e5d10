"""Where compiled kernels are kept."""

import atexit
import hashlib
import inspect
import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_PACKAGE = Path(__file__).parents[1]


class _Cache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would import its whole compiler first, which takes longer than most solves."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """On a full disk the next run compiles again."""
        with suppress(OSError):
            super().save_overload(signature, compiled)


def cache_for(function: Callable[..., Any]) -> Any:
    # numba reads the folder just once, so the caller's own setting can go straight back.
    callers_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)).parent)
    try:
        return (_Cache if hasattr(FunctionCache, "_load_overload") else FunctionCache)(function)
    finally:
        numba.config.CACHE_DIR = callers_folder


@cache
def _cache_folder(subpackage: Path) -> str:
    """numba misses a change to a callee in another file, so the folder is named after all of them.

    Compiled code may call its own folder and `balls`, and nothing else.
    """
    folders = (_PACKAGE / "jit", _PACKAGE / "balls", subpackage)
    sources = [source for folder in folders for source in sorted(folder.glob("*.py"))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources))
    checks = "-checked" if numba.config.BOUNDSCHECK else ""  # numba's own key leaves this out
    return str(_cache_root() / (digest.hexdigest()[:16] + checks))


@cache
def _cache_root() -> Path:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()) / "distbb"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        root = Path(tempfile.mkdtemp(prefix="distbb-kernels-"))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    return root
