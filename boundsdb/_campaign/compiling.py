"""Get the solver's kernels ready, and say so when that takes a while."""

import platform
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from boundsdb._ground.errors import SearchError
from boundsdb._ground.text import printable

EXHAUSTIVE = "exhaustive"
"""The method of `prove`, as its runs and its tasks name it."""

_CACHED = "Compiling the solver's kernels. They are cached, so later runs start at once."
_UNCACHED = (
    "Compiling the solver's kernels. Every run will, since no folder for them is writable: "
    "set NUMBA_CACHE_DIR to one that is."
)


def prepare(method: str, ks: tuple[int, int], note: Callable[[str], None] | None = None) -> None:
    """Get the kernels ready for the least and the largest k. Send a `note` if they compile."""
    from numba.core import config, event

    if config.DISABLE_JIT:
        raise SearchError("a search needs Numba's compiler: unset NUMBA_DISABLE_JIT")
    from boundsdb.solver.kernels.cache import uncached

    waiting = [note] if note else []

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _event: Any) -> None:
            while waiting:
                waiting.pop()(_UNCACHED if uncached else _CACHED)

        def on_end(self, _event: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        if method == EXHAUSTIVE:
            from boundsdb.solver.exact.search import prepare

            prepare()
        else:
            from boundsdb.solver import methods

            methods.prepare(method, ks)


@cache
def machine() -> str:
    """This processor, the one that the kernels are compiled for, and the compiler."""
    import llvmlite.binding as llvm
    import numba

    name = platform.processor()
    with suppress(OSError):
        models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        name = models[0] if models else name
    target = numba.config.CPU_NAME or llvm.get_host_cpu_name()
    compiler = f"Numba {numba.__version__}, LLVM {'.'.join(map(str, llvm.llvm_version_info))}"
    return printable(f"{name} ({platform.machine()}, {target}), {compiler}".strip())
