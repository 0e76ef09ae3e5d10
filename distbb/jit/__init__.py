"""The one place that says how kernels are compiled and where they are cached."""

from distbb.jit.decorators import entry, expanded, inline, inline_reduction, inner, reduction
from distbb.jit.references import reference
from distbb.jit.timer import compile_timer

__all__ = [
    "compile_timer",
    "entry",
    "expanded",
    "inline",
    "inline_reduction",
    "inner",
    "reduction",
    "reference",
]
