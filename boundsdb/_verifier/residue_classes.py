"""Primes, and the class that a certificate gives each of them."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from math import isqrt
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from boundsdb._core.errors import NotAdmissibleError
from boundsdb._core.records import Certificate, Classes

Integers = NDArray[np.int64]


def odd_primes(limit: int) -> Integers:
    """Those up to and including `limit`."""
    primes = _odd_primes_below(1 << limit.bit_length())
    return primes[: primes.searchsorted(limit, "right")]


@lru_cache
def _odd_primes_below(limit: int) -> Integers:
    primes = primes_between(3, limit) if limit > 3 else np.zeros(0, np.int64)
    primes.flags.writeable = False
    return primes


def primes_between(low: int, high: int) -> Integers:
    """The primes with low <= p < high, where `low` is odd and at least 3."""
    prime = np.ones((high - low + 1) // 2, dtype=bool)  # Of low, low + 2, low + 4, ...
    sifters = odd_primes(isqrt(high - 1))
    starts = np.maximum(halve(-low % sifters, sifters), (sifters * sifters - low) // 2)
    for p, start in zip(sifters.tolist(), starts.tolist(), strict=True):
        prime[start::p] = False
    return low + 2 * np.flatnonzero(prime)


def halve(residues: Integers, primes: Integers) -> Integers:
    """Each r / 2 modulo its odd prime, for 0 <= r < p."""
    return (residues + primes * (residues & 1)) >> 1


def modulo(number: int, primes: Integers) -> Integers:
    """An integer of any size, modulo each prime."""
    if abs(number) < 2**63:
        return number % primes
    return np.array([number % p for p in primes.tolist()], dtype=np.int64)


def by_rule(centres: tuple[int, int], primes: Integers) -> Integers:
    """The class of the v for which p divides 2v + b."""
    one, three = (modulo(-b, primes) for b in centres)
    return halve(np.where(primes & 2, three, one), primes)


def struck(centres: tuple[int, int], listed: Classes, primes: Integers) -> Integers:
    """Each prime's class: the one listed, or else the rule's."""
    residues = by_rule(centres, primes)
    residues[positions(listed[:, 0], primes)] = listed[:, 1]
    return residues


def positions(listed: Integers, primes: Integers) -> NDArray[np.intp]:
    """Where the listed numbers stand among the primes."""
    at = primes.searchsorted(listed)
    composites = listed[primes.take(at, mode="clip") != listed] if len(primes) else listed
    if len(composites):
        raise NotAdmissibleError(f"a class is listed for {composites[0]}, which is not a prime")
    return at


def in_order(classes: Classes) -> Classes:
    """Rows (p, r), ascending, with no p twice and 0 <= r < p."""
    rows = np.asarray(classes)
    if not rows.size:
        return np.zeros((0, 2), np.int64)
    if rows.shape[1:] != (2,) or not np.can_cast(rows.dtype, np.int64):
        raise NotAdmissibleError("each class is a pair of integers: a prime, and a residue")
    rows = rows.astype(np.int64, copy=False)
    if (rows[1:, 0] <= rows[:-1, 0]).any():
        rows = rows[rows[:, 0].argsort()]
        for p in rows[1:, 0][rows[1:, 0] == rows[:-1, 0]]:
            raise NotAdmissibleError(f"the prime {p} is listed twice")
    if rows[0, 0] < 2:
        raise NotAdmissibleError(f"a class is listed for {rows[0, 0]}, which is not a prime")
    for p, r in rows[(rows[:, 1] < 0) | (rows[:, 1] >= rows[:, 0])]:
        raise NotAdmissibleError(f"the class {r} modulo {p} is out of range: use 0 to {p - 1}")
    return rows


def as_witness(certificate: Certificate) -> Iterator[Classes]:
    """A row for every prime up to k, a block at a time. The certificate must not be short."""
    yield np.array([[2, 1]], dtype=np.int64)
    for low in range(3, certificate.k + 1, 2**22):
        high = min(low + 2**22, certificate.k + 1)
        yield np.column_stack(striking_between(low, high, certificate))


def striking_between(low: int, high: int, sieve: Certificate) -> tuple[Integers, Integers]:
    """The primes with low <= p < high that strike, and the class of each."""
    return _between(low, high, sieve, striking=True)


def idle_between(low: int, high: int, sieve: Certificate) -> tuple[Integers, Integers]:
    """The other primes, and the class that the rule would give each."""
    return _between(low, high, sieve, striking=False)


def _between(low: int, high: int, sieve: Certificate, striking: bool) -> tuple[Integers, Integers]:
    primes = odd_primes(high - 1) if low == 3 else primes_between(low, high)
    listed = listed_between(low, high, sieve.classes)
    if striking and high <= sieve.reach + 1:
        return primes, struck(sieve.centres, listed, primes)
    strikes = primes <= sieve.reach
    strikes[positions(listed[:, 0], primes)] = True
    primes = primes[strikes == striking]
    return primes, struck(sieve.centres, listed if striking else listed[:0], primes)


def listed_between(low: int, high: int, listed: Classes) -> Classes:
    start, end = (bisect_left(listed, edge, key=itemgetter(0)) for edge in (low, high))
    return listed[start:end]


def filled(p: int) -> NotAdmissibleError:
    return NotAdmissibleError(f"not admissible: every class modulo {p} is filled", p)
