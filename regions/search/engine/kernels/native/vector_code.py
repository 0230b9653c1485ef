"""Teach Numba to compile the functions of lanes.py to vector instructions.

LLVM maps the lanes to the processor's vector registers, whatever their width. Numba's own vectoriser does not keep the
sum over a sparse row in registers.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from regions.search.engine.kernels.native import lanes
from regions.search.engine.kernels.native.buffers import address_of_run, tagged


class _Lanes(types.Type):
    def __init__(self, width: int) -> None:
        self.vector = ir.VectorType(ir.FloatType(), width)
        super().__init__(name=f"Lanes{width}")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, kind: Any) -> Any:
    """The address of the lanes that the first two arguments, an array and an offset, point to."""
    first = address_of_run(context, builder, signature.args[0], arguments[0], arguments[1], kind.vector.count)
    return builder.bitcast(first, kind.vector.as_pointer())


def _define_load(function: Any, kind: Any) -> None:
    @type_callable(function)
    def typer(_: Any) -> Any:
        return lambda array, offset: kind(array, types.intp)

    @lower_builtin(function, types.Any, types.intp)
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        at = _address(context, builder, signature, arguments, kind)
        return tagged(builder.load(at, align=4, typ=kind.vector), "float32")


def _define_splat(function: Any, kind: Any) -> None:
    @type_callable(function)
    def typer(_: Any) -> Any:
        return lambda value: kind(types.float32)

    @lower_builtin(function, types.float32)
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.insert_element(kind.vector(ir.Undefined), arguments[0], cgutils.int32_t(0))
        return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, kind.vector.count)(None))


def _type_pair(_: Any) -> Any:
    return lambda first, second: first if isinstance(first, _Lanes) and first == second else None


def _define_arithmetic(symbol: Any, instruction: str) -> None:
    type_callable(symbol)(_type_pair)

    @lower_builtin(symbol, _Lanes, _Lanes)
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, flags=("contract",))


@type_callable(lanes.store)
def _type_store(_: Any) -> Any:
    return lambda array, offset, values: types.void(array, types.intp, values)


@lower_builtin(lanes.store, types.Any, types.intp, _Lanes)
def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    at = _address(context, builder, signature, arguments, signature.args[2])
    tagged(builder.store(arguments[2], at, align=4), "float32")
    return context.get_dummy_value()


@lower_builtin(lanes.least, _Lanes, _Lanes)
def _least(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", *arguments), *arguments)


type_callable(lanes.least)(_type_pair)
_define_load(lanes.load, _Lanes(lanes.WIDTH))
_define_load(lanes.load_four, _Lanes(4))
_define_splat(lanes.splat, _Lanes(lanes.WIDTH))
_define_splat(lanes.splat_four, _Lanes(4))
_define_arithmetic(operator.add, "fadd")
_define_arithmetic(operator.sub, "fsub")
_define_arithmetic(operator.mul, "fmul")
