"""What the benchmarks share."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import boundsdb
from boundsdb._bounds.credit import bounds_of
from boundsdb._bundled import published_figures
from boundsdb._bundled.bundled_dataset import bundled_data
from boundsdb._cli.progress_display import Display
from boundsdb._reports.text_tables import Rows, as_table

PUBLISHED = published_figures.diameters()
PAPER_KS = (1000, 2000, 3000, 4000, 5000)

# The process reports its own peak memory. The kernel's figure for a child starts from its parent's.
_MAIN = """
import atexit, sys
from boundsdb._cli import main
atexit.register(lambda: sys.stderr.writelines(l for l in open("/proc/self/status") if "VmHWM" in l))
main()
"""


def whole_comparison(*arguments: Any, **options: Any) -> list[boundsdb.Comparison]:
    """`boundsdb.compare`, with its progress shown. A table is never made from a part of it."""
    with closing(Display()) as display:
        rows = boundsdb.compare(*arguments, watcher=display, **options)
    if not rows or rows[0].interrupted:
        raise KeyboardInterrupt
    return rows


def bundled_diameters(ks: Sequence[int]) -> dict[int, int]:
    return {b.k: b.diameter for b in bounds_of(bundled_data(), ks) if b.diameter}


@contextmanager
def published_store() -> Iterator[boundsdb.Store]:
    """A new store with the published figures and no tuple."""
    with tempfile.TemporaryDirectory() as folder, boundsdb.open_store(Path(folder, "db")) as store:
        store.import_bundled(tuples=False)
        yield store


@dataclass(frozen=True)
class Measured:
    output: bytes
    seconds: float
    cpu_seconds: float
    megabytes: int

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def command(
    store: Path, *arguments: str, env: Mapping[str, str] = os.environ, python: str = sys.executable
) -> Measured:
    """Run the command line in a process of its own, and measure that process (on Linux)."""
    if sys.platform != "linux":
        sys.exit("The benchmarks measure a command's time and memory on Linux alone")
    started = time.monotonic()
    line = [python, "-P", "-c", _MAIN, "--db", str(store), *arguments]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(line, stdout=output, stderr=errors, env=env)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        seconds = time.monotonic() - started
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise SystemExit(errors.read().decode())
        cpu = usage.ru_utime + usage.ru_stime
        return Measured(output.read(), seconds, cpu, int(errors.read().split()[-2]) // 1024)


def show(title: str, header: Sequence[str], rows: Rows) -> None:
    print(f"\n{title}\n\n{as_table(header, rows)}", flush=True)
