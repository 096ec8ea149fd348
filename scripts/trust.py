"""Run the exhaustive search's tests where the README's command does not.

    python3 scripts/trust.py processors    # On AVX2 code, and on generic code with bounds checked
    python3 scripts/trust.py arithmetic    # All kernels, aborting at what LLVM leaves undefined
    python3 scripts/trust.py rules [NAME]  # With each pruning rule broken by one: a test must fail

Each run compiles afresh. With no argument it does all three.
"""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from environment import ROOT, prepare

_RECOUNT = ("tests/solver/test_recount.py",)
_SEARCH = ("tests/solver/test_exhaustive_search.py", *_RECOUNT)
_ALL_KERNELS = (
    *_SEARCH,
    *(f"tests/solver/test_{name}.py" for name in ("kernels", "methods", "large_k")),
    "tests/verifier/test_short_certificates.py",
)
_PROCESSORS = {
    "AVX2": {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""},
    "generic": {"NUMBA_CPU_NAME": "generic", "NUMBA_BOUNDSCHECK": "1"},
}


class Break(NamedTuple):
    file: str
    right: str
    wrong: str
    tests: tuple[str, ...] = _SEARCH


def _fast(module: str, right: str, wrong: str) -> Break:
    return Break(f"solver/exhaustive/{module}.py", right, wrong)


def _miscount(module: str, right: str, wrong: str) -> Break:
    """One that the recount must catch by itself."""
    return _fast(module, right, wrong)._replace(tests=_RECOUNT)


def _plain(right: str, wrong: str) -> Break:
    return Break("boundsdb/_verifier/plain_search.py", right, wrong)


# Each name begins with the number of its rule in docs/mathematics/exhaustive-search.md.
BREAKS = {
    "1-ends": _fast("workspace", "classes == last % primes", "classes == (last + 1) % primes"),
    "2-mirror": _fast("root_search", "if root > (last", "if root >= (last"),
    "3-slack": _fast("deep_search", "space.deep_slack[depth] < 0", "space.deep_slack[depth] <= 0"),
    "4-empty": _fast("deep_search", "least_byte(least),", "least_byte(least) & ~1,"),
    "5-reach": _fast("workspace", "near <= reach", "near < reach"),
    "5-count": _fast("end_rule", "< space.end_counts[rule]", "<= space.end_counts[rule]"),
    "6-forced": _fast("end_rule", "== space.end_counts[rule]", "<= space.end_counts[rule] + 1"),
    "7-rank": _fast("loss_bound", "over(least, rank)",
        "over(least, bytes_over(rank, every_byte(1)))"),
    "7-lanes": _fast("lane_search", "~greater_bytes(bound, slack)", "greater_bytes(slack, bound)"),
    "7-deep": _fast("deep_search", "return bound <= slack", "return bound < slack"),
    "7-joining": _fast("deep_search", "least)[0] > space", "least)[0] >= space"),
    "7-child": _fast("deep_search", "others)[0] <= space", "others)[0] < space"),
    "7-child-hit": _fast("deep_search", "(counts), every_byte(1)", "(counts), every_byte(0)"),
    "7-child-twice": _fast("deep_search", "struck[-1] - struck[0] >=", "0 >="),
    "7-crowding": _fast("workspace", "last // (primes * _PRIMES)",
        "last // (2 * primes * _PRIMES)"),
    "8-lanes": _fast("lane_search", "+ (1 << 8 * lane)", "+ (2 << 8 * lane)"),
    "8-last": _fast("lane_search", "hit(deficit & low_byte)", "hit(deficit & every_lane(254))"),
    "8-deep": _fast("deep_search", "+ (1 << 8 * slot)", "+ (2 << 8 * slot)"),
    "8-kept": _fast("class_counts", "excess[0] & excess[1] & excess[2]", "excess[0] & excess[1]"),
    "9-misses": _fast("lane_search", "misses <= space", "misses < space"),
    "9-own": _fast("lane_search", "flags(counted & ~picked)", "flags(counted)"),
    "9-counted": _fast("loss_bound", "(rank, least) &",
        "(rank, add_bytes(least, every_byte(1))) &"),
    "10-thick": _fast("class_counts", "THICK = 6", "THICK = 7"),
    "10-least": _fast("class_counts", "one_less(least, thinned)", "least"),
    "10-halves": _fast("workspace", "x >= p * lanes[0]", "x >= p * lanes[3]"),
    "10-meetings": _miscount("workspace", "128 * slot + 64\n", "128 * slot + 65\n"),
    "10-spared": _fast("root_search", "space.alive[earlier] > 0", "space.alive[earlier] > 1"),
    "10-unspared": _fast("root_search", "NOWHERE if is_spared else", "NOWHERE if False else"),
    "10-late-meetings": _miscount("workspace", "minimum(steps, places)", "minimum(steps, 1200)"),
    "10-charge": _miscount("lane_search", "slack, parent) - cost)", "slack, parent) - cost - 1)"),
    "plain-ends": _plain("2 * (last - steps) < ends[j]", "2 * (last - steps) <= ends[j]"),
    "plain-bound": _plain("np.outer(primes, primes) + 1", "np.outer(primes, primes)"),
    "plain-empty": _plain("slot[_LEAST] > 0", "slot[_LEAST] > 1"),
    "plain-early": _plain(":left]) <= slack", ":left]) < slack"),
    "plain-barring": _plain("[:used]) <= slack", "[:used]) < slack"),
    "plain-mirror": _plain("root <= (last - root)", "root < (last - root)"),
}  # fmt: skip


def _test(python: Path, folder: Path, *options: str, **settings: str) -> tuple[int, str]:
    line = [str(python), "-m", "pytest", "-qx", "--tb=no", *options]
    env = os.environ | settings | {"PYTHONPATH": str(folder)}
    done = subprocess.run(line, cwd=folder, env=env, capture_output=True, text=True)
    lines = (done.stdout + "\n" + done.stderr).splitlines()
    failed = [line for line in lines if line.startswith(("FAILED", "undefined:"))]
    return done.returncode, (failed or done.stdout.splitlines() or [done.stderr])[-1]


def passes_on(python: Path, processor: str) -> bool:
    code, said = _test(python, ROOT, *_SEARCH, "-m", "not slow", **_PROCESSORS[processor])
    print(f"{processor}: {said}", flush=True)
    return code == 0


def is_defined(python: Path) -> bool:
    with tempfile.TemporaryDirectory() as cache:
        options: tuple[str, ...] = (
            "-p",
            "tests.undefined_arithmetic",
            "--capture=sys",
            "-k",
            "not (every_width or on_record)",
        )
        options += _ALL_KERNELS
        code, said = _test(python, ROOT, *options, NUMBA_CACHE_DIR=cache)
    print(f"arithmetic: {said}", flush=True)
    return code == 0


def is_caught(python: Path, name: str) -> bool:
    """By a wrong answer: the test of the node counts would notice any change at all."""
    file, right, wrong, tests = BREAKS[name]
    with tempfile.TemporaryDirectory() as folder:
        for part in ("boundsdb", "solver", "migrations", "tests", "docs"):
            skipped = shutil.ignore_patterns("*.pyc")
            shutil.copytree(ROOT / part, Path(folder, part), symlinks=True, ignore=skipped)
        source = (ROOT / file).read_text("utf-8")
        if source.count(right) != 1:
            sys.exit(f"{name}: {file} does not hold {right!r} just once")
        Path(folder, file).write_text(source.replace(right, wrong), "utf-8")
        code, said = _test(python, Path(folder), *tests, "-k", "not nodes", "-m", "not slow")
    caught = code == 1 and "assert" in said.lower()
    print(f"{name}: {'caught by' if caught else 'NOT CAUGHT:'} {said.split('::')[-1]}", flush=True)
    return caught


def main() -> None:
    python, (what, *names) = prepare("[dev]") / "python", sys.argv[1:] or ["all"]
    is_x86 = platform.machine().lower() in ("x86_64", "amd64")
    os.environ["COLUMNS"] = "160"  # Room for the cause of a failure.
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = []
        if what in ("all", "arithmetic"):
            jobs.append(pool.submit(is_defined, python))
        if what in ("all", "processors"):
            processors = list(_PROCESSORS) if is_x86 else ["generic"]
            jobs += [pool.submit(passes_on, python, processor) for processor in processors]
        if what in ("all", "rules"):
            jobs += [pool.submit(is_caught, python, name) for name in names or BREAKS]
    sys.exit(0 if jobs and all(job.result() for job in jobs) else 1)


if __name__ == "__main__":
    main()
