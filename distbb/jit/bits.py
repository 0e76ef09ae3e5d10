"""Sets of small numbers as the bits of signed 64-bit words. The functions exist in compiled code alone."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from distbb.jit.lanes import WIDTH, Mask


def _from_one(emit: Callable[[Any, Any], Any]) -> Any:
    def define(_typing: Any, value: Any) -> Any:
        return types.int64(value), lambda _context, builder, _signature, values: emit(builder, values[0])

    return intrinsic(define)


count_bits: Callable[[int], int] = _from_one(ir.IRBuilder.ctpop)
lowest_bit: Callable[[int], int] = _from_one(lambda builder, word: builder.cttz(word, ir.IntType(1)(0)))
bits_of: Callable[[Mask], int] = _from_one(
    lambda builder, mask: builder.zext(builder.bitcast(mask, ir.IntType(WIDTH)), ir.IntType(64))
)
