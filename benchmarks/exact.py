"""The exhaustive search on one core, beside a baseline program.

The baseline is called as `PROGRAM K D table=CSV part=I parts=N`, where the table's rows are k and a
lower bound. It searches one part in N, and prints `nodes=` and `seconds=`, scaled up by N.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.common import PUBLISHED, show
from boundsdb.solver.bit_sieve.prime_table import primes_up_to
from boundsdb.solver.exhaustive import unit_search
from boundsdb.solver.exhaustive.question import ENDS, Question
from boundsdb.solver.inputs_and_outputs import never_stop

_TURNS = 8
"""The programs take so many turns at each question, so that both meet the machine's slow spells."""

_CODES = {"native": {}, "AVX2": {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}}


class Case(NamedTuple):
    """A turn searches one part in `parts` of each diameter."""

    k: int
    diameters: range
    parts: int


_CASES = (
    Case(343, range(2330, 2340, 2), _TURNS),
    Case(373, range(2580, 2582, 2), 512),
    Case(444, range(3116, 3118, 2), 512),
)


def _bounds() -> dict[int, int]:
    """What the searches rest on: the table up to k = 372, and past it p_k - 1 or a split."""
    bounds, primes = {k: PUBLISHED[k] for k in range(2, 373)}, primes_up_to(3200)
    for k in range(373, 444):
        splits = (bounds[a] + bounds[k + 1 - a] for a in range(2, k))
        bounds[k] = max(int(primes[k - 1]) - 1, *splits)
    return bounds


def _our_part(k: int, diameter: int, part: int, parts: int) -> None:
    """Print what the baseline does. It has a process of its own, to be compiled for any CPU."""
    bounds = _bounds()
    question = Question(k, diameter, tuple(bounds[k - j] for j in range(1, ENDS + 1)))
    unit_search.prepare()
    units = range(part, question.cut.units, min(parts, question.cut.units))
    started = time.thread_time()
    stretches = [unit_search.run_unit(question, unit, never_stop()) for unit in units]
    scale = question.cut.units / len(units)
    assert all(stretch.cursor is None for stretch in stretches)
    nodes, seconds = sum(each.nodes for each in stretches), time.thread_time() - started
    print(f"nodes={nodes * scale} seconds={seconds * scale}")


def _turn(baseline: str, table: Path, case: Case, part: int) -> dict[str, tuple[float, float]]:
    """Each program's nodes and seconds for the whole case, scaled up from this part."""
    totals = dict.fromkeys(("baseline", *_CODES), (0.0, 0.0))
    for diameter in case.diameters:
        for name, (nodes, seconds) in totals.items():
            line = [sys.executable, "-m", "benchmarks.exact", "--part"]
            line += map(str, (case.k, diameter, part, case.parts))
            if name == "baseline":
                line = [baseline, str(case.k), str(diameter), f"table={table}"]
                line += [f"part={part}", f"parts={case.parts}"]
            env = os.environ | _CODES.get(name, {})
            done = subprocess.run(line, env=env, capture_output=True, text=True, check=True)
            said = dict(re.findall(r"(\w+)=(\S+)", done.stdout + done.stderr))
            totals[name] = nodes + float(said["nodes"]), seconds + float(said["seconds"])
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", help="the baseline program")
    parser.add_argument("--jobs", type=int, default=1, help="turns at a time, one a core")
    parser.add_argument("--part", type=int, nargs=4, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.part:
        return _our_part(*options.part)
    if not options.baseline:
        parser.error("give --baseline")
    rows = []
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(options.jobs) as pool:
        table = Path(folder, "bounds.csv")
        table.write_text("".join(f"{k},{bound}\n" for k, bound in _bounds().items()))
        for case in _CASES:
            turns = list(pool.map(partial(_turn, options.baseline, table, case), range(_TURNS)))
            theirs = sum(turn["baseline"][1] for turn in turns) / _TURNS
            for name in turns[0]:
                nodes, seconds = (sum(turn[name][i] for turn in turns) / _TURNS for i in (0, 1))
                rows.append(
                    (case.k, name, f"{nodes:.3g}", round(seconds), f"{theirs / seconds:.1f}")
                )
    return show("For the whole case", ("k", "program", "nodes", "CPU seconds", "speed"), rows)


if __name__ == "__main__":
    main()
