"""How kernels are compiled.

Kernels allocate nothing: NumPy makes their arrays beforehand. That lets us switch off Numba's
reference counting, which would otherwise cost atomic operations in every inner loop.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

import numba
import numpy as np

from boundsdb.solver.kernels.compile_parts import register
from boundsdb.solver.kernels.kernel_cache import attach

P = ParamSpec("P")
R = TypeVar("R")

as_int = cast(Callable[[Any], int], np.int64)
as_index = cast(Callable[[Any], int], np.uint32)
as_offset = cast(Callable[[Any], int], np.uint64)
as_bool = cast(Callable[[Any], bool], np.bool_)
"""Casts for kernels. A bare constant would have its callee compiled again for that value, and
an unsigned index needs no test for counting from the end. An offset needs no masking either, but
is for subscripts alone: its sum with a signed integer is a float."""

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A function that Python calls: compiled on first use, cached, and run without the GIL.

    To another kernel it is a `part`.
    """
    if numba.config.DISABLE_JIT:
        return function
    compiled = numba.njit(**_OPTIONS)(function)
    attach(compiled)

    @wraps(compiled, updated=())
    def call(*arguments: Any) -> Any:
        return compiled(*arguments)

    register(call, function, _OPTIONS | {"forceinline": False})
    return cast(Callable[P, R], call)


def part(function: Callable[P, R]) -> Callable[P, R]:
    """A function that only kernels call. It has no machine code of its own, and compiles faster."""
    register(function, function, _OPTIONS | {"forceinline": False})
    return function


def inlined(function: Callable[P, R]) -> Callable[P, R]:
    """A part of an inner loop, which is merged into its callers."""
    register(function, function, _OPTIONS | {"forceinline": True})
    return function
