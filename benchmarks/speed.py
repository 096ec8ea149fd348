"""The default solver, rals-2016 and the paper's algorithm in C, side by side, in CPU seconds.

`targets` times each to the published diameter. `iterations` times one iteration of the paper's
algorithm, without its set-up.

A `--baseline` is called as `PROGRAM K T SEED TARGET`, and prints `diameter=`. An `--incremental`
one is called as `PROGRAM K TARGET 1` with `T` and `SEED` in its environment, and prints `excess=`.
"""

import argparse
import os
import random
import re
import subprocess
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import geometric_mean

from benchmarks.common import PAPER_KS, PUBLISHED, show, whole_comparison
from boundsdb import ComparedRun, Comparison
from boundsdb._campaign.compare.row_statistics import row_of
from boundsdb._core.bound_records import Bound
from boundsdb.solver.method_catalogue import DEFAULT, PAPER

_LIMIT = 10.0
"""Seconds after which a run of the default solver has failed."""

_T, _DRAWN, _SEED = 1000, 20, 1
_PARTS = ("targets", "iterations")

Contestant = Callable[[int, int, int, int | None], Comparison]
"""The paper's algorithm for k, T, so many runs, and a diameter to stop at."""


def _ours(k: int, T: int, runs: int, until: int | None) -> Comparison:
    return whole_comparison(k, f"{PAPER}:T={T}", runs=runs, until=until, seed=_SEED, workers=1)[0]


def _in_c(
    program: str, is_incremental: bool, k: int, T: int, runs: int, until: int | None
) -> Comparison:
    """`compare` cannot time another process, and takes no diameter without its tuple."""

    def run(seed: int) -> ComparedRun:
        target = until or 0
        arguments = (k, target, 1) if is_incremental else (k, T, seed, target)
        env, before = os.environ | {"T": str(T), "SEED": str(seed)}, os.times()
        output = subprocess.check_output([program, *map(str, arguments)], env=env, text=True)
        seconds = sum(os.times()[2:4]) - sum(before[2:4])
        said = dict(re.findall(r"(\w+)=(\S+)", output))
        found = target + int(float(said["excess"])) if is_incremental else int(said["diameter"])
        return ComparedRun(
            k, program, seed, seed, found, found <= PUBLISHED[k], seconds, None, None
        )

    return row_of([run(seed) for seed in range(1, runs + 1)], Bound(k), True, False)


def _expected_time(row: Comparison) -> float:
    """With no success, all of the time is a lower bound."""
    return row.seconds_to_success or row.seconds * row.runs


def _turn(contestants: Mapping[str, Contestant], runs: int, k: int) -> list[Comparison]:
    ours = whole_comparison(
        k, DEFAULT, runs=2 * runs, time=_LIMIT, until="published", seed=_SEED, workers=1
    )
    return ours + [each(k, _T, runs, PUBLISHED[k]) for each in contestants.values()]


def targets(ks: Sequence[int], contestants: Mapping[str, Contestant], runs: int, jobs: int) -> None:
    with ProcessPoolExecutor(jobs) as pool:
        turns = list(pool.map(partial(_turn, contestants, runs), ks))
    results = dict(zip((DEFAULT, *contestants), zip(*turns, strict=True), strict=True))
    for name, rows in results.items():
        lines = [
            (
                r.k,
                f"{r.successes}/{r.runs}",
                f"{'' if r.successes else '> '}{_expected_time(r):.3f}",
            )
            for r in rows
        ]
        show(name, ("k", "successes", "expected seconds"), lines)
    print("Geometric means over k. Where a method never succeeds, its factor is a lower bound.")
    for name in contestants:
        pairs = zip(results[name], results[DEFAULT], strict=True)
        factor = geometric_mean(_expected_time(one) / _expected_time(ours) for one, ours in pairs)
        print(f"{name}: {factor:.0f} times the expected time of {DEFAULT}")


def iterations(contestants: Mapping[str, Contestant], runs: int) -> None:
    def cell(contestant: Contestant, k: int) -> str:
        set_up, whole = (contestant(k, T, runs, None).seconds for T in (0, _T))
        return f"{1000 * (whole - set_up) / _T:.2f} ({1000 * set_up:.0f})"

    lines = [[str(k), *(cell(each, k) for each in contestants.values())] for k in PAPER_KS]
    show("Milliseconds for an iteration, and for the set-up", ("k", *contestants), lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=_PARTS, help=", ".join(_PARTS))
    parser.add_argument("--baseline", action="append", default=[], metavar="PATH")
    parser.add_argument("--incremental", action="append", default=[], metavar="PATH")
    parser.add_argument("--runs", type=int, default=5, help="The default solver gets twice these.")
    parser.add_argument("--draw", type=int, default=2027, help="The seed of the random k.")
    parser.add_argument("--jobs", type=int, default=1, help="So many k at a time, one a core.")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(_PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    contestants: dict[str, Contestant] = {PAPER: _ours}
    contestants |= {path: partial(_in_c, path, False) for path in options.baseline}
    contestants |= {path: partial(_in_c, path, True) for path in options.incremental}
    if "targets" in options.parts:
        ks = sorted(random.Random(options.draw).sample(range(1000, 5001), _DRAWN))
        targets(ks, contestants, options.runs, options.jobs)
    if "iterations" in options.parts:
        iterations(contestants, options.runs)


if __name__ == "__main__":
    main()
