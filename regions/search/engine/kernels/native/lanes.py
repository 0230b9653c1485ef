"""Numba types for 16, or 4, float32 values that are added and multiplied at once.

LLVM maps them to the processor's vector registers, whatever their width. Numba's own vectoriser does not keep the sum
over a sparse row in registers.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from regions.search.engine.kernels.native.buffers import address, tagged

WIDTH = 16
_instruction: Any = intrinsic  # hides the typing context, which callers do not pass, from mypy


class _Lanes(types.Type):
    def __init__(self, width: int) -> None:
        self.vector = ir.VectorType(ir.FloatType(), width)
        super().__init__(name=f"Lanes{width}")


_LANES = _Lanes(WIDTH)


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, kind.vector)


def _address(context: Any, builder: Any, signature: Any, arguments: Any, kind: Any) -> Any:
    first = address(context, builder, signature.args[0], arguments[0], [arguments[1]])
    return builder.bitcast(first, kind.vector.as_pointer())


def _makers(kind: Any) -> tuple[Any, Any]:
    @_instruction
    def load(_: Any, array: Any, offset: Any) -> Any:
        """The values of a float32 array from a flat offset."""

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            at = _address(context, builder, signature, arguments, kind)
            return tagged(builder.load(at, align=4, typ=kind.vector), "float32")

        return kind(array, types.intp), emit

    @_instruction
    def splat(_: Any, value: Any) -> Any:
        """One number in every lane."""

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            first = builder.insert_element(kind.vector(ir.Undefined), arguments[0], cgutils.int32_t(0))
            return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, kind.vector.count)(None))

        return kind(types.float32), emit

    return load, splat


load, splat = _makers(_LANES)
load_four, splat_four = _makers(_Lanes(4))


@_instruction
def store(_: Any, array: Any, offset: Any, values: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        at = _address(context, builder, signature, arguments, values)
        tagged(builder.store(arguments[2], at, align=4), "float32")
        return context.get_dummy_value()

    return types.void(array, types.intp, values), emit


@_instruction
def least(_: Any, first: Any, second: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments), *arguments)

    return _LANES(_LANES, _LANES), emit


def _define(symbol: Any, instruction: str) -> None:
    @type_callable(symbol)
    def typer(_: Any) -> Any:
        return lambda first, second: first if isinstance(first, _Lanes) and first == second else None

    @lower_builtin(symbol, _Lanes, _Lanes)
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, flags=("contract",))


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def aligned(size: int) -> Any:
    """Float32 zeros that begin on a cache line, so that no load straddles two."""
    array = np.zeros(size + WIDTH, np.float32)
    skip = -array.ctypes.data // 4 % WIDTH
    return array[skip : skip + size]
