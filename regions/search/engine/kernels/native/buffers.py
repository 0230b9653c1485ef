"""Numba types that give kernels their arrays as bare pointers.

Numba passes a tuple of arrays by value and counts references to each, which makes compiling three times as slow and
the inner loops slower. Here an array, or a `bundle` of them, is one pointer to a table of addresses and sizes. The
price: in a kernel an array only has `len`, `shape` and whole indices from 0 up, and Python allocates all of them.

A wrong index reads or writes neighbouring memory. With `NUMBA_BOUNDSCHECK=1` it raises an `IndexError` instead.
"""

import operator
from functools import reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.core import cgutils, config
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)

CHECKED = bool(getattr(config, "BOUNDSCHECK", False))
Table = TypeVar("Table")
_WORD = ir.IntType(64)
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class Bare(NamedTuple):
    """An array on its way to a kernel."""

    array: Any


class _Buffer(types.Type):
    """The Numba type of an array. Its table holds the address, and the size along each axis."""

    def __init__(self, array: Any) -> None:
        if not array.flags.c_contiguous:
            raise TypeError("Kernels take contiguous arrays.")
        self.item = from_dtype(array.dtype)
        self.axes = array.ndim
        self.words = 1 + array.ndim
        # Kernels get every whole number as an int64, so that a function is compiled once for all of them.
        self.value = types.int64 if isinstance(self.item, types.Integer) else self.item
        super().__init__(name=f"{self.item}x{self.axes}")


class _Bundle(types.Type):
    """The Numba type of a bundle. Its table holds those of its members, and a word for each number."""

    def __init__(self, table: Any) -> None:
        self.members = {}  # by name: the member's type, and where it begins in the table
        self.words = 0
        for (name, hint), value in zip(type(table).__annotations__.items(), table, strict=True):
            kind = _SCALARS.get(hint) or (_Buffer(value) if isinstance(value, np.ndarray) else _Bundle(value))
            self.members[name] = kind, self.words
            self.words += getattr(kind, "words", 1)
        super().__init__(name=f"{type(table).__name__}({','.join(str(kind) for kind, _ in self.members.values())})")


def bundle(table: type[Table]) -> type[Table]:
    """Let kernels take this `NamedTuple` of arrays, numbers and other bundles."""
    typeof_impl.register(table)(lambda value, _: _Bundle(value))
    return table


typeof_impl.register(Bare)(lambda value, _: _Buffer(value.array))


@register_model(_Buffer)
@register_model(_Bundle)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


def _at(builder: Any, table: Any, word: int, kind: Any = _WORD) -> Any:
    return builder.bitcast(builder.gep(table, [_WORD(word)]), kind.as_pointer())


def tagged(instruction: Any, family: str) -> Any:
    """Tell LLVM that this load or store overlaps none of another family, so that it keeps addresses in registers."""
    module = instruction.module
    node = module.add_metadata([family, module.add_metadata(["buffers"]), _WORD(0)])
    instruction.set_metadata("tbaa", module.add_metadata([node, node, _WORD(0)]))
    return instruction


def _read(builder: Any, table: Any, word: int, kind: Any = _WORD) -> Any:
    return tagged(builder.load(_at(builder, table, word, kind)), "table")


def _fill(kind: Any, item: Any, table: Any, c: Any) -> None:
    builder = c.builder
    if isinstance(kind, _Bundle):
        for position, (member, word) in enumerate(kind.members.values()):
            _fill(member, c.pyapi.tuple_getitem(item, position), _at(builder, table, word), c)
    elif isinstance(kind, _Buffer):
        # NumPy's ABI: after the object's header come `data`, `nd` and `dimensions`.
        fields = _at(builder, builder.bitcast(item, _WORD.as_pointer()), object.__basicsize__ // 8)
        builder.store(builder.load(fields), table)
        sizes = builder.load(_at(builder, fields, 2, _WORD.as_pointer()))
        for axis in range(kind.axes):
            builder.store(builder.load(_at(builder, sizes, axis)), _at(builder, table, 1 + axis))
    else:
        value = c.unbox(kind, item).value
        builder.store(value, _at(builder, table, 0, value.type))


@unbox(_Buffer)
@unbox(_Bundle)
def _unbox(kind: Any, item: Any, c: Any) -> Any:
    table = cgutils.alloca_once(c.builder, _WORD, size=kind.words)
    _fill(kind, item if isinstance(kind, _Bundle) else c.pyapi.tuple_getitem(item, 0), table, c)
    return NativeValue(table, is_error=c.pyapi.c_api_error())


@infer_getattr
class _Members(AttributeTemplate):
    key = _Bundle

    def generic_resolve(self, kind: Any, name: str) -> Any:  # type: ignore[override]
        return kind.members.get(name, [None])[0]


@infer_getattr
class _Shape(AttributeTemplate):
    key = _Buffer

    def resolve_shape(self, kind: Any) -> Any:
        return types.UniTuple(types.int64, kind.axes)


def _sizes(builder: Any, kind: Any, table: Any) -> list[Any]:
    return [_read(builder, table, 1 + axis) for axis in range(kind.axes)]


@lower_getattr_generic(_Buffer)
def _shape(context: Any, builder: Any, kind: Any, table: Any, name: str) -> Any:
    return cgutils.pack_array(builder, _sizes(builder, kind, table))


@lower_getattr_generic(_Bundle)
def _member(context: Any, builder: Any, kind: Any, table: Any, name: str) -> Any:
    member, word = kind.members[name]
    if isinstance(member, _Buffer | _Bundle):
        return _at(builder, table, word)
    return _read(builder, table, word, context.get_value_type(member))


def _address(context: Any, builder: Any, kind: Any, table: Any, offset: Any) -> Any:
    first = _read(builder, table, 0, context.get_data_type(kind.item).as_pointer())
    return builder.gep(first, [offset], inbounds=True)


def _check(context: Any, builder: Any, index: Any, end: Any) -> None:
    # Compared without a sign, a negative index is too large as well.
    with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, end)):
        message = f"An index is out of bounds in {builder.module.name}."
        context.call_conv.return_user_exc(builder, IndexError, (message,))


def address_of_run(context: Any, builder: Any, kind: Any, table: Any, offset: Any, length: int) -> Any:
    """The address of `length` items in a row, from an offset that counts through the whole array."""
    if CHECKED:
        items = reduce(builder.mul, _sizes(builder, kind, table))
        _check(context, builder, offset, items)
        _check(context, builder, builder.add(offset, _WORD(length - 1)), items)
    return _address(context, builder, kind, table, offset)


def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of `array[index]`."""
    kind = signature.args[0]
    table, index = arguments[:2]
    indices = cgutils.unpack_tuple(builder, index) if kind.axes > 1 else [index]
    sizes = _sizes(builder, kind, table)
    if CHECKED:
        for index, size in zip(indices, sizes, strict=True):
            _check(context, builder, index, size)
    offset = indices[0]
    for index, size in zip(indices[1:], sizes[1:], strict=True):
        offset = builder.add(builder.mul(offset, size), index)
    return _address(context, builder, kind, table, offset)


def _index(kind: Any, index: Any) -> Any:
    """The type to which `index` is cast, if it picks one item of a buffer."""
    parts = getattr(index, "types", [index])
    if isinstance(kind, _Buffer) and len(parts) == kind.axes and all(isinstance(p, types.Integer) for p in parts):
        return types.UniTuple(types.int64, kind.axes) if kind.axes > 1 else types.int64
    return None


@type_callable(operator.getitem)
def _type_get(_: Any) -> Any:
    def typer(kind: Any, index: Any) -> Any:
        cast = _index(kind, index)
        return None if cast is None else kind.value(kind, cast)

    return typer


@type_callable(operator.setitem)
def _type_set(_: Any) -> Any:
    def typer(kind: Any, index: Any, value: Any) -> Any:
        cast = _index(kind, index)
        return None if cast is None else types.void(kind, cast, kind.item)

    return typer


@type_callable(len)
def _type_len(_: Any) -> Any:
    return lambda kind: types.int64 if isinstance(kind, _Buffer) else None


@lower_builtin(operator.getitem, _Buffer, types.Any)
def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind = signature.args[0]
    item = tagged(builder.load(_item(context, builder, signature, arguments)), str(kind.item))
    return context.cast(builder, item, kind.item, kind.value)


@lower_builtin(operator.setitem, _Buffer, types.Any, types.Any)
def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    tagged(builder.store(arguments[2], _item(context, builder, signature, arguments)), str(signature.args[0].item))
    return context.get_dummy_value()


@lower_builtin(len, _Buffer)
def _len(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _read(builder, arguments[0], 1)
