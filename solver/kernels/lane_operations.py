"""Operations on a block as eight *lanes* of 64 bits, or as 64 bytes, in portable LLVM IR."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from boundsdb.solver.kernels.vector_operations import (
    BLOCK_TYPE,
    BYTES,
    WORDS,
    Block,
    Lowering,
    call,
    spread,
)

_INT, _BYTE = ir.IntType(64), ir.IntType(8)
_EIGHT_BYTES = ir.VectorType(_BYTE, 8)


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any, step: int, of: Any) -> Any:
    """The block or word that starts `step` bytes times the second argument into the first."""
    view = context.make_array(signature.args[0])(context, builder, arguments[0])
    start = builder.mul(arguments[1], _INT(step))
    if context.enable_boundscheck:
        for byte in (start, builder.add(start, _INT(context.get_abi_sizeof(of) - 1))):
            cgutils.do_boundscheck(context, builder, byte, builder.mul(view.nitems, view.itemsize))
    data = builder.bitcast(view.data, _BYTE.as_pointer())
    return builder.bitcast(builder.gep(data, [start], inbounds=True), of.as_pointer())


def _loader(kind: Any, step: int) -> Callable[..., Any]:
    def typed(_typing: Any, array: Any, index: Any) -> Lowering:
        def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            of = context.get_value_type(kind)
            return builder.load(_pointer(context, builder, signature, arguments, step, of), align=1)

        return kind(array, types.int64), lower

    return intrinsic(typed)  # type: ignore[no-any-return]


def _storer(kind: Any, step: int) -> Callable[..., None]:
    def typed(_typing: Any, array: Any, index: Any, value: Any) -> Lowering:
        def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pointer = _pointer(context, builder, signature, arguments, step, arguments[2].type)
            builder.store(arguments[2], pointer, align=1)
            return context.get_dummy_value()

        return types.none(array, types.int64, kind), lower

    return intrinsic(typed)  # type: ignore[no-any-return]


def _unary(result: Any, argument: Any, build: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    def typed(_typing: Any, one: Any) -> Lowering:
        return result(argument), lambda _c, builder, _s, values: build(builder, *values)

    return intrinsic(typed)  # type: ignore[no-any-return]


def _binary(result: Any, left: Any, right: Any, build: Callable[..., Any]) -> Callable[..., Any]:
    def typed(_typing: Any, one: Any, other: Any) -> Lowering:
        return result(left, right), lambda _c, builder, _s, values: build(builder, *values)

    return intrinsic(typed)  # type: ignore[no-any-return]


def _bytewise(build: Callable[[Any, Any, Any], Any]) -> Callable[..., Block]:
    def on_bytes(builder: Any, *blocks: Any) -> Any:
        return builder.bitcast(build(builder, *(builder.bitcast(b, BYTES) for b in blocks)), WORDS)

    return _binary(BLOCK_TYPE, BLOCK_TYPE, BLOCK_TYPE, on_bytes)


def _nonzero(builder: Any, block: Any) -> Any:
    return builder.icmp_unsigned("!=", block, WORDS(None))


def _every_byte(builder: Any, value: Any) -> Any:
    return builder.bitcast(spread(builder, builder.trunc(value, _BYTE), BYTES), WORDS)


def _lanes_hit(builder: Any, block: Any) -> Any:
    return builder.zext(builder.bitcast(_nonzero(builder, block), _BYTE), _INT)


def _one_bit_each(builder: Any, word: Any) -> Any:
    return builder.shl(WORDS([1] * 8), builder.zext(builder.bitcast(word, _EIGHT_BYTES), WORDS))


def _count_lanes(builder: Any, block: Any) -> Any:
    counts = call(builder, "llvm.ctpop.v8i64", WORDS, block)
    return builder.bitcast(builder.trunc(counts, _EIGHT_BYTES), _INT)


def _one_less(builder: Any, word: Any, block: Any) -> Any:
    ones = builder.zext(_nonzero(builder, block), _EIGHT_BYTES)
    word = builder.bitcast(word, _EIGHT_BYTES)
    return builder.bitcast(call(builder, "llvm.usub.sat.v8i8", _EIGHT_BYTES, word, ones), _INT)


def _turned(builder: Any, block: Any, bits: Any) -> Any:
    return call(builder, "llvm.fshl.v8i64", WORDS, block, block, spread(builder, bits, WORDS))


def _flags(builder: Any, block: Any) -> Any:
    negative = builder.icmp_signed("<", builder.bitcast(block, BYTES), BYTES(None))
    return builder.bitcast(negative, _INT)


def _least_byte(builder: Any, block: Any) -> Any:
    least = call(builder, "llvm.vector.reduce.umin.v64i8", _BYTE, builder.bitcast(block, BYTES))
    return builder.zext(least, _INT)


def _sum_bytes(builder: Any, block: Any) -> Any:
    wide = builder.zext(builder.bitcast(block, BYTES), ir.VectorType(ir.IntType(32), BYTES.count))
    return builder.zext(call(builder, "llvm.vector.reduce.add.v64i32", ir.IntType(32), wide), _INT)


def _flagged(builder: Any, word: Any) -> Any:
    bits = builder.bitcast(word, ir.VectorType(ir.IntType(1), BYTES.count))
    return builder.bitcast(builder.select(bits, BYTES([-128] * BYTES.count), BYTES(None)), WORDS)


load, store = _loader(BLOCK_TYPE, 64), _storer(BLOCK_TYPE, 64)
"""`load(array, n)`: block n of a contiguous array of any type and shape."""

load_word, store_word = _loader(types.int64, 8), _storer(types.int64, 8)

load_from = _loader(BLOCK_TYPE, 1)
"""`load_from(array, start)`: the block that begins at that byte."""

every_lane = _unary(BLOCK_TYPE, types.int64, lambda builder, word: spread(builder, word, WORDS))

every_byte = _unary(BLOCK_TYPE, types.int64, _every_byte)

fill_lanes = _unary(BLOCK_TYPE, BLOCK_TYPE, lambda b, block: b.sext(_nonzero(b, block), WORDS))
"""All ones in each lane that is not zero."""

lanes_hit = _unary(types.int64, BLOCK_TYPE, _lanes_hit)
"""Bit i is set if lane i is not zero."""

one_bit_each = _unary(BLOCK_TYPE, types.int64, _one_bit_each)
"""In lane i, the bit whose number, under 64, is byte i of a word."""

count_lanes = _unary(types.int64, BLOCK_TYPE, _count_lanes)
"""A word whose byte i counts the bits of lane i."""

one_less = _binary(types.int64, types.int64, BLOCK_TYPE, _one_less)
"""`one_less(word, block)`: byte i falls by one, but not below 0, if lane i is not zero."""

turned = _binary(BLOCK_TYPE, BLOCK_TYPE, types.int64, _turned)
"""`turned(block, bits)`: each lane rotated to the left."""

flags = _unary(types.int64, BLOCK_TYPE, _flags)
"""A word of the top bits of the 64 bytes."""

flagged = _unary(BLOCK_TYPE, types.int64, _flagged)
"""Byte i is 128 if bit i of a word is set, and else 0."""

least_byte = _unary(types.int64, BLOCK_TYPE, _least_byte)
sum_bytes = _unary(types.int64, BLOCK_TYPE, _sum_bytes)
first_lane = _unary(types.int64, BLOCK_TYPE, lambda b, block: b.extract_element(block, _INT(0)))

add_bytes = _bytewise(lambda builder, a, b: builder.add(a, b))
subtract_bytes = _bytewise(lambda builder, a, b: builder.sub(a, b))
least_bytes = _bytewise(lambda builder, a, b: call(builder, "llvm.umin.v64i8", BYTES, a, b))

bytes_over = _bytewise(lambda builder, a, b: call(builder, "llvm.usub.sat.v64i8", BYTES, a, b))
"""By how much each byte of the first block exceeds that of the second, or 0."""

greater_bytes = _bytewise(lambda b, one, other: b.sext(b.icmp_signed(">", one, other), BYTES))
equal_bytes = _bytewise(lambda b, one, other: b.sext(b.icmp_signed("==", one, other), BYTES))
"""All ones in each byte where the comparison holds. The bytes are signed."""
