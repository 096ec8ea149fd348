"""The settings of the default search, as functions of k. Lengths are in x = value / 2.

No one setting finds every record. So a few of them are drawn for each task from its seed, and the
many tasks of a run form a portfolio.
"""

from enum import IntEnum
from math import log, sqrt
from random import Random
from typing import NamedTuple

_SMALL, _LARGE = 900, 8000


class Opening(IntEnum):
    """Where a search looks for starts, beside the shifted Schinzel sieves."""

    NONE = 0
    BEAM = 1
    SQUARES = 2
    TWO_CENTRES = 3


class Tuning(NamedTuple):
    # Bounds on primes, as multiples of `sieve_scale`.
    fixed_below: float = 1.3  # A walk leaves these primes alone.
    zero_least: float = 1.3  # A fresh sieve strikes class 0 up to a bound drawn from this range.
    zero_most: float = 2.4
    # Regions of the start, which runs from symmetric windows to `last_start` widths past 0.
    regions: int = 128
    last_start: float = 0.5
    scouts: int = 48  # Short walks from evenly spaced starts, before any selection.
    noise: float = 4.5  # A region that is this much wider is selected e times less often.
    # The rates of the ways to start a descent.
    fresh: float = 0.25
    from_seed: float = 0.02
    regreedy: float = 0.15
    cross: float = 0.05
    kick: float = 0.45
    local: float = 0.5  # The share of fresh sieves that prospect near a selected region,
    blur: float = 0.6  # and how many survivors their choice of a start is blurred by.
    # Shifts.
    near: int = 30
    far: int = 500
    far_rate: float = 0.15
    tries: int = 5  # About how many places compete.
    spread: int = 2  # How far apart their k may be.
    distrust: float = 0.45  # How much less a candidate promises if the parent strikes it.
    stretch: int = 30  # A window is at most this much narrower than its parent's.
    focus: int = 4  # How much more often a k is chosen while it is wider than published.
    # Walks.
    sweeps: int = 450
    patience: float = 3.0  # Walks with no gain that end a descent that is one survivor short.
    decay: float = 0.3  # Each further survivor that is missing multiplies the patience by this.
    heat: float = 0.0012  # The mean share of steps that may lose a survivor.
    anneal: float = 0.0  # A descent starts with this much more heat,
    cooling: int = 1  # which is gone after this many walks.
    slack_least: int = 6  # How much heavier than the struck class an option may be, in strip
    slack_range: int = 10  # weights. It is drawn for each descent.
    # Openings.
    opening: int = int(Opening.NONE)
    beam_size: int = 5000
    beam_depth: int = 9
    openings_kept: int = 300


def tuning_for(k: int, seed: int) -> Tuning:
    draw = Random(seed).random

    def between(least: float, most: float) -> float:
        return least + (most - least) * draw()

    if k < _SMALL:
        return Tuning(
            fixed_below=between(0.25, 0.7),
            zero_least=0.7,
            zero_most=1.6,
            last_start=1.5,
            noise=2.5,
            fresh=0.1,
            regreedy=0.3,
            stretch=8,
            sweeps=160,
            slack_least=10,
            opening=int(between(0, len(Opening))),
            beam_size=int(2000 * 10 ** draw()),
            beam_depth=int(between(6, 11)),
        )
    if k < _LARGE:
        zero = 1.1 + 0.6 * min(k / 4000, 1)
        return Tuning(
            fixed_below=zero * between(0.65, 0.95),
            zero_least=zero,
            zero_most=zero + 0.9,
            sweeps=300 + k // 7,
        )
    anneals = draw() < 0.7
    return Tuning(
        zero_least=1.9,
        zero_most=3.4,
        last_start=0.2,
        scouts=32,
        noise=sqrt(k) / 20,
        fresh=0.2,
        near=k // 100,
        far=k // 6,
        far_rate=0.3,
        tries=20,
        distrust=0.1,
        stretch=k // 100,
        blur=1.5,
        patience=5.0,
        decay=1 - 800 / k,
        heat=0.004 * min(k / 25_000, 1),
        anneal=between(0.01, 0.06) * min(k / 25_000, 1) ** 2 if anneals else 0.0,
        cooling=int(between(5, 40)),
    )


def band_size(k: int) -> int:
    """How many neighbouring k are searched together."""
    return 10 if k < _SMALL else min(30, 200_000 // k)


def task_iterations(k: int) -> int:
    """The walks in one task. A new task starts a new archive, which keeps the search diverse."""
    return 900 if k < _SMALL else 300 if k < _LARGE else 500


def sieve_scale(k: int) -> float:
    """The square root of k ln k, the usual end of the primes that strike class 0."""
    return sqrt(k * log(k))


def usual_width(k: int) -> int:
    """Half of k ln k + k, and a little: a greedy sieve leaves k survivors or more in this width."""
    return int(k * log(k) + k) // 2 + 4
