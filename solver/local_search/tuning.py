"""The settings of the search, grouped by what they steer. Lengths are in x = value / 2.

No one setting finds every record. So a few of them are drawn for each task from its seed, and the
many tasks of a run form a portfolio.
"""

from collections.abc import Mapping
from math import sqrt
from random import Random
from typing import Any, NamedTuple

from boundsdb.solver.bit_sieve.usual_widths import sieve_scale
from boundsdb.solver.method_catalogue import SMALL_K

ANNEALED_K = 8000


class Choice(NamedTuple):
    """How the next descent's start is chosen."""

    trials: int  # So many of the family's starts get a short walk before any selection.
    fresh: float = 0.15  # The share of later descents that take its next start.
    regions: int = 128
    noise: float = 4.5  # A region that is this much wider is selected e times less often.
    focus: int = 6  # How much more often a k is chosen while it is wider than published.


class Shifts(NamedTuple):
    """How a parent's window moves."""

    near: int = 30  # At most this far,
    far: int = 500  # or this far
    far_rate: float = 0.15  # at this rate.
    tries: int = 5  # About how many places compete.
    distrust: float = 0.45  # How much less a candidate promises if the parent strikes it.


class Perturbations(NamedTuple):
    """The shares of parents that get each."""

    cross: float = 0.05
    kick: float = 0.45


class Descents(NamedTuple):
    """How long and how hot the walks are, and when a descent ends."""

    sweeps: int  # In a walk.
    trial_sweeps: int
    slack: int = 11  # About how much heavier than the struck class an option may be.
    heat: float = 1.5e-4  # The mean weight of an option that loses a survivor.
    anneal: float = 1.0  # A descent starts with this many times that heat,
    cooling: int = 1  # and takes this many walks to come down to it.
    reopen: int = 1  # The walks for which one choice of options lasts.
    patience: float = 3.0  # Walks with no gain that end a descent that is one survivor short.
    decay: float = 0.3  # Each further survivor that is missing multiplies the patience by this.


class Tuning(NamedTuple):
    fixed_below: float  # A walk leaves the primes below this alone.
    choice: Choice
    shifts: Shifts
    perturbations: Perturbations
    descents: Descents


Settings = Mapping[str, float]

ADJUSTABLE: Mapping[str, tuple[float, float]] = {
    "fixed_below": (0.0, 1e5),
    "trials": (0, 1000),
    "fresh": (0.0, 1.0),
    "regions": (1, 512),
    "noise": (0.1, 100.0),
    "focus": (1, 1000),
    "near": (1, 150),
    "tries": (1, 100),
    "kick": (0.0, 1.0),
    "sweeps": (1, 10_000),
    "slack": (0, 100),
    "reopen": (1, 100),
    "patience": (0.0, 100.0),
}
"""The settings that a task may state, with their limits. Kernels check nothing themselves."""


def typed(settings: Settings) -> Settings:
    """Each as a whole number, or to three places. Raises `ValueError` if one is past its limits."""
    result: dict[str, float] = {}
    for name, value in settings.items():
        least, most = ADJUSTABLE[name]
        if not least <= value <= most:
            raise ValueError(f"its setting {name} is not between {least} and {most}")
        result[name] = round(value) if isinstance(least, int) else round(float(value), 3)
    return result


def adjusted(tuning: Tuning, settings: Settings) -> Tuning:
    stated = typed(settings)

    def with_them(group: Any) -> Any:
        return group._replace(**{name: stated[name] for name in stated.keys() & group._fields})

    return Tuning(with_them(tuning).fixed_below, *map(with_them, tuning[1:]))


def usual_fixed_below(k: int) -> float:
    """This and `usual_sweeps` are for `SMALL_K` <= k < `ANNEALED_K`."""
    return sieve_scale(k) * (1.1 + 0.6 * min(k / 4000, 1))


def usual_sweeps(k: int) -> int:
    return 300 + k // 7


def tuning_for(k: int, trials: int, seed: int) -> Tuning:
    between, scale = Random(seed).uniform, sieve_scale(k)
    if k < SMALL_K:
        return Tuning(
            scale * between(0.25, 0.7),
            Choice(trials, noise=2.5),
            Shifts(),
            Perturbations(),
            Descents(sweeps=160, trial_sweeps=20, slack=15),
        )
    if k < ANNEALED_K:
        return Tuning(
            usual_fixed_below(k) * between(0.65, 0.95),
            Choice(trials),
            Shifts(),
            Perturbations(),
            Descents(sweeps=usual_sweeps(k), trial_sweeps=40 + k // 56),
        )
    return Tuning(
        max(1.3 * scale, k / 40),
        Choice(trials, noise=sqrt(k) / 20),
        Shifts(near=k // 100, far=k // 6, far_rate=0.3, tries=20, distrust=0.1),
        Perturbations(),
        Descents(
            sweeps=450,
            trial_sweeps=60,
            anneal=between(1, 1 + min(k / 125, 200)),
            cooling=int(between(5, 40)),
            patience=5.0,
            decay=1 - 800 / k,
        ),
    )


def tuning_for_one_descent(k: int, walks: int) -> Tuning:
    """Past the bands a task anneals one start. Its walks are short, so that it can be stopped."""
    sweeps = min(500, 1_500_000_000 // k)
    return Tuning(
        max(1.3 * sieve_scale(k), k / 25),
        Choice(trials=0, fresh=1.0, regions=1),
        Shifts(),
        Perturbations(),
        Descents(sweeps, sweeps, anneal=200.0, cooling=walks, reopen=max(walks // 2, 8)),
    )
