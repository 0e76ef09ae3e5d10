"""The compiler's options for each kind of function."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from distbb.jit.internals import HAS_INTERNALS

if HAS_INTERNALS:
    from distbb.jit.tuned import compile_entry, compile_inner
else:
    from distbb.jit.plain import compile_entry, compile_inner

Function = TypeVar("Function", bound=Callable[..., Any])


def entry(function: Function) -> Function:
    """For a function that Python calls. It is cached on disk, and releases the GIL.

    It returns numbers only: numba runs Python code to wrap anything else, and crashes if a signal
    handler raises just then.
    """
    return cast(Function, compile_entry(function, error_model="numpy", nogil=True))


def inner(function: Function) -> Function:
    """For a function that only kernels call and that makes no array: it counts no references."""
    # Left unsaid, it is inherited from an `inline` caller, and a whole search becomes one huge function.
    return _inner(function, forceinline=False)


def inline(function: Function) -> Function:
    """Like `inner`, for a few lines on a hot path."""
    return _inner(function, forceinline=True)


def expanded(function: Function) -> Function:
    """For a line that returns a view, as `inline` may not. It is pasted into its callers."""
    return _inner(function, counts_references=True, inline="always")


def reduction(function: Function) -> Function:
    """Like `inner`, for a sum whose terms may be added in any order, so that it vectorises."""
    return _inner(function, fastmath={"reassoc", "contract"})


def inline_reduction(function: Function) -> Function:
    return _inner(function, forceinline=True, fastmath={"reassoc", "contract"})


def _inner(function: Function, counts_references: bool = False, **options: Any) -> Function:
    return cast(Function, compile_inner(function, counts_references, error_model="numpy", **options))
