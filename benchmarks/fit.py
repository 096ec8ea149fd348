"""Fit the settings of Schinzel tasks with Optuna, for `_campaign/improve/task_sizes.py`.

A trial gives the same time to one task on each of some bands, and is scored by the mean excess over
the bundled diameters. `first` is for a band's first task. `grown` is for a task that starts from
what an earlier one has found. Scores are noisy, so the best tenth of the trials is reported.
"""

import argparse
from collections.abc import Sequence
from random import Random
from statistics import mean, median, quantiles

import optuna

from benchmarks.common import PUBLISHED, bundled_diameters, show
from boundsdb._campaign import worker
from boundsdb._campaign.improve.task_sizes import FIRST, GROWN, Schedule
from boundsdb._campaign.result_recorder import as_submitted
from boundsdb._verifier import verify
from boundsdb.solver.inputs_and_outputs import Find, Offsets, Outcome, Target
from boundsdb.solver.method_catalogue import DEFAULT, SCHINZEL, band_size
from boundsdb.solver.run_method import solve
from boundsdb.solver.task_parameters import BandSearch

_STAGES = {"first": (FIRST, 0.045), "grown": (GROWN, 0.15)}
"""The present settings, and the seconds for a task."""

_LIMITS = {
    "fixed_below": (0.6, 1.4),
    "sweeps": (0.1, 2.0),
    "slack": (4, 18),
    "reopen": (1, 5),
    "patience": (0.7, 6),
    "trials": (1, 30),
    "fresh": (0.02, 0.7),
    "regions": (64, 512),
    "noise": (1, 16),
    "focus": (1, 60),
    "near": (15, 150),
    "tries": (4, 100),
    "kick": (0.01, 0.6),
}

_SEEDS = 8


class _Band:
    def __init__(self, ks: range) -> None:
        self._ks = ks
        self._stored: dict[int, int] = {}
        self._seeds: list[Offsets] = []

    def run(self, schedule: Schedule, seconds: float, seed: int) -> Outcome:
        targets = [Target(k, self._stored.get(k), PUBLISHED.get(k)) for k in self._ks]
        record = BandSearch(SCHINZEL, False, schedule.settings(self._ks[0])).record()
        with worker.stoppable([], seconds) as stop:
            assert stop is not None
            return solve(DEFAULT, record, targets, self._seeds, seed, 2**62, stop)

    def store(self, finds: Sequence[Find]) -> None:
        self._stored = {find.k: find.diameter for find in finds}
        listed = (verify(as_submitted(find)).offsets for find in Random(0).sample(finds, _SEEDS))
        self._seeds = [offsets for offsets in listed if offsets is not None]

    def excess(self, outcome: Outcome, bundled: dict[int, int]) -> float:
        reached = outcome.reached
        return mean(min(d, self._stored.get(k, d)) - bundled[k] for k, d in reached.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stage", choices=_STAGES)
    parser.add_argument("--k", nargs=2, type=int, default=(2600, 3900), help="Where Schinzel wins.")
    parser.add_argument("--bands", type=int, default=20)
    parser.add_argument("--minutes", type=float, default=5)
    options = parser.parse_args()
    present, seconds = _STAGES[options.stage]
    firsts = Random(0).sample(range(*options.k), options.bands)
    bands = [_Band(range(k, k + band_size(k))) for k in firsts]
    bundled = bundled_diameters(range(min(firsts), max(firsts) + band_size(max(firsts))))
    worker.prepare(DEFAULT, options.k)
    for band in bands if options.stage == "grown" else ():
        band.store(band.run(FIRST, seconds, 0).finds)
    dice = Random(1)

    def score(schedule: Schedule) -> float:
        runs = ((band, band.run(schedule, seconds, dice.getrandbits(53))) for band in bands)
        return mean(band.excess(outcome, bundled) for band, outcome in runs)

    def objective(trial: optuna.Trial) -> float:
        drawn = {name: trial.suggest_float(name, *ends, log=True) for name, ends in _LIMITS.items()}
        return score(present._replace(**drawn))

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1))
    study.enqueue_trial({name: getattr(present, name) for name in _LIMITS})
    study.optimize(objective, timeout=60 * options.minutes)
    best = sorted(study.trials, key=lambda trial: trial.value)[: max(len(study.trials) // 10, 2)]
    values = {name: [trial.params[name] for trial in best] for name in _LIMITS}
    rows = [
        (n, getattr(present, n), *(f"{q:.2f}" for q in quantiles(v))) for n, v in values.items()
    ]
    header = "setting", "now", "lower quartile", "median", "upper quartile"
    show(f"The best {len(best)} of {len(study.trials)} trials", header, rows)
    fitted = present._replace(**{name: median(each) for name, each in values.items()})
    scores = [[f"{mean(score(each) for _ in range(8)):.3f}" for each in (present, fitted)]]
    show("The mean excess, on new seeds", ("now", "with the medians"), scores)


if __name__ == "__main__":
    main()
