"""The distances h between two centres that are worth ranking, when n runs up to `largest`.

They are multiples of 4 near 0, and twice odd numbers near `largest`: so |n - h| is 1 mod 4. The
more small primes 3 mod 4 divide h, the better it is.
"""

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.prime_table import odd_primes

_Integers = NDArray[np.int64]

_FINEST = 1000
"""The product of the primes that divide h is at least the largest n over this."""

_MULTIPLES = 12
"""Of each such product, so many multiples are tried for each kind of h."""

_NEAR, _FAR = (-0.2, 0.01), (0.98, 1.2)
"""Where the richest h are sought, as shares of the largest n."""

_BINS, _EACH, _STEPS = 25, 6, 200_000


def by_products(largest: int, clearance: int, every: bool) -> _Integers:
    """The nearest multiples of a few products, for which |n - h| stays above `clearance`."""
    hs: set[int] = set()
    far_from = largest + clearance if clearance else largest * 97 // 100
    for product in _products(largest / _FINEST, largest):
        reach = largest // product if every else _MULTIPLES
        near, far = -clearance // (4 * product), far_from // (2 * product) + 1 | 1
        inside = 0 if clearance else reach // 3
        hs.update(4 * product * j for j in range(near - reach, near + max(inside, 1)))
        hs.update(2 * product * j for j in range(far, far + 2 * reach, 2))
    return np.array(sorted(h for h in hs if h and -largest < 2 * h < 3 * largest) or [-4])


def _products(least: float, most: int) -> set[int]:
    """Of the first primes that are 3 mod 4, with at most one left out."""
    inert = _inert(100)
    found = set()
    for skipped in inert[2:]:
        product = 1
        for p in inert:
            product *= 1 if p == skipped else p
            found.add(product)
    return {product for product in found if least <= product <= most}


def richest(largest: int) -> _Integers:
    """In each of many bins, those with the greatest sum of 1 / q over their factors q = 3 mod 4.

    The bins are narrowest beside 0 and `largest`, where the place of h matters most.
    """
    base, others = 1, _inert(1000)
    while base * others[0] * _STEPS <= largest:
        base *= others.pop(0)
    found = []
    for unit, edge, (low, high) in ((4 * base, 0, _NEAR), (2 * base, 1, _FAR)):
        j = np.arange(int(low * largest / unit), int(high * largest / unit) + 1)
        merit = np.zeros(len(j))
        for q in others:
            merit[-j[0] % q :: q] += 1 / q
        j = j[np.argsort(-merit, kind="stable")]
        hs = unit * j[j % 2 == 1 if edge else j != 0]
        gaps = hs / largest - edge
        bins = np.floor(_BINS * np.sign(gaps) * np.sqrt(abs(gaps)))
        found += [hs[bins == each][:_EACH] for each in np.unique(bins)]
    return np.sort(np.concatenate(found))


def _inert(limit: int) -> list[int]:
    return [p for p in odd_primes(limit).tolist() if p % 4 == 3]
