"""Get the solver's kernels ready, and say so when that takes a while."""

import gc
import platform
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from boundsdb._core.cgroups import cores
from boundsdb._core.errors import SearchError
from boundsdb._core.safe_text import printable
from boundsdb.solver.method_catalogue import DEFAULT

EXHAUSTIVE = "exhaustive"
"""The method of `prove`, as its runs and its tasks name it."""

_CACHED = "Compiling the search for this processor. Later runs start at once."
_UNCACHED = (
    "Compiling the search. Every run will, since no folder for the result is writable: "
    "set NUMBA_CACHE_DIR to one that is."
)


def prepare(method: str, ks: tuple[int, int], note: Callable[[str], None] | None = None) -> None:
    """Get the kernels ready for the least and the largest k. Send a `note` if they compile."""
    from numba.core import config, event

    if config.DISABLE_JIT:
        raise SearchError("a search needs Numba's compiler: unset NUMBA_DISABLE_JIT")
    from boundsdb.solver.kernels.kernel_cache import uncached

    helpers: list[subprocess.Popen[bytes]] = []

    @cache
    def begin() -> None:
        if note:
            note(_UNCACHED if uncached else _CACHED)
        if method == DEFAULT and cores() > 1 and not uncached:
            with suppress(OSError):
                helpers.append(_start_helper(ks))

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _event: Any) -> None:
            begin()

        def on_end(self, _event: Any) -> None:
            pass

    with _without_collecting(), event.install_listener("numba:compile", Listener()):
        if method == EXHAUSTIVE:
            from boundsdb.solver.exhaustive.unit_search import prepare

            prepare(ks[1])
        else:
            from boundsdb.solver import run_method

            run_method.prepare(method, ks)
    for helper in helpers:
        helper.kill()
        helper.wait()


def _start_helper(ks: tuple[int, int]) -> "subprocess.Popen[bytes]":
    """A second core compiles the small kernels into the cache. What it lacks is compiled here."""
    from boundsdb.solver.run_method import prepare_the_small_kernels as job

    script = (
        f"import gc, sys; gc.disable(); sys.path[:] = {[*map(str, sys.path)]!a}\n"
        f"from {job.__module__} import {job.__name__} as job; job({ks[0]:d}, {ks[1]:d})"
    )
    nothing = subprocess.DEVNULL
    line = [sys.executable or "python3", "-c", script]
    return subprocess.Popen(line, stdin=nothing, stdout=nothing, stderr=nothing)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """The compiler makes so many objects that collecting garbage would take a tenth of its time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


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
