"""Starts for small k, where many of the narrowest tuples are not shifted Schinzel sieves.

Many come from sums of two squares instead. A number 4x + 1 has an even count of prime factors that
are 3 mod 4, so striking the multiples of those primes removes most numbers twice, and the large
ones among them cost nothing. The primes that are 1 mod 4 are then left to a beam search, or strike
their multiples in a second, shifted copy of the same progression.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.families.beam import beam_search
from boundsdb.solver.kernels.chance import Random
from boundsdb.solver.kernels.jit import kernel
from boundsdb.solver.search.seeding import place
from boundsdb.solver.search.state import SURVIVOR, UNCHOSEN, State, Strip, complete
from boundsdb.solver.search.tuning import Opening, Tuning

_Classes = NDArray[np.uint16]

_FIRST_X = 60
"""Sums of two squares thin out, so their windows start below this x."""


class States(NamedTuple):
    struck_class: _Classes  # (states, primes)
    window: NDArray[np.int64]  # (states, 2)


def openings(
    strip: Strip, state: State, width: int, tuning: Tuning, random: Random, seed: int
) -> States:
    """The most promising states of the kind `tuning.opening`, on windows of this width."""
    primes = strip.primes
    classes = _propose(primes, width, tuning, np.random.default_rng(seed))
    counts = np.empty(len(classes), np.int64)
    state.window[:] = 0, width
    _sieve_greedily(strip, state, classes, random, counts)
    classes = classes[np.argsort(-counts, kind="stable")[: tuning.openings_kept]]
    start = place(primes, classes)
    shifted = (classes + start[:, None]) % primes
    return States(shifted.astype(np.uint16), np.stack([start, start + width], axis=1))


def _propose(
    primes: NDArray[np.int64], width: int, tuning: Tuning, random: np.random.Generator
) -> _Classes:
    given = np.full(len(primes), UNCHOSEN, np.uint16)
    if tuning.opening == Opening.NONE:
        return np.empty((0, len(primes)), np.uint16)
    if tuning.opening == Opening.BEAM:
        return beam_search(primes, given, width, tuning.beam_depth, tuning.beam_size)
    small = primes * primes <= 4 * width
    inert = small & (primes % 4 == 3)
    alive = _unstruck(primes[inert], 0, _FIRST_X + width)
    fits = np.flatnonzero(alive[:_FIRST_X] & alive[width:])
    first = int(random.choice(fits)) if len(fits) else 0
    given[inert] = _multiples(primes[inert], first)
    if tuning.opening == Opening.SQUARES:
        return beam_search(primes, given, width, tuning.beam_depth // 2 + 1, tuning.beam_size)
    split = small & (primes % 4 == 1)
    second = _unstruck(primes[split], -2 * width, 4 * width + 1)
    overlap = np.correlate(second.astype(np.float32), alive[first:][: width + 1].astype(np.float32))
    seconds = np.argsort(-overlap, kind="stable")[: tuning.openings_kept] - 2 * width
    classes = np.tile(given, (len(seconds), 1))
    classes[:, split] = _multiples(primes[split], seconds[:, None])
    return classes


def _multiples(primes: NDArray[np.int64], first: int | NDArray[np.int64]) -> NDArray[np.int64]:
    """For each prime, the class of the x at which it divides 4(first + x) + 1."""
    quarter = ((primes + 1) // 2) ** 2
    return (-quarter - first) % primes


def _unstruck(primes: NDArray[np.int64], first: int, length: int) -> NDArray[np.bool_]:
    alive = np.ones(length, np.bool_)
    for p, column in zip(primes, _multiples(primes, first), strict=True):
        alive[column::p] = False
    return alive


@kernel
def _sieve_greedily(
    strip: Strip, state: State, classes: _Classes, random: Random, counts: NDArray[np.int64]
) -> None:
    """Complete each row of classes, and count its survivors: a better guide than the beam's."""
    for j in range(len(classes)):
        for i in range(len(strip.primes)):
            state.struck_class[i] = classes[j, i]
        complete(strip, state, random)
        for i in range(len(strip.primes)):
            classes[j, i] = state.struck_class[i]
        counts[j] = 0
        for x in range(state.window[1] + 1):
            counts[j] += strip.weight[x] == SURVIVOR
