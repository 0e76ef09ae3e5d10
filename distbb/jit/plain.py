"""Compiling with numba's documented options alone, and with its own cache."""

from collections.abc import Callable
from typing import Any

import numba

from distbb.jit.folder import cache_folder
from distbb.jit.sources import source_digest


def compile_entry(function: Callable[..., Any], **options: Any) -> Any:
    # numba reads the folder just once, so the caller's own setting can go straight back.
    callers_folder = numba.config.CACHE_DIR
    checks = "-checked" if numba.config.BOUNDSCHECK else ""  # numba's own key leaves this out
    numba.config.CACHE_DIR = str(cache_folder() / f"plain-{source_digest(function)[:16]}{checks}")
    try:
        return numba.njit(cache=True, **options)(function)
    finally:
        numba.config.CACHE_DIR = callers_folder


def compile_inner(function: Callable[..., Any], counts_references: bool, **options: Any) -> Any:
    return numba.njit(**options)(function)
