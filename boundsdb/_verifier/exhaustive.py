"""A plain exhaustive search, to run again what the solver's search has refuted.

It takes the primes in order, and counts every class afresh. docs/lower-bounds.md proves its three
ways of pruning: the end rule, the bound, and closing a prime that has an empty class.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from math import isqrt, prod
from typing import Any, NamedTuple

import numba
import numpy as np

from boundsdb._ground.watcher import Progress

_AHEAD = 8
"""The bound looks at so many primes."""

_BARRED = 30_000
"""Added to the count of a class that may not be struck."""

_ROW = 64
"""So many columns are counted at a time, in four rows. Those past the prime are never read."""

_compiled: Callable[[Any], Callable[..., Any]] = numba.njit(nogil=True, error_model="numpy")


class _Facts(NamedTuple):
    last: int  # The place of the diameter.
    primes: Any
    ends: Any  # Lower bounds on H(k - 1), H(k - 2) and so on.
    barred: Any
    shared: Any  # [i, j]: the most that a class of prime j shares with those of primes i to j - 1.


def search_unit(
    k: int,
    diameter: int,
    ends: Sequence[int],
    up_to: int,
    units: int,
    unit: int,
    progress: Progress | None = None,
) -> list[tuple[int, ...]]:
    """Admissible k-tuples from 0 to `diameter` in one unit: none only if it holds none."""
    primes, last = _odd_primes(up_to), diameter // 2
    period, found = prod(primes), set()
    roots = [
        root
        for root in range(unit, period, units)
        if root <= (last - root) % period and all(root % p not in (0, last % p) for p in primes)
    ]
    for done, root in enumerate(roots):
        if progress:
            progress(done, len(roots))
        for survivors in search(k, diameter, ends, {p: [root % p] for p in primes}, k):
            found.add((*survivors[: k - 1], diameter))
    return sorted(found)


def search(
    k: int, diameter: int, ends: Sequence[int], only: Mapping[int, Collection[int]], largest: int
) -> Iterator[tuple[int, ...]]:
    """Sets of k or more even integers, with 0 and `diameter`, that miss a class modulo each prime
    up to `largest`. Every such set is within one of these. A prime in `only` misses one of those
    columns.
    """
    primes, last = _odd_primes(largest), diameter // 2
    barred = np.zeros((len(primes), largest + _ROW), np.int16)
    for row, p in zip(barred, primes, strict=True):
        if p in only:
            row[:] = _BARRED
            row[list(only[p])] = 0
        row[0] = row[last % p] = _BARRED
    alive = np.zeros((len(primes) + 1, last + 4 * largest + _ROW), np.int16)
    alive[0, : last + 1] = 1
    found = numba.typed.List.empty_list(numba.int16[::1])
    odd = np.array(primes, np.int64)
    shared = np.triu(last // np.outer(odd, odd) + 1, 1)[::-1].cumsum(axis=0)[::-1].copy()
    facts = _Facts(last, odd, np.array(ends[: k - 1], np.int64), barred, shared)
    _strike(facts, 0, last + 1 - k, alive, np.zeros_like(barred), found)
    return (tuple((2 * np.flatnonzero(places)).tolist()) for places in found)


def _odd_primes(most: int) -> list[int]:
    return [n for n in range(3, most + 1, 2) if all(n % m for m in range(3, isqrt(n) + 1))]


@_compiled
def _strike(facts: _Facts, i: int, slack: int, alive: Any, counts: Any, found: Any) -> None:
    """Go on from `alive[i]`, the survivors of the first i primes. `slack` of them may be lost."""
    last, primes, ends, barred, shared = facts
    if slack < 0 or not _ends_hold(alive[i, : last + 1], ends):
        return
    if i == len(primes):
        found.append(alive[i].copy())
        return
    least = _count(alive[i], last, primes[i], barred[i], counts[i])
    lost_later = 0
    for j in range(i + 1, min(i + _AHEAD, len(primes))):
        if least + lost_later > slack:
            return
        thinnest = _count(alive[i], last, primes[j], barred[j], counts[j])
        lost_later += max(thinnest - shared[i, j], 0)
    for column in range(primes[i]):
        lost = counts[i, column]
        if lost + lost_later <= slack and lost < _BARRED and (lost == 0 or least > 0):
            before, after = alive[i], alive[i + 1]
            for x in range(last + 1):
                after[x] = before[x]
            for x in range(column, last + 1, primes[i]):
                after[x] = 0
            _strike(facts, i + 1, slack - lost, alive, counts, found)
            if least == 0:
                return


@_compiled
def _ends_hold(alive: Any, ends: Any) -> bool:
    """Whether, from each end, survivor j leaves room for k - j elements from it on."""
    last = len(alive) - 1
    for side in (0, last):
        j = steps = 0
        while j < len(ends):
            steps += 1
            if 2 * (last - steps) < ends[j] or steps > last:
                return False
            j += alive[abs(side - steps)]
    return True


@_compiled
def _count(alive: Any, last: int, p: int, barred: Any, counts: Any) -> int:
    """Count the survivors in each column modulo p, and return the least count."""
    for column in range(p):
        counts[column] = barred[column]
    for first in range(0, p, _ROW):
        sums = counts[first:]
        for x in range(first, last + 1, 4 * p):
            a, b, c, d = alive[x:], alive[x + p :], alive[x + 2 * p :], alive[x + 3 * p :]
            for column in range(_ROW):
                sums[column] += a[column] + b[column] + c[column] + d[column]
    least = counts[0]
    for column in range(p):
        least = min(least, counts[column])
    return int(least)
