"""The sieves that strike the multiples of the first m primes and take k consecutive survivors.

They differ in the integers that they start from and in the windows that they allow. For each we
find the narrowest admissible window, over m.
"""

from collections.abc import Callable, Iterator
from math import log

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import Plane, mark, new_plane
from boundsdb.solver.bit_sieve.count_columns import empty_column
from boundsdb.solver.bit_sieve.prime_table import primes_up_to
from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.kernels.jit import kernel

Integers = NDArray[np.int64]
Steps = Iterator[Integers | None]

_Windows = Callable[[Integers], Integers]
"""Given the survivors, the indices at which a window may start."""

_GIVE_UP = 1.005
"""More sieving tends to widen every window. We stop when all are this much wider than the best."""


def primes_past_k(k: int, _stop: StopFlag) -> Steps:
    primes = primes_up_to(_room(k))
    yield primes[primes > k][:k]


def eratosthenes(k: int, stop: StopFlag) -> Steps:
    """k consecutive primes."""
    odd_primes = primes_up_to(_room(k))[1:]
    return _search(k, odd_primes, lambda _: np.zeros(1, np.int64), stop)


def hensley_richards(k: int, stop: StopFlag) -> Steps:
    """-1, 1, and the primes past the m-th with both signs, as many on each side."""
    return _search(k, _signed_primes(k), lambda left: np.array([(len(left) - k + 1) // 2]), stop)


def asymmetric_hensley_richards(k: int, stop: StopFlag) -> Steps:
    """The same, with any number on each side."""

    def around_zero(left: Integers) -> Integers:
        one = len(left) // 2
        return np.arange(max(one - k + 1, 0), min(one, len(left) - k + 1))

    return _search(k, _signed_primes(k), around_zero, stop)


def schinzel(k: int, stop: StopFlag) -> Steps:
    """The first k positive even numbers with no small odd prime factor."""
    return _search(k, np.arange(2, _room(k), 2), lambda _: np.zeros(1, np.int64), stop)


def shifted_schinzel(k: int, stop: StopFlag) -> Steps:
    even = 2 * np.arange(-_room(k) // 4, _room(k) * 3 // 4)
    return _search(k, even, lambda left: np.arange(len(left) - k + 1), stop)


def _room(k: int) -> int:
    """A number past the k-th prime after k."""
    return int(1.35 * k * (log(k) + 1)) + 30


def _signed_primes(k: int) -> Integers:
    positive = np.append(1, primes_up_to(_room(k))[1:])
    return np.append(-positive[::-1], positive)


def _search(k: int, survivors: Integers, windows: _Windows, stop: StopFlag) -> Steps:
    primes = primes_up_to(max(k, 3))[1:]
    plane = new_plane(int(survivors[-1] - survivors[0]) // 2 + 1)
    best, limit = None, 2**62
    for m in range(len(primes) + 1):
        if m:
            survivors = survivors[survivors % primes[m - 1] != 0]
        starts = windows(survivors)
        diameters = survivors[starts + k - 1] - survivors[starts]
        if diameters.min() > _GIVE_UP * limit:
            return
        starts = starts[diameters < limit]
        start = _narrowest_admissible(plane, primes[m:], survivors, k, starts, stop)
        if start is not None:
            best = survivors[start : start + k]
            limit = best[-1] - best[0]
        yield best


def _narrowest_admissible(
    plane: Plane, primes: Integers, survivors: Integers, k: int, starts: Integers, stop: StopFlag
) -> int | None:
    """Try the narrowest window. If a prime fails it, drop all the windows that this prime fails."""
    while len(starts) and not stop[0]:
        start = int(starts[(survivors[starts + k - 1] - survivors[starts]).argmin()])
        p = _filled_prime(plane, primes, survivors[start : start + k] // 2, stop)
        if not p:
            return start
        stretch = survivors[starts[0] : starts[-1] + k]
        misses = np.empty(len(stretch) - k + 1, np.bool_)
        _slide(stretch % p, k, np.zeros(p, np.int64), misses)
        starts = starts[misses[starts - starts[0]]]
    return None


@kernel
def _filled_prime(plane: Plane, primes: Integers, window: Integers, stop: StopFlag) -> int:
    """The least of the primes of which the halved window fills every class, or 0."""
    length = mark(plane, window)
    for p in primes:
        if stop[0] or empty_column(plane, p, p, length) < 0:
            return int(p)
    return 0


@kernel
def _slide(residues: Integers, k: int, counts: Integers, misses: NDArray[np.bool_]) -> None:
    """For each window of k residues, note whether it misses a class."""
    empty = len(counts)
    for last in range(len(residues)):
        empty -= counts[residues[last]] == 0
        counts[residues[last]] += 1
        first = last - k + 1
        if first >= 0:
            misses[first] = empty > 0
            counts[residues[first]] -= 1
            empty += counts[residues[first]] == 0
