"""How quick a look-up is, and how near the bundled bound is to a search's past k = 5000.

Name `times`, `stretches` or `large` to make only that.
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from math import log
from pathlib import Path
from statistics import mean, median

import numpy as np

from benchmarks.common import published_store, show
from boundsdb._bundled import large_records
from boundsdb._bundled.bundled_dataset import BundledData
from boundsdb._bundled.prebuilt_index import index
from boundsdb._core.limits import MAX_K
from boundsdb.solver.method_catalogue import THIN

_ROUNDS = 15
_UNIT = ("-c", "import numpy, sqlalchemy, typer")

_DRAWN, _SEED, _SECONDS = 30, 2028, 10
_LEAST_K, _MOST_K = 5000, 10**6
_MOST_SEARCHED, _LONG_SECONDS = 10**8, 40


def _seconds(folder: Path, arguments: Sequence[str]) -> float:
    started = time.monotonic()
    environment = {name: value for name, value in os.environ.items() if name != "BOUNDSDB_DB"}
    line = [sys.executable, *arguments]
    subprocess.run(line, cwd=folder, env=environment, check=True, capture_output=True)
    return time.monotonic() - started


def times() -> None:
    """The commands take turns, in a folder that gets its store halfway through each round."""
    alone: tuple[str, ...] = ("show 3427", "densest 3000", "status", "show 8000", "show 500000")
    alone += ("export 8000 --format certificate",)
    steps = {f"{line}, with no store": line for line in alone}
    steps["import --bundled, into a new store"] = steps["import --bundled, again"] = (
        "import --bundled"
    )
    steps["show 3427, with that store"] = "show 3427"
    measured: dict[str, list[float]] = {name: [] for name in ("the unit", *steps)}
    for _ in range(_ROUNDS):
        with tempfile.TemporaryDirectory() as name:
            measured["the unit"].append(_seconds(Path(name), _UNIT))
            for step, line in steps.items():
                measured[step].append(_seconds(Path(name), ["-m", "boundsdb", *line.split()]))
    unit = median(measured["the unit"])
    rows = [(n, f"{median(s):.2f}", f"{median(s) / unit:.2f}") for n, s in measured.items()]
    show(f"Medians of {_ROUNDS}", ("command", "seconds", "units"), rows)


def stretches() -> None:
    chance, bundled = random.Random(_SEED), BundledData().bound_index()
    ks = sorted(round(_LEAST_K * (_MOST_K / _LEAST_K) ** chance.random()) for _ in range(_DRAWN))
    rows, excesses = [], []
    for k in ks:
        with published_store() as store:
            found = store.improve(k, time=_SECONDS, from_scratch=True, seed=1, workers=2)
        bound, reached = bundled.answer(k).diameter, found.results[0].reached
        assert bound and reached
        excesses.append(bound / reached - 1)
        rows.append((k, bound, reached, f"{excesses[-1]:.3%}"))
    show(f"Against {_SECONDS} s on two cores", ("k", "bundled", "found", "wider by"), rows)
    near = sum(each <= 0.002 for each in excesses)
    print(f"At most {max(excesses):.3%}, and {mean(excesses):.3%} on average. Within 0.2%: {near}.")


def _thinned_searches() -> dict[int, int]:
    """By k, the diameters of the bundled tuples from k = 10^6 on that had a full search."""
    listed = {k: d for k, d in zip(index().ks, index().diameters, strict=True) if k >= _MOST_K}
    thinned = (r for r in large_records.records() if r.task and r.task.parameters["means"] == THIN)
    return dict(sorted((listed | {each.k: each.diameter for each in thinned}).items()))


def large() -> None:
    """Between the bundled searches, diameter / k - ln k is taken to be linear in ln k."""
    chance, bundled, searches = (
        random.Random(_SEED),
        BundledData().bound_index(),
        _thinned_searches(),
    )
    ks = sorted(round(_MOST_K * (MAX_K / _MOST_K) ** chance.random()) for _ in range(_DRAWN))
    curve = [log(k) for k in searches], [d / k - log(k) for k, d in searches.items()]
    rows, excesses = [], []
    for number, k in enumerate(ks):
        bound, expected = bundled.answer(k).diameter or 0, k * (log(k) + np.interp(log(k), *curve))
        excesses.append(bound / expected - 1)
        against_new = ""
        if number % 3 == 0 and k < _MOST_SEARCHED:
            with published_store() as store:
                found = store.improve(k, time=_LONG_SECONDS, from_scratch=True, seed=1, workers=2)
            against_new = f"{bound / (found.results[0].reached or 1) - 1:.2%}"
        rows.append((k, bound, f"{excesses[-1]:.2%}", against_new))
    header = "k", "bundled", "wider than the curve by", f"than {_LONG_SECONDS} s on two cores by"
    show("Against searches", header, rows)
    print(f"Against the curve: at most {max(excesses):.2%}, and {mean(excesses):.2%} on average.")


if __name__ == "__main__":
    for part in (times, stretches, large):
        if part.__name__ in (sys.argv[1:] or [part.__name__]):
            part()
