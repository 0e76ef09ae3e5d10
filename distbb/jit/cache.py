"""Compiled kernels on disk.

Each is one file, named after all that its machine code depends on, and after no path or time. There is
no index, so any number of processes and copies of the package can share the folder.
"""

import gc
import hashlib
import pickle
import sys
import zlib
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from distbb.jit.folder import cache_folder
from distbb.jit.sources import source_digest
from distbb.jit.timer import compile_timer
from distbb.model.atomic import replacing

_CHECKSUM_BYTES = 4
_LONGEST_WAIT = 120.0  # for another process that compiles the same kernel, which may have been suspended


class KernelCache(NullCache):  # type: ignore[misc]
    """numba's own cache imports the whole compiler before it loads, which takes longer than most solves."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        self._sources = source_digest(function)
        self._until_compiled: list[ExitStack] = []

    def attach(self, dispatcher: Any) -> None:
        load_or_compile = dispatcher.compile

        def compile_once(signature: Any) -> Any:
            with global_compiler_lock, ExitStack() as held:
                self._until_compiled.append(held)
                held.callback(self._until_compiled.pop)
                return load_or_compile(signature)

        dispatcher._cache, dispatcher.compile = self, compile_once

    def load_overload(self, signature: Any, context: Any) -> Any:
        """None tells numba to compile."""
        rtsys.initialize(context)
        path = self._path(signature, context.codegen())
        if (payload := _read(path)) is None:
            _prepare_to_compile(path, self._until_compiled[-1])
            payload = _read(path)
        return CompileResult._rebuild(context, *pickle.loads(payload)) if payload else None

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


def _read(path: Path) -> bytes | None:
    """None if the file is missing or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return payload if payload and checksum == _checksum(payload) else None


def _prepare_to_compile(path: Path, held: ExitStack) -> None:
    """Waits for any process that is at this kernel already, and makes those that come later wait."""
    from filelock import FileLock

    held.enter_context(compile_timer.running())
    with suppress(OSError, NotImplementedError):  # a time-out, or a disk without locks
        held.enter_context(FileLock(path.with_suffix(".lock"), timeout=_LONGEST_WAIT))
    if gc.isenabled():  # the compiler makes millions of objects, and keeps most
        gc.disable()
        held.callback(gc.enable)


def _spelled(kind: Any) -> Any:
    """The name of a tuple's type leaves out its module and its fields."""
    if isinstance(kind, numba.types.BaseNamedTuple):
        return kind.instance_class.__module__, kind.instance_class.__name__, kind.fields, _spelled(kind.types)
    if isinstance(kind, tuple | numba.types.BaseTuple):
        return [_spelled(member) for member in kind]
    return str(kind)


def _checksum(payload: bytes) -> bytes:
    return zlib.crc32(payload).to_bytes(_CHECKSUM_BYTES)
