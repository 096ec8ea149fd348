"""Slide a window over what a sieve leaves. It needs only a stretch in memory at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import (
    Plane,
    count_set,
    fill,
    new_plane,
    next_set,
    nth_set,
    strike_classes,
)
from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.strike_multiples import STRETCH, Primes, strike_multiples
from boundsdb.solver.bit_sieve.two_centre_rule import moved_to_zero
from boundsdb.solver.inputs_and_outputs import SieveCertificate, StopFlag
from boundsdb.solver.kernels.jit import kernel

_Integers = NDArray[np.int64]


class Rule(NamedTuple):
    """The `listed` primes strike their `classes` of x, and others their own as far as `up_to`."""

    centres: tuple[int, int]
    up_to: int
    listed: _Integers
    classes: NDArray[np.uint32]

    def unlisted(self, stop: StopFlag) -> Primes:
        primes = odd_primes(self.up_to, stop)
        at = primes.searchsorted(self.listed.astype(np.uint32))
        return np.delete(primes, at[at < len(primes)]) if len(at) else primes

    def lay_out(self, plane: Plane, unlisted: Primes, origin: int, length: int) -> None:
        fill(plane, length)
        for side, centre in zip((1, 3), self.centres, strict=True):
            strike_multiples(plane, unlisted, side, centre, origin, length)
        strike_classes(plane, self.listed, self.classes, origin, length)


def narrowest_window(
    k: int, rule: Rule, first: int, spare: int, stop: StopFlag, stretch: int = STRETCH
) -> SieveCertificate | None:
    """The narrowest k among the first k + `spare` survivors from `first` on."""
    firsts, lasts = np.empty((2, spare + 1), np.int64)
    passed = 0
    for plane, origin, length in _stretches(rule, first, min(stretch, 2 * k + 64), stop):
        count = count_set(plane, 0, length)
        for ends, before in ((firsts, passed), (lasts, passed - k + 1)):
            here = ends[max(before, 0) : max(before + count, 0)]
            if len(here):
                _list_set(plane, nth_set(plane, max(-before, 0), length), length, here)
                here += origin
        passed += count
        if passed >= k + spare:
            best = (lasts - firsts).argmin()
            start, width = int(firsts[best]), int(lasts[best] - firsts[best])
            sieve = moved_to_zero(k, start, width, rule.centres, rule.listed, rule.classes)
            return sieve._replace(up_to=rule.up_to if rule.up_to < k else None)
    return None


def _stretches(
    rule: Rule, origin: int, length: int, stop: StopFlag
) -> Iterator[tuple[Plane, int, int]]:
    plane, unlisted = new_plane(length), rule.unlisted(stop)
    while not stop[0]:
        rule.lay_out(plane, unlisted, origin, length)
        yield plane, origin, length
        origin += length


@kernel
def _list_set(plane: Plane, x: int, length: int, places: _Integers) -> None:
    for i in range(len(places)):
        places[i] = x
        x = next_set(plane, x + 1, length)
