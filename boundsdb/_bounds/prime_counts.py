"""The primes, against which the bounds are set."""

from math import isqrt, log

import numpy as np
from numpy.typing import NDArray

from boundsdb._verifier.residue_classes import odd_primes

_MOST_LISTED = 10**6


def primes_up_to(limit: int) -> NDArray[np.int64]:
    return np.append(2, odd_primes(limit)) if limit > 1 else np.empty(0, np.int64)


def kth_primes(ks: NDArray[np.int64]) -> NDArray[np.int64]:
    """Exact up to k = 10^6. Past that it is Cipolla's estimate, which is close enough to draw."""
    small = ks <= _MOST_LISTED
    n = int(ks[small].max(initial=6))
    primes = np.empty_like(ks)
    primes[small] = primes_up_to(int(n * log(n * log(n))))[ks[small] - 1]  # By Rosser's bound.
    once = np.log(ks[~small])
    twice = np.log(once)
    series = once + twice - 1 + (twice - 2) / once - (twice**2 - 6 * twice + 11) / (2 * once**2)
    primes[~small] = ks[~small] * series
    return primes


def count_primes(x: int) -> int:
    """pi(x), exactly, in about x^(3/4) steps.

    It sieves as Eratosthenes does, but keeps only how many of 2..v are left, for each v = x // i.
    The prime p strikes p * m for each m that is left from p to v // p.
    """
    root = isqrt(x)
    quotients = x // np.arange(root + 1).clip(1)
    small, large = np.arange(root + 1) - 1, quotients - 1  # For v = i, and for v = x // i.
    for below, p in enumerate(primes_up_to(root).tolist()):
        last = min(root, x // (p * p))
        direct = min(last, root // p)
        large[1 : direct + 1] -= large[p : direct * p + 1 : p] - below
        large[direct + 1 : last + 1] -= small[quotients[direct + 1 : last + 1] // p] - below
        if p * p <= root:
            small[p * p :] -= small[np.arange(p * p, root + 1) // p] - below
    return int(large[1])
