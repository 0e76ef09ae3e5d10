"""Sixteen single-precision numbers that compiled code treats as one.

numba does not turn a sum of gathered table rows into vector instructions by itself. LLVM splits
these vectors into whatever the processor has.

A plain number stands for itself in every lane. So the same source also compiles for tables of one lane, which
kernels take as vectors, and which need a sixteenth of the cache.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_cast, models, overload, register_model
from numpy.typing import NDArray

LANES = 16

Table = NDArray[np.float32]  # C-contiguous, of shape (any, LANES) or (any, 1)
Argument = TypeVar("Argument")

_VECTOR = ir.VectorType(ir.FloatType(), LANES)


def new_table(length: int, lanes: int = LANES) -> Table:
    """Zeros, with no row across two cache lines."""
    memory = np.zeros(length * lanes + LANES, np.float32)
    skip = -memory.ctypes.data % (4 * LANES) // 4
    return memory[skip : skip + length * lanes].reshape(length, lanes)


def for_kernel(argument: Argument) -> Argument:
    """A table, or a named tuple that has some, with a vector in place of each table of one lane."""
    if isinstance(argument, np.ndarray):
        return cast(Argument, argument[:, 0] if argument.shape[1:] == (1,) else argument)
    return type(argument)(*map(for_kernel, argument)) if isinstance(argument, tuple) else argument


class _LanesType(types.Type):  # type: ignore[misc]
    def unify(self, _typing: Any, other: Any) -> Any:
        return self if other == types.float32 else None


_lanes = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _into_every_lane(_context: Any, builder: Any, _kind: Any, _wanted: Any, number: Any) -> Any:
    vector = builder.insert_element(_VECTOR(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), LANES)(None))


lower_cast(types.float32, _LanesType)(_into_every_lane)


def _row_type(table: Any) -> Any:
    return _lanes if table.ndim == 2 else types.float32


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.int64)
    pointer = context.get_value_type(_row_type(signature.args[0])).as_pointer()
    return builder.gep(builder.bitcast(table.data, pointer), [row])


def _load(_typing: Any, table: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _row_type(table)(table, row), generate


def _store(_typing: Any, table: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        stored = context.cast(builder, arguments[2], value, _row_type(table))
        builder.store(stored, _address(context, builder, signature, arguments), align=4)

    return types.void(table, row, value), generate


def _spread(_typing: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return context.cast(builder, arguments[0], number, types.float32)

    return types.float32(number), generate


def _is_zero(_typing: Any, value: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        differs = builder.fcmp_unordered("!=", arguments[0], arguments[0].type(None))
        bits = builder.bitcast(differs, ir.IntType(LANES if value == _lanes else 1))
        return builder.icmp_unsigned("==", bits, bits.type(0))

    return types.boolean(value), generate


def _lane_by_lane(instruction: Callable[[Any, Any, Any], Any]) -> Any:
    def define(_typing: Any, left: Any, right: Any) -> Any:
        kind = _lanes if _lanes in (left, right) else types.float32

        def generate(context: Any, builder: Any, signature: Any, pair: Any) -> Any:
            operands = zip(pair, signature.args, strict=True)
            return instruction(builder, *(context.cast(builder, *operand, kind) for operand in operands))

        return kind(left, right), generate

    return intrinsic(define)


def _define_operator(symbol: Any, instruction: Callable[[Any, Any, Any], Any]) -> None:
    apply = _lane_by_lane(instruction)

    def choose(left, right):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        return (lambda left, right: apply(left, right)) if _lanes in (left, right) else None

    overload(symbol)(choose)


load, store, spread, is_zero = map(intrinsic, (_load, _store, _spread, _is_zero))
larger = _lane_by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
smaller = _lane_by_lane(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
exceeds = _lane_by_lane(lambda builder, a, b: builder.uitofp(builder.fcmp_ordered(">", a, b), a.type))
_define_operator(operator.add, ir.IRBuilder.fadd)
_define_operator(operator.sub, ir.IRBuilder.fsub)
_define_operator(operator.mul, ir.IRBuilder.fmul)
_define_operator(operator.truediv, ir.IRBuilder.fdiv)
