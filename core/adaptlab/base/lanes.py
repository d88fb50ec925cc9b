"""Sixteen float32 values as one value inside a kernel, which LLVM keeps in the processor's vector registers.

Left to itself, the compiler vectorises a loop but doesn't hold a tile of sums in registers, and reaches about a
quarter of the speed. Arrays must be contiguous float32, places count from their first element, and nothing is checked.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from adaptlab.base.records import element_address

LANES = 16
Lanes = Any  # for annotations: such a value exists only inside kernels
_FLOATS, _INTS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(ir.IntType(32), LANES)
_MANTISSA_BITS = 23


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__("lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


def _address(context: Any, builder: Any, kind: Any, array: Any, place: Any) -> Any:
    return builder.bitcast(element_address(context, builder, kind, array, place), _FLOATS.as_pointer())


def _everywhere(builder: Any, value: Any) -> Any:
    one = builder.insert_element(_FLOATS(ir.Undefined), value, ir.IntType(32)(0))
    return builder.shuffle_vector(one, one, _INTS([0] * LANES))


@intrinsic
def load(_: Any, array: Any, place: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.load(_address(context, builder, array, *given), align=4)

    return _lanes(array, types.int64), emit


@intrinsic
def spread(_: Any, array: Any, place: Any) -> Any:
    """One element, in every lane."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return _everywhere(builder, builder.load(element_address(context, builder, array, *given)))

    return _lanes(array, types.int64), emit


@intrinsic
def store(_: Any, array: Any, place: Any, values: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, given: Any) -> None:
        builder.store(given[2], _address(context, builder, array, *given[:2]), align=4)

    return types.void(array, types.int64, _lanes), emit


@intrinsic
def filled(_: Any, value: Any) -> Any:
    return _lanes(types.float32), lambda context, builder, signature, given: _everywhere(builder, given[0])


def _of_two(emit: Callable[..., Any]) -> Any:
    return intrinsic(
        lambda _, a, b: (_lanes(_lanes, _lanes), lambda context, builder, signature, given: emit(builder, *given))
    )


def _overload(operation: Any, instruction: str) -> None:
    apply = _of_two(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",)))
    overload(operation)(lambda a, b: (lambda a, b: apply(a, b)) if a == b == _lanes else None)


for _operation, _instruction in (
    (operator.add, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
    (operator.truediv, "fdiv"),
):
    _overload(_operation, _instruction)

larger = _of_two(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


def _floor(builder: Any, x: Any) -> Any:
    signature = ir.FunctionType(_FLOATS, [_FLOATS])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, f"llvm.floor.v{LANES}f32"), [x])


def _times_two_to(builder: Any, x: Any, n: Any) -> Any:
    exponent = builder.shl(builder.fptosi(n, _INTS), _INTS([_MANTISSA_BITS] * LANES))
    return builder.bitcast(builder.add(builder.bitcast(x, _INTS), exponent), _FLOATS)


def _nearest_exponent(builder: Any, x: Any) -> Any:
    above_root_half = builder.sub(builder.bitcast(x, _INTS), _INTS([0x3F3504F3] * LANES))
    return builder.sitofp(builder.ashr(above_root_half, _INTS([_MANTISSA_BITS] * LANES)), _FLOATS)


def _of_one(emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, x: (_lanes(_lanes), lambda context, builder, signature, given: emit(builder, *given)))


floor = _of_one(_floor)
times_two_to = _of_two(_times_two_to)  # x·2ⁿ, for a whole n that keeps the result a normal number
nearest_exponent = _of_one(_nearest_exponent)  # the n that puts x/2ⁿ between √½ and √2
