"""How the functions that kernels call are compiled.

Numba would optimise each one together with all that it calls, and make machine code of it. So a
function six calls deep would go through LLVM seven times, though only the kernel's copy ever runs.
Here a part is translated once for each signature, and LLVM finishes it only within a kernel.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Flags, compile_extra
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """LLVM's code for a part, which serves only to be linked into its callers."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def register(name: Any, function: Callable[..., Any], options: Mapping[str, Any]) -> None:
    """Let kernels call `function` as `name`, with positional arguments. The options are Numba's."""

    @cache
    def translate(arguments: tuple[Any, ...]) -> Any:
        flags = Flags()
        cpu_target.options.parse_as_flags(flags, {"nopython": True, **options})
        flags.no_compile = flags.no_cpython_wrapper = True
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _Unfinished(target.codegen(), function.__name__)
        return compile_extra(typing, target, function, arguments, None, flags, {}, library)

    class Typing(AbstractTemplate):  # type: ignore[misc]
        key = name

        def generic(self, arguments: tuple[Any, ...], keywords: Mapping[str, Any]) -> Any:
            return None if keywords else translate(tuple(arguments)).signature

    infer_global(name, types.Function(Typing))

    @lower_builtin(name, types.VarArg(types.Any))  # type: ignore[untyped-decorator]
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        part = translate(signature.args)
        context.add_linking_libs([part.library])
        return context.call_internal(builder, part.fndesc, signature, arguments)
