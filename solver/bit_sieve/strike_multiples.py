"""Strike own classes: the x for which a prime divides m = 4x + centre.

A prime past the root of the largest m meets only m = pc with c below that root, and m is struck
already if a smaller prime divides c. So the large primes are not visited one by one. Each c that
is left takes a run of them from the table, and strikes in rising order.
"""

from functools import cache
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import Plane, fill, new_plane, next_set, strike_column
from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.two_centre_rule import own_column
from boundsdb.solver.kernels.jit import as_int, inlined, kernel

Primes = NDArray[np.uint32]

STRETCH = 2**24
"""A length that stays in a cache, and beside which the list of cofactors costs little."""

_FEW = 2**13
"""So few primes are quicker one by one."""

_TIERS = (0, 2**12, 2**18), (2**12, 2**32, 2**22)
"""The primes between two bounds strike so many bits at a time."""


def strike_multiples(
    plane: Plane, primes: Primes, side: int, centre: int, origin: int, length: int
) -> None:
    """From `range(origin, origin + length)`, for those of the `primes` that are `side` mod 4."""
    if len(primes) <= _FEW:
        _one_by_one(plane, primes, side, centre, origin, length)
        return
    low, high = 4 * origin + centre, 4 * (origin + length - 1) + centre
    root = isqrt(max(-low, high)) + 1
    small, large = np.split(primes, [primes.searchsorted(np.uint32(min(root, 2**32 - 1)))])
    _one_by_one(plane, small, side, centre, origin, length)
    if not len(large):
        return
    # As m = pc, c is centre * side mod 4. So the cofactors 4j + least are sieved as m is.
    least = 4 * (min(low, 0) // root // 4 - 1) + centre * side % 4
    count = (max(high, 0) // root - least) // 4 + 1
    cofactors = new_plane(count)
    fill(cofactors, count)
    _one_by_one(cofactors, small, side, least, 0, count)
    _by_cofactors(plane, large, side, low, high, cofactors, least, count)


@cache
def prepare() -> None:
    """Compile the kernels, which a tiny case would not all reach."""
    strike_multiples(new_plane(1), odd_primes(16 * _FEW), 1, 1, 0, 1)


@kernel
def _one_by_one(
    plane: Plane, primes: Primes, side: int, centre: int, origin: int, length: int
) -> None:
    for least, bound, piece in _TIERS:
        tier = primes[_first_from(primes, least) : _first_from(primes, bound)]
        for low in range(0, length, piece):
            bits, size = plane[low >> 6 :], min(piece, length - low)
            for p in tier:
                if p & 3 == side:
                    strike_column(
                        bits, as_int(p), own_column(centre, origin + low, as_int(p)), size
                    )


@kernel
def _by_cofactors(
    plane: Plane,
    primes: Primes,
    side: int,
    low: int,
    high: int,
    cofactors: Plane,
    least: int,
    count: int,
) -> None:
    """Strike each m = pc from `low` to `high`. Bit j of `cofactors` is for c = 4j + `least`."""
    j = next_set(cofactors, as_int(0), count)
    while j < count:
        c = 4 * j + least
        near, far = (low, high) if c > 0 else (high, low)
        if c:
            i, last = _first_from(primes, -(-near // c)), far // c
            while i < len(primes) and primes[i] <= last:
                p = as_int(primes[i])
                x = (p * c - low) >> 2
                plane[np.uint64(x >> 6)] &= ~(as_int(p & 3 == side) << (x & 63))
                i += 1
        j = next_set(cofactors, j + 1, count)


@inlined
def _first_from(primes: Primes, bound: int) -> int:
    low, high = 0, len(primes)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if primes[middle] < bound else (low, middle)
    return low
