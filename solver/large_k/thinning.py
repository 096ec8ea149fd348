"""Move the largest primes that strike from their own classes to thinner ones.

Neighbouring primes read nearly the same words, so a batch of them tries one tile of columns at a
time, and strikes when all have chosen. Few of their victims are shared, so that loses little.
"""

from math import exp

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import Plane, new_plane, strike_classes
from boundsdb.solver.bit_sieve.count_columns import MOST_THIN, count_column, thin_column
from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.strike_multiples import STRETCH
from boundsdb.solver.bit_sieve.two_centre_rule import own_classes
from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.kernels.jit import as_int, kernel
from boundsdb.solver.kernels.vector_operations import BLOCK
from boundsdb.solver.large_k.sliding_window import Rule
from boundsdb.solver.method_catalogue import LARGEST_THINNED_K

_Integers = NDArray[np.int64]

_THINNED_FROM = 28
"""Below k over this, hardly any prime has a thinner class than its own."""

_BATCH, _TILE = 2**12, 2**15

_DENSITY, _WORTH = 0.35, 0.1
"""A column's count is about binomial, with the first for its chance. A prime stops looking when
fewer than the second are expected among all of its columns to be thinner than its best."""


def thinned(k: int, rule: Rule, first: int, length: int, columns: int, stop: StopFlag) -> Rule:
    """Each prime sees its own class and its first `columns`, in `range(first, first + length)`."""
    ruled = min(max(k // _THINNED_FROM, int(rule.listed.max(initial=0))), rule.up_to)
    plane = _laid_out(rule._replace(up_to=ruled), first, length, stop)
    larger = odd_primes(rule.up_to, stop)[len(odd_primes(ruled, stop)) :].astype(np.int64)
    listed, classes = [rule.listed], [rule.classes]
    for at in range(0, len(larger), _BATCH):
        primes = larger[at : at + _BATCH]
        own = (own_classes(np.array(rule.centres), primes) - first % primes) % primes
        best, counts = own.copy(), np.empty_like(own)
        _count(plane, length, primes, own, counts)
        strikes = counts > 0
        counts -= k > LARGEST_THINNED_K  # There a prime moves only if that saves two survivors.
        seen = min(columns, int(primes[-1]))
        enough = _thin_enough(k / int(primes[-1]), seen)
        for tile in range(0, seen, _TILE):
            if stop[0]:
                return rule
            _probe(plane, length, primes, tile, min(tile + _TILE, seen), enough, best, counts)
        chosen = ((best + first) % primes).astype(np.uint32)
        strike_classes(plane, primes[strikes], chosen[strikes], first, length)
        listed.append(primes[best != own])
        classes.append(chosen[best != own])
    return rule._replace(listed=np.concatenate(listed), classes=np.concatenate(classes))


def _laid_out(rule: Rule, first: int, length: int, stop: StopFlag) -> Plane:
    plane, unlisted = new_plane(length), rule.unlisted(stop)
    for low in range(0, length, STRETCH):
        if not stop[0]:
            rule.lay_out(plane[low // 64 :], unlisted, first + low, min(STRETCH, length - low))
    return plane


def _thin_enough(mean: float, columns: int) -> int:
    """The least count that a prime may hope to find."""
    rows, count = mean / _DENSITY, 0
    total = chance = exp(-1.23 * mean)
    while total * columns < _WORTH and count < mean:
        chance *= (rows - count) / (count + 1) * _DENSITY / (1 - _DENSITY)
        total, count = total + chance, count + 1
    return count


@kernel
def _count(
    plane: Plane, length: int, primes: _Integers, columns: _Integers, counts: _Integers
) -> None:
    for i in range(len(primes)):
        counts[i] = count_column(plane, primes[i], columns[i], length)


@kernel
def _probe(
    plane: Plane,
    length: int,
    primes: _Integers,
    first: int,
    end: int,
    enough: int,
    best: _Integers,
    counts: _Integers,
) -> None:
    """Improve each prime's `best` column, and its count, among those from `first` to `end`."""
    for i in range(len(primes)):
        p, block = primes[i], first
        while block < end and counts[i] > enough:
            column = thin_column(plane, p, block, length, as_int(min(counts[i] - 1, MOST_THIN)))
            if 0 <= column < min(end, p):
                best[i], counts[i] = column, count_column(plane, p, column, length)
            else:
                block += BLOCK
