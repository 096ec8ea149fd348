"""Numba's cache of compiled kernels, made safe: whatever is stale or damaged is compiled again."""

import hashlib
import pickle
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

_SOLVER = Path(__file__).parents[1]
_MENTION = re.compile(rb"boundsdb\.solver([\w.]*)")

uncached: list[str] = []
"""The kernels for which no folder is writable. Each process compiles them for itself."""


def attach(dispatcher: Any) -> None:
    function = dispatcher.py_func
    # Numba checks only a kernel's own file for changes, not the files of its parts, and not how it
    # is compiled. It names the cache after the function, so we put both in the name.
    function.__qualname__ += "_" + _fingerprint(Path(function.__code__.co_filename))
    try:
        dispatcher._cache = _Cache(function)
    except RuntimeError:
        uncached.append(function.__name__)


@cache
def _fingerprint(module: Path) -> str:
    """A hash of the compiler's settings, a module, and all of the solver that it imports."""
    sources, waiting = {}, [module] if module.is_file() else []
    while waiting:
        if (path := waiting.pop()) not in sources:
            sources[path], imported = _read(path)
            waiting += imported
    inputs = bool(numba.config.BOUNDSCHECK), numba.config.OPT, *sources.values()
    return hashlib.sha256(repr(inputs).encode()).hexdigest()[:10]


@cache
def _read(module: Path) -> tuple[bytes, list[Path]]:
    """A module's source, and the files that it imports. A package stands for all that it holds."""
    source, imported = module.read_bytes(), []
    for name in _MENTION.findall(source):
        path = _SOLVER.joinpath(*name.decode().split("."))
        imported += sorted(path.rglob("*.py")) if path.is_dir() else [path.with_suffix(".py")]
    return source, [path for path in imported if path.is_file()]


class _Cache(FunctionCache):  # type: ignore[misc]
    _cache_file: Any

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _CheckedFiles(self._cache_file)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # A full disk must not end a search.
            super().save_overload(signature, compiled)


class _CheckedFiles:
    """Numba's files, with a checksum: it would run damaged machine code, or fail on every start.

    The key is checked too, since two processes that save at once can pick the same file.
    """

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # Unpickling damaged bytes can raise anything.
            saved_key, checksum, content = self._files.load(key)
            if saved_key == key and checksum == hashlib.sha256(content).digest():
                return pickle.loads(content)
        return None

    def save(self, key: Any, compiled: Any) -> None:
        content = dumps(compiled)
        entry = key, hashlib.sha256(content).digest(), content
        try:
            self._files.save(key, entry)
        except Exception:  # The index is damaged, so start a new one.
            self.flush()
            self._files.save(key, entry)
