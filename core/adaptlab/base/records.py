"""Moving the records of a structured array inside a kernel. Arrays must be contiguous, and nothing is checked."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

_BYTE, _WORD = ir.IntType(8), ir.IntType(32)


def element_address(context: Any, builder: Any, kind: Any, array: Any, place: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [place])


@intrinsic
def copy_record(_: Any, source: Any, source_place: Any, target: Any, target_place: Any) -> Any:
    """In one piece. Plain assignment moves a record byte by byte."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> None:
        whole = ir.VectorType(_WORD, source.dtype.size // 4).as_pointer()
        record = builder.load(builder.bitcast(element_address(context, builder, source, *given[:2]), whole), align=4)
        builder.store(record, builder.bitcast(element_address(context, builder, target, *given[2:]), whole), align=4)

    return types.void(source, types.int64, target, types.int64), emit


@intrinsic
def prefetch(_: Any, array: Any, place: Any) -> Any:
    """Start to bring an element into the cache. A place outside the array does no harm."""

    def emit(context: Any, builder: Any, signature: Any, given: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [_BYTE.as_pointer(), _WORD, _WORD, _WORD])
        address = builder.bitcast(element_address(context, builder, array, *given), _BYTE.as_pointer())
        to_read, in_all_caches, as_data = _WORD(0), _WORD(3), _WORD(1)
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, to_read, in_all_caches, as_data])

    return types.void(array, types.int64), emit
