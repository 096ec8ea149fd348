"""A pytest plugin. A kernel aborts, and names its line, at arithmetic that LLVM leaves undefined.

That is a signed overflow, a shift by a word's width or more, or a float that fits no integer. Give
it a NUMBA_CACHE_DIR of its own.
"""

import sys

from llvmlite import ir
from numba.core import cgutils
from numba.core.lowering import BaseLower

from boundsdb._campaign import compile_kernels

compile_kernels.cores = lambda: 1  # A second process would compile kernels without these checks.

_BIT, _TEXT, _INT = ir.IntType(1), ir.IntType(8).as_pointer(), ir.IntType(32)


def _source_line():
    frame = sys._getframe()
    while frame and not isinstance(frame.f_locals.get("self"), BaseLower):
        frame = frame.f_back
    return frame.f_locals["self"].loc.short() if frame else "a wrapper"


def _abort_if(builder, condition, fault):
    """By a call, so that the builder stays in its basic block."""
    module = builder.module
    check = cgutils.get_or_insert_function(
        module, ir.FunctionType(ir.VoidType(), [_BIT, _TEXT]), "abort_if"
    )
    if check.is_declaration:
        check.linkage = "internal"
        inner = ir.IRBuilder(check.append_basic_block())
        with inner.if_then(check.args[0], likely=False):
            printing = ir.FunctionType(_INT, [_INT, _TEXT], var_arg=True)
            dprintf = cgutils.get_or_insert_function(module, printing, "dprintf")
            inner.call(dprintf, [_INT(2), check.args[1]])
            abort = ir.FunctionType(ir.VoidType(), [])
            inner.call(cgutils.get_or_insert_function(module, abort, "abort"), [])
        inner.ret_void()
    if isinstance(condition.type, ir.VectorType):
        lanes = builder.bitcast(condition, ir.IntType(condition.type.count))
        condition = builder.icmp_unsigned("!=", lanes, lanes.type(0))
    words = cgutils.make_bytearray(f"undefined: {fault} in {_source_line()}\n\0".encode())
    text = cgutils.global_constant(module, "fault", words)
    builder.call(check, [condition, builder.bitcast(text, _TEXT)])


def _overflows(name):
    def condition(builder, left, right, *_, flags=(), **__):
        if "nsw" in flags:
            return builder.extract_value(getattr(builder, f"s{name}_with_overflow")(left, right), 1)
        return None

    return condition


def _shifts_too_far(builder, word, bits, *_, **__):
    if isinstance(word.type, ir.VectorType):
        return builder.icmp_unsigned(
            ">=", bits, word.type([word.type.element.width] * word.type.count)
        )
    return builder.icmp_unsigned(">=", bits, word.type(word.type.width))


def _does_not_fit(is_signed):
    def condition(builder, real, kind, *_, **__):
        top = 2.0 ** (kind.width - is_signed)
        too_low = builder.fcmp_unordered("<=", real, real.type(-top * is_signed - 1))
        return builder.or_(too_low, builder.fcmp_unordered(">=", real, real.type(top)))

    return condition


def _guard(instruction, condition, fault):
    build = getattr(ir.IRBuilder, instruction)

    def guarded(builder, *operands, **options):
        if (is_undefined := condition(builder, *operands, **options)) is not None:
            _abort_if(builder, is_undefined, fault)
        return build(builder, *operands, **options)

    setattr(ir.IRBuilder, instruction, guarded)


for _name in ("add", "sub", "mul"):
    _guard(_name, _overflows(_name), "a signed overflow")
for _name in ("shl", "lshr", "ashr"):
    _guard(_name, _shifts_too_far, "a shift too far")
_guard("fptosi", _does_not_fit(True), "a float out of range")
_guard("fptoui", _does_not_fit(False), "a float out of range")
