"""Compiling with numba's private options."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core.types.misc import unliteral

from distbb.jit.cache import KernelCache
from distbb.jit.linking import LinkOnlyCompiler


def compile_entry(function: Callable[..., Any], **options: Any) -> Any:
    dispatcher = _compiled(function, **options)
    if not numba.config.DISABLE_JIT:
        KernelCache(function).attach(dispatcher)
    return dispatcher


def compile_inner(function: Callable[..., Any], counts_references: bool, **options: Any) -> Any:
    if not counts_references:
        options["_nrt"] = False
    return _compiled(function, no_cpython_wrapper=True, pipeline_class=LinkOnlyCompiler, **options)


def _compiled(function: Callable[..., Any], **options: Any) -> Any:
    dispatcher = numba.njit(no_cfunc_wrapper=True, **options)(function)
    if not numba.config.DISABLE_JIT:
        # Otherwise each constant that is passed as an argument compiles another copy.
        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = lambda kinds, named: resolve(tuple(map(unliteral, kinds)), named)
    return dispatcher
