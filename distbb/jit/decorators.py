"""The compiler's options for each kind of function."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.types.misc import unliteral

from distbb.jit.cache import KernelCache
from distbb.jit.linking import INNER_COMPILER

Function = TypeVar("Function", bound=Callable[..., Any])

_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": INNER_COMPILER}


def entry(function: Function) -> Function:
    """For a function that Python calls. It is cached on disk, and releases the GIL.

    It returns numbers only: numba runs Python code to wrap anything else, and crashes if a signal
    handler raises just then.
    """
    dispatcher = _compiled(function, nogil=True, no_cfunc_wrapper=True)
    if not numba.config.DISABLE_JIT:
        cast(Any, dispatcher)._cache = KernelCache(function)
    return dispatcher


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


def _compiled(function: Function, **options: Any) -> Function:
    dispatcher = numba.njit(error_model="numpy", **options)(function)
    if not numba.config.DISABLE_JIT:
        # Otherwise each constant that is passed as an argument compiles another copy.
        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = lambda kinds, named: resolve(tuple(map(unliteral, kinds)), named)
    return cast(Function, dispatcher)
