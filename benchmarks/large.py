"""One large k on one core, beside a baseline program, and what verifying it costs.

Both run until they reach a target diameter. A baseline is called as `PROGRAM K TARGET scout=400`,
and prints lines of a score and the options of a start. It is then called with each of those, the
best first, for up to a minute, and prints `estimate=`: its diameter once its width is fitted.
"""

import argparse
import re
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.common import command, published_store, show

_TARGETS = {110070: 1347500, 309661: 4083000, 1624545: 24080000, 5089150: 80950000}


def _baseline(program: str, k: int) -> tuple[int, float]:
    def run(*options: str) -> str:
        line = [program, str(k), str(_TARGETS[k]), *options]
        return subprocess.run(line, capture_output=True, text=True, check=True).stdout

    started = time.monotonic()
    best = 2**62
    for _, *start in sorted(
        map(str.split, run("scout=400").splitlines()), key=lambda s: -int(s[0])
    ):
        said = dict(re.findall(r"(\w+)=(\S+)", run(*start)))
        best = min(best, max(int(said["diameter"]), int(said["estimate"])))
        if best <= _TARGETS[k] or time.monotonic() - started > 60:
            break
    return best, time.monotonic() - started


def _race(k: int) -> tuple[int, float]:
    """The time includes verifying and storing."""
    with published_store() as store:
        run = store.improve(k, time="5m", until=_TARGETS[k], seed=1, workers=1)
    return run.results[0].reached or 0, run.search_seconds


def _verifying(k: int) -> None:
    with published_store() as store, tempfile.TemporaryDirectory() as folder:
        store.improve(k, until=_TARGETS[k], seed=1)
        store.export("certificate", Path(folder, "certificate.json"), k=k)
        store.export("tuples", folder, k=k)
        rows = []
        for file in sorted(Path(folder).iterdir()):
            done = command(store.path, "verify", str(file))
            size = f"{file.stat().st_size / 1e6:.1f}"
            rows.append((file.name, size, f"{done.seconds:.1f}", done.megabytes))
    show(f"verify at k = {k}, as a whole process", ("file", "MB", "seconds", "peak MB"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", metavar="PATH")
    program, rows = parser.parse_args().baseline, []
    for k in _TARGETS:
        theirs, their_seconds = _baseline(program, k) if program else (0, 0.0)
        ours, seconds = _race(k)
        rows.append((k, _TARGETS[k], theirs, f"{their_seconds:.2f}", ours, f"{seconds:.2f}"))
    show("Ranking and search", ("k", "target", "baseline", "seconds", "boundsdb", "seconds"), rows)
    _verifying(max(_TARGETS))


if __name__ == "__main__":
    main()
