"""Eight floats at a time, as one value that LLVM keeps in whatever vector registers the machine has.

The kernels' loops are too short for automatic vectorisation, which leaves up to 31 elements to a scalar
tail. Here rows are padded instead, so a loop may read and write up to the next multiple of `WIDTH`.
The functions exist in compiled code alone. A float may stand wherever `Lanes` may.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import config, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from distbb.model.arrays import Floats

WIDTH = 8

Lanes = Any
Mask = Any


def padded_zeros(*shape: int) -> Floats:
    """Each row starts on a cache line, and is padded to a multiple of `WIDTH`."""
    padded = (*shape[:-1], -(-shape[-1] // WIDTH) * WIDTH)
    block = np.zeros(math.prod(padded) + WIDTH)
    start = -block.__array_interface__["data"][0] // block.itemsize % WIDTH
    return block[start : start + math.prod(padded)].reshape(padded)


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.code = ir.VectorType(element, WIDTH)
        super().__init__(name=f"Lanes[{element}]")


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, kind.code)


register_model(_Vector)(_Model)
_LANES, _MASK = _Vector(ir.DoubleType()), _Vector(ir.IntType(1))
_PLACES = ir.Constant(_LANES.code, [float(lane) for lane in range(WIDTH)])


def _as_vector(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, _Vector):
        return value
    blank, first = (
        ir.Constant(_LANES.code, ir.Undefined),
        ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None),
    )
    single = builder.insert_element(
        blank, context.cast(builder, value, kind, types.float64), ir.IntType(32)(0)
    )
    return builder.shuffle_vector(single, blank, first)


def _lowering(emit: Callable[..., Any]) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(signature.args, values, strict=True)
        return emit(builder, *(_as_vector(context, builder, kind, value) for kind, value in pairs))

    return lower


def _define_operator(function: Any, result: _Vector, emit: Callable[..., Any]) -> None:
    type_callable(function)(lambda _context: lambda left, right: result if _LANES in (left, right) else None)
    for kinds in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(function, *kinds)(_lowering(emit))


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, left, right: getattr(builder, instruction)(left, right, flags=["contract"])


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, left, right: builder.fcmp_ordered(sign, left, right)


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define_operator(getattr(operator, _name), _LANES, _arithmetic(_instruction))
    _define_operator(getattr(operator, f"i{_name}"), _LANES, _arithmetic(_instruction))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define_operator(getattr(operator, _name), _MASK, _comparison(_sign))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind, index_kind = signature.args[:2]
    pairs = [(values[1], index_kind)]
    if isinstance(index_kind, types.BaseTuple):
        pairs = list(zip(cgutils.unpack_tuple(builder, values[1]), index_kind, strict=True))
    index = [context.cast(builder, value, value_kind, types.intp) for value, value_kind in pairs]
    array = context.make_array(kind)(context, builder, values[0])
    if config.BOUNDSCHECK:
        last_lane = [*index[:-1], builder.add(index[-1], index[-1].type(WIDTH - 1))]
        cgutils.get_item_pointer(context, builder, kind, array, last_lane, boundscheck=True)
    pointer = cgutils.get_item_pointer(context, builder, kind, array, index)
    return builder.bitcast(pointer, _LANES.code.as_pointer())


def _load(_typing: Any, array: Any, index: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=8)

    return _LANES(array, index), lower


def _store(_typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _address(context, builder, signature, values), align=8)

    return types.none(array, index, lanes), lower


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", right, left), right, left)


def _folded(combine: Callable[..., Any]) -> Callable[..., Any]:
    def emit(builder: Any, lanes: Any) -> Any:
        for step in (4, 2, 1):
            order = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), [lane ^ step for lane in range(WIDTH)])
            lanes = combine(builder, lanes, builder.shuffle_vector(lanes, lanes, order))
        return builder.extract_element(lanes, ir.IntType(32)(0))

    return emit


def _unary(result: Any, emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _typing, lanes: (result(lanes), _lowering(emit)))


load: Callable[[Floats, Any], Lanes] = intrinsic(_load)
store: Callable[[Floats, Any, Lanes], None] = intrinsic(_store)
filled: Callable[[float], Lanes] = _unary(_LANES, lambda _builder, lanes: lanes)
counting_from: Callable[[int], Lanes] = _unary(_LANES, lambda builder, lanes: builder.fadd(lanes, _PLACES))
total: Callable[[Lanes], float] = _unary(types.float64, _folded(_arithmetic("fadd")))
greatest: Callable[[Lanes], float] = _unary(types.float64, _folded(_larger))
larger: Callable[[Lanes, Lanes], Lanes] = intrinsic(
    lambda _typing, left, right: (_LANES(left, right), _lowering(_larger))
)
where: Callable[[Mask, Lanes, Lanes], Lanes] = intrinsic(
    lambda _typing, mask, yes, no: (_LANES(mask, yes, no), _lowering(ir.IRBuilder.select))
)
