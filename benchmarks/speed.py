"""The default solver, rals-2016 and any baseline program side by side.

A baseline is called as `PROGRAM K T SEED TARGET`, and prints `diameter=`, `iterations=`,
`inserts=` and `seconds=`.
"""

import argparse
import random
import re
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import geometric_mean

from benchmarks.common import PUBLISHED, Trial, paper_trial, published_store, show

_LIMIT = 10.0
"""Seconds after which a run of the default solver has failed."""

_T, _DRAWN = 1000, 20


def default_trial(k: int, seed: int) -> Trial:
    """The whole product, so the time includes verifying and storing."""
    with published_store() as store:
        run = store.improve(k, time=_LIMIT, until="published", seed=seed, workers=1)
    reached = run.results[0].reached
    assert reached is not None
    return Trial(k, reached, run.search_seconds, run.iterations, run.moves)


def rals_2016_trial(k: int, seed: int) -> Trial:
    return paper_trial(k, seed, {"T": _T}, PUBLISHED[k])


def baseline_trial(program: str, k: int, seed: int) -> Trial:
    line = [program, *map(str, (k, _T, seed, PUBLISHED[k]))]
    output = subprocess.run(line, capture_output=True, text=True, check=True).stdout
    said = dict(re.findall(r"(\w+)=(\S+)", output))
    work = int(said["iterations"]), int(said["inserts"])
    return Trial(k, int(said["diameter"]), float(said["seconds"]), *work)


def expected_time(trials: Sequence[Trial]) -> float:
    """All of the time over the successes. With none, it is a lower bound."""
    return sum(trial.seconds for trial in trials) / max(sum(t.success for t in trials), 1)


def _row(k: int, trials: Sequence[Trial]) -> tuple[int, str, str, str, int]:
    successes, seconds = sum(t.success for t in trials), sum(t.seconds for t in trials)
    return (
        k,
        f"{successes}/{len(trials)}",
        f"{'' if successes else '> '}{expected_time(trials):.3f}",
        f"{1000 * seconds / max(sum(t.iterations for t in trials), 1):.2f}",
        round(sum(trial.moves for trial in trials) / seconds),
    )


def _compare(results: dict[str, dict[int, list[Trial]]]) -> None:
    def per_iteration(trials: Sequence[Trial]) -> float:
        return sum(t.seconds for t in trials) / max(sum(t.iterations for t in trials), 1)

    def ratio(name: str, other: str, measure: Callable[[Sequence[Trial]], float]) -> float:
        pairs = zip(results[name].values(), results[other].values(), strict=True)
        return geometric_mean(measure(mine) / measure(theirs) for mine, theirs in pairs)

    print("Geometric means over k. Where a method never succeeds, its factor is a lower bound.")
    for name in list(results)[1:]:
        print(f"{name}: {ratio(name, 'rals', expected_time):.0f} times the expected time of rals")
        if name not in ("rals", "rals-2016") and "rals-2016" in results:
            factor = ratio("rals-2016", name, per_iteration)
            print(f"rals-2016: {factor:.2f} times the time per iteration of {name}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", action="append", default=[], metavar="PATH")
    parser.add_argument("--seeds", type=int, default=5, help="The default solver gets twice these.")
    parser.add_argument("--draw", type=int, default=2027, help="The seed of the random k.")
    parser.add_argument("--jobs", type=int, default=1, help="Runs at once, each on one core.")
    parser.add_argument("--default-only", action="store_true", help="Leave out rals-2016.")
    options = parser.parse_args()
    ks = sorted(random.Random(options.draw).sample(range(1000, 5001), _DRAWN))
    contestants: dict[str, Callable[[int, int], Trial]] = {"rals": default_trial}
    contestants |= {} if options.default_only else {"rals-2016": rals_2016_trial}
    contestants |= {path: partial(baseline_trial, path) for path in options.baseline}
    results = {}
    with ProcessPoolExecutor(options.jobs) as pool:
        for name, trial in contestants.items():
            seeds = range(1, 1 + options.seeds * (2 if name == "rals" else 1))
            started = {k: [pool.submit(trial, k, seed) for seed in seeds] for k in ks}
            results[name] = {k: [run.result() for run in runs] for k, runs in started.items()}
            header = ("k", "success", "expected s", "ms an iteration", "moves a second")
            show(name, header, [_row(k, trials) for k, trials in results[name].items()])
    _compare(results)


if __name__ == "__main__":
    main()
