"""The one place that says how kernels are compiled and where they are cached."""

import atexit
import hashlib
import inspect
import logging
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def entry(function: Function) -> Function:
    """For a function that Python calls. It is cached on disk, and releases the GIL."""
    # numba reads the folder when it decorates, so the caller's own setting can go straight back.
    callers_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)).parent)
    try:
        return _compiled(function, cache=True, nogil=True, no_cfunc_wrapper=True)
    finally:
        numba.config.CACHE_DIR = callers_folder


def inner(function: Function) -> Function:
    """For a function that only kernels call and that makes no array: it counts no references."""
    return _compiled(function, _nrt=False, **_INNER)


def inline(function: Function) -> Function:
    """Like `inner`, for a few lines on a hot path."""
    return _compiled(function, _nrt=False, forceinline=True, **_INNER)


def expanded(function: Function) -> Function:
    """For a line that returns a view, as `inline` may not. It is pasted into its callers."""
    return _compiled(function, inline="always", **_INNER)


def reduction(function: Function) -> Function:
    """Like `inner`, for a sum whose terms may be added in any order, so that it vectorises."""
    return _compiled(function, _nrt=False, fastmath={"reassoc", "contract"}, **_INNER)


def allocating(function: Function) -> Function:
    """For a function that only kernels call and that makes or returns arrays."""
    return _compiled(function, _nrt=True, **_INNER)


def _compiled(function: Function, **options: Any) -> Function:
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


@cache
def _cache_folder(subpackage: Path) -> str:
    """numba misses a change to a callee in another file, so the folder is named after all of them.

    Compiled code may call its own folder and `balls`, and nothing else.
    """
    sources = [Path(__file__), *sorted((_PACKAGE / "balls").glob("*.py")), *sorted(subpackage.glob("*.py"))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources))
    return str(_cache_root() / digest.hexdigest()[:16])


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


class _CompileTimer(event.Listener):  # type: ignore[misc]
    """Adds up the time spent compiling distbb's kernels, and says so in the log when it begins."""

    def __init__(self) -> None:
        self.seconds = 0.0
        self._outermost: object = None
        self._began = 0.0

    def on_start(self, compilation: Any) -> None:
        dispatcher = compilation.data["dispatcher"]
        if self._outermost is None and str(dispatcher.py_func.__module__).startswith("distbb."):
            if not self._began:
                logging.getLogger("distbb").info("compiling the kernels; later runs load them from a cache")
            self._outermost, self._began = dispatcher, time.monotonic()

    def on_end(self, compilation: Any) -> None:
        if compilation.data["dispatcher"] is self._outermost:
            self._outermost = None
            self.seconds += time.monotonic() - self._began


compile_timer = _CompileTimer()
event.register("numba:compile", compile_timer)
