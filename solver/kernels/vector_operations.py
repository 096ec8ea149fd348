"""Operations on 64 bytes at once, in portable LLVM IR. LLVM picks the instructions for the CPU."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import intrinsic, lower_builtin, models, register_model

LANES = 64
"""Bytes in a vector, and bits in a word."""

BLOCK = 512
"""Bits in a vector."""

Block = Any
"""BLOCK bits in a register. Kernels combine them with &, |, ^ and ~."""

_AHEAD = 32
"""A block's load prefetches this many words on. A scan reads more rows than the CPU can follow."""

_INT = ir.IntType(64)
_BYTE = ir.IntType(8)
BYTES = ir.VectorType(_BYTE, LANES)
WORDS = ir.VectorType(_INT, BLOCK // 64)

Lowering = tuple[Any, Callable[..., Any]]


class _BlockType(types.Type):  # type: ignore[misc]
    pass


BLOCK_TYPE = _BlockType("block")
register_model(_BlockType)(lambda manager, kind: models.PrimitiveModel(manager, kind, WORDS))


def _address(context: Any, builder: Any, array_type: Any, array: Any, start: Any, of: Any) -> Any:
    """The address of a vector at `array[start]`, checked if Numba is checking bounds."""
    view = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        for index in (start, builder.add(start, _INT(of.count - 1))):
            cgutils.do_boundscheck(context, builder, index, view.nitems)
    return builder.bitcast(builder.gep(view.data, [start]), of.as_pointer())


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def spread(builder: Any, value: Any, of: Any) -> Any:
    one = builder.insert_element(of(None), value, _INT(0))
    return builder.shuffle_vector(one, one, ir.VectorType(ir.IntType(32), of.count)(None))


def _at_most(_typing: Any, array: Any, start: Any, threshold: Any) -> Lowering:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature.args[0], arguments[0], arguments[1], BYTES)
        every = spread(builder, builder.trunc(arguments[2], _BYTE), BYTES)
        flags = builder.icmp_unsigned("<=", builder.load(address, align=1), every)
        return builder.bitcast(flags, _INT)

    return types.int64(array, types.int64, types.int64), lower


def _load_block(_typing: Any, words: Any, bit: Any) -> Lowering:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words, bit = arguments
        word = builder.lshr(bit, _INT(6))
        low, last = (
            _address(context, builder, signature.args[0], words, at, WORDS)
            for at in (word, builder.add(word, _INT(1)))
        )
        low = builder.load(low, align=8)
        last = builder.load(builder.gep(builder.bitcast(last, _INT.as_pointer()), [_INT(7)]))
        one_on = ir.VectorType(ir.IntType(32), 8)(list(range(1, 9)))
        high = builder.shuffle_vector(low, spread(builder, last, WORDS), one_on)
        data = context.make_array(signature.args[0])(context, builder, words).data
        ahead = builder.gep(data, [builder.add(word, _INT(_AHEAD))])
        hints = map(ir.IntType(32), (0, 2, 1))  # To be read, from the second cache, as data.
        call(
            builder,
            "llvm.prefetch.p0",
            ir.VoidType(),
            builder.bitcast(ahead, _BYTE.as_pointer()),
            *hints,
        )
        return call(builder, "llvm.fshr.v8i64", WORDS, high, low, spread(builder, bit, WORDS))

    return BLOCK_TYPE(words, types.int64), lower


def _no_bits(_typing: Any) -> Lowering:
    return BLOCK_TYPE(), lambda *_: WORDS(None)


def _first_gap(_typing: Any, block: Any) -> Lowering:
    def lower(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        gaps = builder.bitcast(builder.not_(arguments[0]), ir.IntType(BLOCK))
        return builder.trunc(builder.cttz(gaps, ir.IntType(1)(0)), _INT)

    return types.int64(BLOCK_TYPE), lower


def _is_full(_typing: Any, block: Any) -> Lowering:
    def lower(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        full = builder.icmp_signed("==", arguments[0], WORDS([-1] * WORDS.count))
        return builder.icmp_signed("==", builder.bitcast(full, _BYTE), _BYTE(-1))

    return types.boolean(BLOCK_TYPE), lower


def _add_digits(_typing: Any, sums: Any, start: Any, digits: Any, unit: Any) -> Lowering:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums, start, digits, unit = arguments
        kept = builder.bitcast(cgutils.alloca_once_value(builder, digits), _INT.as_pointer())
        amounts = []
        for place in range(signature.args[2].count):
            amount = call(builder, "llvm.umin.i64", _INT, builder.shl(unit, _INT(place)), _INT(255))
            amounts.append(spread(builder, builder.trunc(amount, _BYTE), BYTES))
        with cgutils.for_range(builder, _INT(WORDS.count)) as loop:
            at = builder.add(start, builder.mul(loop.index, _INT(LANES)))
            address = _address(context, builder, signature.args[0], sums, at, BYTES)
            total = builder.load(address, align=1)
            for place, amount in enumerate(amounts):
                word = builder.gep(kept, [builder.add(loop.index, _INT(place * WORDS.count))])
                flags = builder.bitcast(builder.load(word), ir.VectorType(ir.IntType(1), LANES))
                more = call(builder, f"llvm.uadd.sat.v{LANES}i8", BYTES, total, amount)
                total = builder.select(flags, more, total)
            builder.store(total, address, align=1)
        return context.get_dummy_value()

    return types.none(sums, types.int64, digits, types.int64), lower


def _count_bits(_typing: Any, word: Any) -> Lowering:
    return types.int64(types.int64), lambda _c, builder, _s, words: builder.ctpop(words[0])


def _lowest_bit(_typing: Any, word: Any) -> Lowering:
    def lower(_context: Any, builder: Any, _signature: Any, words: Any) -> Any:
        return builder.cttz(words[0], ir.IntType(1)(0))

    return types.int64(types.int64), lower


def _without_lowest_bit(_typing: Any, word: Any) -> Lowering:
    def lower(_context: Any, builder: Any, _signature: Any, words: Any) -> Any:
        return builder.and_(words[0], builder.sub(words[0], _INT(1)))

    return types.int64(types.int64), lower


def _bits_below(_typing: Any, position: Any) -> Lowering:
    def lower(_context: Any, builder: Any, _signature: Any, positions: Any) -> Any:
        return builder.not_(builder.shl(_INT(-1), builder.and_(positions[0], _INT(63))))

    return types.int64(types.int64), lower


def _nth_bit(_typing: Any, word: Any, n: Any) -> Lowering:
    def lower(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        word, n = arguments
        if "+bmi2" in context.codegen().magic_tuple()[2].split(","):
            word = call(builder, "llvm.x86.bmi.pdep.64", _INT, builder.shl(_INT(1), n), word)
        else:
            rest = cgutils.alloca_once_value(builder, word)
            with cgutils.for_range(builder, n):
                word = builder.load(rest)
                builder.store(builder.and_(word, builder.sub(word, _INT(1))), rest)
            word = builder.load(rest)
        return builder.cttz(word, ir.IntType(1)(0))

    return types.int64(types.int64, types.int64), lower


def _define(symbol: Callable[..., Any], instruction: str, *operands: Any) -> None:
    """An operator on blocks, as one instruction."""

    class Typing(ConcreteTemplate):  # type: ignore[misc]
        key, cases = symbol, (BLOCK_TYPE(*operands),)

    infer_global(symbol, types.Function(Typing))
    lower_builtin(symbol, *operands)(
        lambda _c, builder, _s, blocks: getattr(builder, instruction)(*blocks)
    )


_define(operator.and_, "and_", BLOCK_TYPE, BLOCK_TYPE)
_define(operator.or_, "or_", BLOCK_TYPE, BLOCK_TYPE)
_define(operator.xor, "xor", BLOCK_TYPE, BLOCK_TYPE)
_define(operator.invert, "not_", BLOCK_TYPE)

at_most: Callable[..., int] = intrinsic(_at_most)
"""`at_most(bytes, start, t)`: a word with bit j set where `bytes[start + j] <= t`, for t < 256."""

load_block: Callable[..., Block] = intrinsic(_load_block)
"""`load_block(words, x)`: the BLOCK bits from bit x on. It reads one word more."""

add_digits: Callable[..., None] = intrinsic(_add_digits)
"""`add_digits(bytes, start, digits, unit)`: add to `bytes[start + j]`, as far as 255, `unit` times
the number whose binary digits are bit j of each of the blocks `digits`, the lowest first."""

without_lowest_bit: Callable[..., int] = intrinsic(_without_lowest_bit)
"""For `word & (word - 1)`, which overflows at bit 63. To LLVM a signed overflow is undefined."""

bits_below: Callable[..., int] = intrinsic(_bits_below)
"""`bits_below(x)`: for `(1 << x % 64) - 1`, which overflows in the same way."""

no_bits: Callable[..., Block] = intrinsic(_no_bits)
is_full: Callable[..., bool] = intrinsic(_is_full)
first_gap: Callable[..., int] = intrinsic(_first_gap)
count_bits: Callable[..., int] = intrinsic(_count_bits)
lowest_bit: Callable[..., int] = intrinsic(_lowest_bit)
nth_bit: Callable[..., int] = intrinsic(_nth_bit)
