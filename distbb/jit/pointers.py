"""A pointer to a named tuple, as a type of compiled code, and how its fields are read."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_builtin, lower_getattr_generic, models, register_model, type_callable


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"&{target}")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "Reference", (self.target,)

    def field(self, name: str) -> Any:
        kind = self.target[self.target.fields.index(name)]
        return _Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.field(name) if name in kind.target.fields else None


def _read_field(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    field, address = (
        kind.field(name),
        cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)),
    )
    if isinstance(field, _Reference):
        return address
    if not isinstance(field, types.Array):
        return _load_unchanging(builder, address)
    # The array is borrowed: it has no owner, so no reference to it is counted.
    model, array = context.data_model_manager[field], context.get_constant_null(field)
    for place in map(model.get_field_position, ("nitems", "itemsize", "data")):
        value = _load_unchanging(builder, cgutils.gep_inbounds(builder, address, 0, place))
        array = builder.insert_value(array, value, place)
    for place in map(model.get_field_position, ("shape", "strides")):
        for axis in range(field.ndim):
            value = _load_unchanging(builder, cgutils.gep_inbounds(builder, address, 0, place, axis))
            array = builder.insert_value(array, value, [place, axis])
    return array


def _load_unchanging(builder: Any, address: Any) -> Any:
    """A tuple never changes. Told so, LLVM moves the load out of loops and can vectorise them."""
    value = builder.load(address)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _store_tuple(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The pointer passes through a call that LLVM cannot see into, so no load moves above the store."""
    pointer = cgutils.alloca_once_value(builder, arguments[0])
    kind = ir.FunctionType(cgutils.voidptr_t, [cgutils.voidptr_t])
    fence = cgutils.get_or_insert_function(builder.module, kind, "distbb_fence")
    if fence.is_declaration:
        fence.linkage = "internal"
        fence.attributes.add("noinline")
        fence.attributes.add("optnone")
        ir.IRBuilder(fence.append_basic_block()).ret(fence.args[0])
    return builder.bitcast(builder.call(fence, [builder.bitcast(pointer, cgutils.voidptr_t)]), pointer.type)


register_model(_Reference)(_Model)
infer_getattr(_Fields)
lower_getattr_generic(_Reference)(_read_field)


def make_pointers_with(function: Any) -> None:
    """Not by an inlined overload: numba would then drop stores through the pointer, as dead code."""
    type_callable(function)(lambda _context: lambda state: _Reference(state))
    lower_builtin(function, types.BaseNamedTuple)(_store_tuple)
