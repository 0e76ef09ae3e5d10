"""Compiled kernels on disk.

Each is one file, named after all that its machine code depends on, and after no path or time. There is
no index, so any number of processes and copies of the package can share the folder.
"""

import atexit
import hashlib
import inspect
import os
import pickle
import shutil
import sys
import tempfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from distbb.jit.sources import source_digest
from distbb.model.atomic import replacing

_CHECKSUM_BYTES = 4


class KernelCache(NullCache):  # type: ignore[misc]
    """numba's own cache imports the whole compiler before it loads, which takes longer than most solves."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        self._sources = source_digest(function.__module__, Path(inspect.getfile(function)))

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        try:
            stored = self._path(signature, context.codegen()).read_bytes()
        except OSError:
            return None
        checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if not payload or checksum != _checksum(payload):
            return None
        return CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """On a full disk the next run compiles again."""
        if compiled.library.has_dynamic_globals:  # addresses that hold in this process alone
            return
        payload = dumps(compiled._reduce())
        with suppress(OSError), replacing(self._path(signature, compiled.codegen)) as draft:
            draft.write_bytes(_checksum(payload) + payload)

    def _path(self, signature: Any, codegen: Any) -> Path:
        versions = (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__)
        options = (bool(numba.config.BOUNDSCHECK), int(numba.config.OPT))
        key = repr((self._sources, _spelled(signature), codegen.magic_tuple(), versions, options))
        return cache_folder() / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:20]}.nbc"


def _spelled(kind: Any) -> Any:
    """The name of a tuple's type leaves out its module and its fields."""
    if isinstance(kind, numba.types.BaseNamedTuple):
        return kind.instance_class.__module__, kind.instance_class.__name__, kind.fields, _spelled(kind.types)
    if isinstance(kind, tuple | numba.types.BaseTuple):
        return [_spelled(member) for member in kind]
    return str(kind)


def _checksum(payload: bytes) -> bytes:
    return zlib.crc32(payload).to_bytes(_CHECKSUM_BYTES)


@cache
def cache_folder() -> Path:
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir()) / "distbb" / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        if os.access(folder, os.R_OK) and any(folder.glob("*.nbc")):  # as in a read-only image
            return folder
        folder = Path(tempfile.mkdtemp(prefix="distbb-kernels-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
