"""Whole runs of `prove` and `patterns`, each on a new store.

Name some of `table`, `patterns`, `workers` and `kills` to make only those.
"""

import csv
import random
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from shutil import copy
from statistics import median

import boundsdb
from benchmarks.common import PUBLISHED, command, published_store, show
from boundsdb.solver.exhaustive import unit_search

_COUNTS = Path(__file__).parents[1] / "tests/data/pattern-counts.csv"
_BEST_STORED, _TIMED, _ASKED = "2..293", "294", "294..297"
"""For `workers` and `kills`: the k whose refutations are stored, and those that each one proves."""


def table() -> None:
    rows = []
    for last in (200, 250):
        with published_store() as store:
            run = command(store.path, "prove", "--k", f"2..{last}", "--json")
        agree = sum(r["optimal"] and r["lower"] == PUBLISHED[r["k"]] for r in run.json["results"])
        rows.append((f"2..{last}", f"{run.seconds:.1f}", run.json["nodes"], agree, run.megabytes))
    show("prove", ("k", "seconds", "nodes", "equal to the table", "peak MB"), rows)


def patterns() -> None:
    rows = [row for row in csv.reader(_COUNTS.read_text().splitlines()) if row[0].isdigit()]
    started = time.monotonic()
    with published_store() as store:
        agree = sum(len(store.patterns(int(k))) == int(count) for k, count in rows)
    seconds = f"{time.monotonic() - started:.1f}"
    show("patterns", ("k", "equal to OEIS A083409", "seconds"), [(len(rows), agree, seconds)])


@contextmanager
def _stored() -> Iterator[Path]:
    """With the tuples to meet, so that the work is the same every time."""
    with published_store() as store, published_store() as other:
        other.import_bundled(k=_ASKED)
        other.export("tuples-json", tuples := other.path.with_name("tuples.json"), k=_ASKED)
        store.import_from(tuples)
        store.import_bundled(k=_BEST_STORED)
        store.close()
        yield store.path


def _copy_of(stored: Path) -> Path:
    return Path(copy(stored, stored.with_name("copy")))


def workers(stored: Path) -> None:
    runs: dict[int, list[tuple[float, int]]] = {1: [], 2: []}
    for _ in range(3):
        for count, measured in runs.items():
            run = command(_copy_of(stored), "prove", _TIMED, "--workers", str(count), "--json")
            measured.append((run.json["nodes"] / run.json["search_seconds"], run.megabytes))
    rates = {count: median(rate for rate, _ in measured) for count, measured in runs.items()}
    rows = [
        (count, round(rate), f"{rate / rates[1]:.2f}", max(peak for _, peak in runs[count]))
        for count, rate in rates.items()
    ]
    show(f"k = {_TIMED}, median of three", ("workers", "nodes a second", "gain", "peak MB"), rows)


def kills(stored: Path) -> None:
    rows, chance = [], random.Random(1)
    for wanted in (0, 20):
        path, killed = _copy_of(stored), 0
        line = [sys.executable, "-m", "boundsdb", "--db", str(path), "prove", _ASKED]
        while killed < wanted:
            process = subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
            time.sleep(chance.uniform(2, 5))
            if process.poll() is not None:
                break
            process.kill()
            process.wait()
            killed += 1
        with boundsdb.open_store(path) as store:
            before = sum(each.done for each in store.refutations(_ASKED))
        results = command(path, "prove", _ASKED, "--json").json["results"]
        totals = (sum(result[name] for result in results) for name in ("units", "nodes"))
        rows.append((killed, before, " ".join(str(r["lower"]) for r in results), *totals))
    show(f"k = {_ASKED}", ("kills", "units done by then", "bounds", "units", "nodes"), rows)


def main() -> None:
    names = sys.argv[1:] or ["table", "patterns", "workers", "kills"]
    unit_search.prepare()
    for alone in (table, patterns):
        if alone.__name__ in names:
            alone()
    if on_held := [each for each in (workers, kills) if each.__name__ in names]:
        with _stored() as stored:
            for each in on_held:
                each(stored)


if __name__ == "__main__":
    main()
