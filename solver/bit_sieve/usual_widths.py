"""The usual sizes for a k. They steer the work, and no result rests on them. Loads no Numba."""

from math import log, sqrt


def sieve_scale(k: int) -> float:
    """The square root of k ln k, the usual end of the primes that strike their own class."""
    return sqrt(k * log(k))


def usual_width(k: int) -> int:
    """Half of k ln k + k, and a little: a greedy sieve leaves k survivors or more in this width."""
    return int(k * log(k) + k) // 2 + 4


def likely_width(k: int) -> int:
    """What a good sieve needs, to within about 0.5% from k = 1000 on."""
    excess = max(min(1.38 - 0.062 * log(k), 0.9), 0.03 * log(k) + 0.02)
    return max(int(k * (log(k) + excess)) // 2, 1)
