"""Passing a named tuple of arrays by reference.

numba passes a tuple as all the words of all its arrays. For a kernel's state that is hundreds of
arguments to every call, which is slow to compile and slow to run.
"""

from typing import TypeVar

from numba.extending import overload

from distbb.jit.internals import HAS_INTERNALS

State = TypeVar("State")


def reference(state: State) -> State:
    """Reads like `state`, and travels as one pointer. It is valid until the calling function returns."""
    return state


if HAS_INTERNALS:
    from distbb.jit.pointers import make_pointers_with

    make_pointers_with(reference)
else:
    overload(reference)(lambda state: lambda state: state)
