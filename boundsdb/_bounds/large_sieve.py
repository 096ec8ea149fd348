"""The lower bound of the large sieve (Montgomery and Vaughan, 1973, Corollary 1).

If k of N consecutive integers miss a class modulo each prime, then every z has k * S <= 1, where S
is the sum over the squarefree q <= z of 1 / phi(q) / (N + 3qz / 2).
"""

from functools import lru_cache
from math import isqrt, log

import numpy as np
from numpy.typing import NDArray

from boundsdb._bounds.prime_counts import primes_up_to

_MARGIN = 1 + 1e-10
"""S has under 500000 positive terms, so rounding moves it by less than 6e-11 of itself."""

_MOST_TERMS = 2**18
"""The best z is near sqrt(2N / 3). As many of its neighbours are tried as take this many terms."""


@lru_cache(2**12)
def large_sieve(k: int) -> int:
    """The least even diameter that it does not rule out. It never falls as k rises."""

    def rules_out(half: int) -> bool:
        return k * _greatest_sum(2 * half + 1) > _MARGIN

    # What rules out a diameter rules out all below it. Each k takes the same path until it parts.
    low, high = 0, 1
    while rules_out(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if rules_out(middle) else (low, middle)
    return 2 * max(high, k - 1)  # The prime 2 alone gives gaps of at least 2.


def out_of_reach(k: int, diameter: int) -> bool:
    """Whether the large sieve is sure to give less, so that it need not be worked out."""
    return diameter > k * (log(k) / 2 + 2)


@lru_cache(2**12)
def _greatest_sum(length: int) -> float:
    centre = max(isqrt(2 * length // 3), 1)
    reach = min(centre // 2 + 1, _MOST_TERMS // centre // 2)
    z = np.arange(max(centre - reach, 1), centre + reach + 1)[:, None]
    top = centre + reach
    q, weights = _weights(1 << top.bit_length())
    q, weights = q[q <= top], weights[q <= top]
    return float((weights * (q <= z) / (length + 1.5 * q * z)).sum(axis=1).max())


@lru_cache(32)
def _weights(limit: int) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The squarefree q up to the limit, and 1 / phi(q)."""
    phi, rest = np.ones(limit + 1, np.int64), np.arange(limit + 1)
    for p in primes_up_to(isqrt(limit)).tolist():
        phi[::p] *= p - 1
        phi[:: p * p] = 0
        rest[::p] //= p
    phi *= np.where(rest > 1, rest - 1, rest)  # What is left of q is 1, or one larger prime.
    q = np.flatnonzero(phi)
    return q, 1 / phi[q]
