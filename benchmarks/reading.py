"""How long a list of five million elements takes to read, and how soon the limits refuse a file.

Name `lists` or `limits` to make only that. The limits are met under a cap on memory, on Linux.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

from benchmarks.common import show

_ELEMENTS, _ROUNDS, _CAP = 5_000_000, 5, 3 << 29
_READ = """\
import resource, sys, time
resource.setrlimit(resource.RLIMIT_DATA, (int(sys.argv[2]),) * 2)
from boundsdb._sources import read_paths
started = time.process_time()
options = {"scan": True} if "scan" in sys.argv[1] else {}
(item,) = read_paths.read_path(sys.argv[1], "gaps" in sys.argv[1], **options)
print(time.process_time() - started)
print(getattr(item, "reason", "read"))
"""

_SIZE = 250 * 2**20
_TOO_LARGE = {
    "numbers": ("", "2 ", ""),
    "zeros": ("", "0 ", ""),
    "lines": ("0 2", "\n", "6"),
    "commas": ("0 2", ",", ""),
    "brackets": ("", "[", ""),
    "words": ("", "a1 ", ""),
    "comments": ("0 2\n", "# a\n", ""),
    "tuples": ("", "[0,2]\n", ""),
    "digits": ("0 ", "2", ""),
    "rows": ("k,diameter\n", "2,2\n", ""),
    "cells": ("k diameter\n", "2 ", ""),
    "JSON numbers": ('{"tuple": [', "2,", "2]}"),
    "JSON objects": ("[", "{},", "{}]"),
    "scan of numbers": ("", "2 ", ""),
    "scan of runs": ("", "[0,2,6]", ""),
    "scan of words": ("", "1 a ", ""),
}


def _read(name: str, text: str, rounds: int) -> tuple[str, str]:
    """The least seconds of the processor, and the outcome."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text)
        line = [sys.executable, "-c", _READ, str(Path(folder, name)), str(_CAP)]
        outputs = [subprocess.check_output(line, text=True).split(None, 1) for _ in range(rounds)]
    seconds, outcome = min(outputs, key=lambda output: float(output[0]))
    return f"{float(seconds):.2f}", outcome.strip()[:70]


def lists() -> None:
    random = np.random.default_rng(1)
    gaps = 2 * random.integers(1, 17, _ELEMENTS - 1)
    elements = [0, *np.cumsum(gaps).tolist()]
    forms: dict[str, Callable[[], str]] = {
        "a column": lambda: "\n".join(map(str, elements)),
        "a row": lambda: ",".join(map(str, elements)),
        "a Python list": lambda: f"H = {elements}",
        "JSON": lambda: json.dumps({"k": _ELEMENTS, "tuple": elements}),
        "a cell of a table": lambda: f'run,tuple,seconds\n1,"{elements}",2',
        "a row under a title": lambda: "Tuple, by A. Name\n" + ",".join(map(str, elements)),
        "a shuffled column": lambda: "\n".join(map(str, random.permutation(elements).tolist())),
        "a column of gaps": lambda: "\n".join(map(str, gaps.tolist())),
        "numpy.savetxt": lambda: "".join(f"{element:.18e}\n" for element in elements),
    }
    rows = [(name, *_read(name, text(), _ROUNDS)) for name, text in forms.items()]
    show(f"{_ELEMENTS} elements", ("form", "seconds", "outcome"), rows)


def limits() -> None:
    rows = [
        (name, *_read(name, head + piece * (_SIZE // len(piece)) + tail, 1))
        for name, (head, piece, tail) in _TOO_LARGE.items()
    ]
    show(f"Under a cap of {_CAP >> 20} MB", ("250 MB of", "seconds", "outcome"), rows)


if __name__ == "__main__":
    for each in (lists, limits):
        if each.__name__ in sys.argv[1:] or not sys.argv[1:]:
            each()
