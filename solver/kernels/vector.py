"""Operations on 32 bytes at once, in portable LLVM IR. LLVM picks the instructions for the CPU."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 32

_BYTES = ir.VectorType(ir.IntType(8), LANES)
_INT = ir.IntType(64)

_Lowering = tuple[Any, Callable[..., Any]]


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any) -> Any:
    """The address of `array[start : start + LANES]`, checked if Numba is checking bounds."""
    view = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        for index in (start, builder.add(start, _INT(LANES - 1))):
            cgutils.do_boundscheck(context, builder, index, view.nitems)
    return builder.bitcast(builder.gep(view.data, [start]), _BYTES.as_pointer())


def _at_most(_typing: Any, array: Any, start: Any, threshold: Any) -> _Lowering:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature.args[0], *arguments[:2])
        byte = builder.trunc(arguments[2], ir.IntType(8))
        one = builder.insert_element(_BYTES(None), byte, ir.IntType(32)(0))
        every = builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), LANES)(None))
        flags = builder.icmp_unsigned("<=", builder.load(address, align=1), every)
        return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), _INT)

    return types.int64(array, types.int64, types.int64), lower


def _sum_rows(_typing: Any, sums: Any, array: Any, start: Any, stride: Any, end: Any) -> _Lowering:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, array, start, stride, end = arguments
        add = cgutils.get_or_insert_function(
            builder.module, ir.FunctionType(_BYTES, [_BYTES, _BYTES]), f"llvm.uadd.sat.v{LANES}i8"
        )
        total = cgutils.alloca_once_value(builder, _BYTES(None))
        with cgutils.for_range_slice(builder, start, end, stride) as (row, _):
            address = _address(context, builder, signature.args[1], array, row)
            both = [builder.load(total), builder.load(address, align=1)]
            builder.store(builder.call(add, both), total)
        address = _address(context, builder, signature.args[0], sums, start)
        builder.store(builder.load(total), address, align=1)
        return context.get_dummy_value()

    return types.none(sums, array, types.int64, types.int64, types.int64), lower


def _count_bits(_typing: Any, word: Any) -> _Lowering:
    return types.int64(types.int64), lambda _c, builder, _s, words: builder.ctpop(words[0])


def _lowest_bit(_typing: Any, word: Any) -> _Lowering:
    def lower(_context: Any, builder: Any, _signature: Any, words: Any) -> Any:
        return builder.cttz(words[0], ir.IntType(1)(0))

    return types.int64(types.int64), lower


at_most: Callable[..., int] = intrinsic(_at_most)
"""`at_most(bytes, start, t)`: a mask with bit j set where `bytes[start + j] <= t`, for t < 256."""

sum_rows: Callable[..., None] = intrinsic(_sum_rows)
"""`sum_rows(sums, bytes, start, p, end)`: `sums[start + j]` becomes the sum of `bytes[i + j]` over
i in `range(start, end, p)`, or 255 if that is less. It counts 32 residue classes modulo p."""

count_bits: Callable[..., int] = intrinsic(_count_bits)
lowest_bit: Callable[..., int] = intrinsic(_lowest_bit)
