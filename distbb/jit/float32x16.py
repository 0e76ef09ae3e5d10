"""Sixteen single-precision numbers that compiled code treats as one.

numba does not turn a sum of gathered table rows into vector instructions by itself. LLVM splits
these vectors into whatever the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import NDArray

LANES = 16

Table = NDArray[np.float32]  # C-contiguous, of shape (any, LANES)

_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_ONES, _ZEROS = _VECTOR([1.0] * LANES), _VECTOR(None)


def new_table(length: int) -> Table:
    """Zeros, with each row in a cache line of its own."""
    memory = np.zeros((length + 1) * LANES, np.float32)
    skip = -memory.ctypes.data % (4 * LANES) // 4
    return memory[skip : skip + length * LANES].reshape(length, LANES)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_lanes = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.int64)
    return builder.gep(builder.bitcast(table.data, _VECTOR.as_pointer()), [row])


def _load(_typing: Any, table: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _lanes(table, row), generate


def _store(_typing: Any, table: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(table, row, value), generate


def _spread(_typing: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        single = context.cast(builder, arguments[0], signature.args[0], types.float32)
        vector = builder.insert_element(_VECTOR(None), single, ir.IntType(32)(0))
        return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), LANES)(None))

    return _lanes(number), generate


def _lane_by_lane(instruction: Callable[[Any, Any, Any], Any]) -> Any:
    def define(_typing: Any, left: Any, right: Any) -> Any:
        return _lanes(left, right), lambda _context, builder, _signature, pair: instruction(builder, *pair)

    return intrinsic(define)


def _define_operator(symbol: Any, instruction: Callable[[Any, Any, Any], Any]) -> None:
    apply = _lane_by_lane(instruction)

    def choose(left, right):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        return (lambda left, right: apply(left, right)) if left == right == _lanes else None

    overload(symbol)(choose)


load, store, spread = intrinsic(_load), intrinsic(_store), intrinsic(_spread)
larger = _lane_by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
smaller = _lane_by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
exceeds = _lane_by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), _ONES, _ZEROS))
_define_operator(operator.add, ir.IRBuilder.fadd)
_define_operator(operator.sub, ir.IRBuilder.fsub)
_define_operator(operator.mul, ir.IRBuilder.fmul)
_define_operator(operator.truediv, ir.IRBuilder.fdiv)
