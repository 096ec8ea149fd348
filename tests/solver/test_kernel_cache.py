"""The cache of compiled kernels: cold, damaged, full and stale."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from boundsdb._campaign import compile_kernels
from boundsdb.solver.kernels import kernel_cache
from boundsdb.solver.kernels.jit import kernel
from tests.helpers import ROOT, cli, finish, start, write


@pytest.fixture
def compiles(monkeypatch, tmp_path):
    """Call a kernel as a new process would, and tell whether it had to be compiled."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))

    def call(argument=20):
        @kernel
        def doubled(n):
            return 2 * n

        assert doubled(argument) == 2 * argument
        return not doubled.__wrapped__.stats.cache_hits

    return call


def flipped(content):
    at = max(content.find(b"ELF") + 100, len(content) // 10)
    return content[:at] + bytes([content[at] ^ 255]) + content[at + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        *((suffix, lambda _: b"") for suffix in ("nbi", "nbc")),
        *((suffix, lambda content: content[:-9]) for suffix in ("nbi", "nbc")),
        *((suffix, lambda content: bytes(len(content))) for suffix in ("nbi", "nbc")),
        ("nbc", flipped),
    ],
)
def test_a_damaged_file_is_compiled_again_once(compiles, suffix, damage):
    assert compiles()
    (path,) = Path("cache").rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    assert compiles() and not compiles()


def test_another_signatures_code_is_never_run(compiles):
    assert compiles(20) and compiles(0.25)
    first, second = sorted(Path("cache").rglob("*.nbc"))
    second.write_bytes(first.read_bytes())
    assert compiles(0.25)


def test_a_full_disk_only_costs_the_cache(compiles, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert compiles() and compiles()


def test_a_kernel_is_stale_when_anything_that_it_imports_changes(monkeypatch, tmp_path):
    def fingerprint(changed):
        root = tmp_path / changed.replace("/", "_")
        monkeypatch.setattr(kernel_cache, "_SOLVER", root)
        sources = {"top": "from boundsdb.solver.a.middle import x", "a/other": "", "b/low": ""}
        sources["a/middle"] = "from boundsdb.solver.b import low"
        for name, source in sources.items():
            write(root / f"{name}.py", source + "\n" * (name == changed))
        return kernel_cache._fingerprint(root / "top.py")

    assert len({fingerprint(name) for name in ("none", "top", "a/middle", "b/low")}) == 4
    assert fingerprint("a/other") == fingerprint("none")


@pytest.mark.slow
def test_six_processes_start_on_an_empty_kernel_cache(published, tmp_path):
    line = ("improve", "--k", 500, "--method", "eratosthenes")
    env = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_OPT": "0"}
    said = [finish(process).stderr for process in [start(*line, env=env) for _ in range(6)]]
    assert any("Later runs start at once" in text for text in said)
    assert "Compiling" not in cli(*line, env=env).stderr


def test_the_process_that_compiles_on_a_second_core_succeeds():
    assert compile_kernels._start_helper((900, 900)).wait() == 0


@pytest.mark.slow
def test_a_search_compiles_nothing_once_it_is_prepared():
    script = (
        "import boundsdb; from numba.core import event; from boundsdb.solver import run_method\n"
        "run_method.prepare('rals', (2, 60_000))\n"
        "with event.install_recorder('numba:compiler_lock') as recorder:\n"
        "    for k in (400, 60_000): boundsdb.search(k, iterations=40, workers=1)\n"
        "print(len(recorder.buffer))"
    )
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    assert subprocess.check_output([sys.executable, "-c", script], env=env, text=True) == "0\n"
