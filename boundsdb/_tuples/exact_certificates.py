"""Make a sieve that a tuple survives into one that nothing else survives.

A tuple with room for more elements leaves strays, and its certificate would then describe another
tuple. Most large primes strike nothing that others do not, so they are free to strike a stray.
"""

import numpy as np

from boundsdb._core.records import Certificate, Offsets
from boundsdb._core.watcher import Progress, paced
from boundsdb._verifier import verify
from boundsdb._verifier.check_certificate import widest
from boundsdb._verifier.residue_classes import by_rule, halve, odd_primes, struck

_TRIED_A_PRIME = 32


def exact_certificate(
    offsets: Offsets, sieve: Certificate, progress: Progress | None = None
) -> Certificate | None:
    """A certificate whose tuple is `offsets`. For a very poor tuple there is none."""
    if sieve.diameter > widest(sieve.k):
        return None
    if _gives(sieve, offsets, progress):
        return sieve
    fitted = _strike_strays(offsets, sieve, paced(progress))
    return fitted if _gives(fitted, offsets, progress) else None


def _gives(sieve: Certificate, offsets: Offsets, progress: Progress | None) -> bool:
    survivors = verify(sieve, progress=progress).offsets
    return survivors is not None and np.array_equal(survivors, offsets)


def _strike_strays(offsets: Offsets, sieve: Certificate, tick: Progress) -> Certificate:
    primes = odd_primes(sieve.k)
    columns = halve(struck(sieve.centres, sieve.classes, primes), primes)
    hits = np.zeros(sieve.diameter // 2 + 1, np.int32)
    for done, (p, column) in enumerate(zip(primes.tolist(), columns.tolist(), strict=True)):
        hits[column::p] += 1
        tick(done, 2 * len(primes))
    member = np.zeros(len(hits), dtype=bool)
    member[offsets // 2] = True
    strays = np.flatnonzero((hits == 0) & ~member).tolist()
    for i in reversed(range(len(primes))):
        while strays and hits[strays[-1]]:
            strays.pop()
        if not strays:
            break
        p = int(primes[i])
        if (hits[columns[i] :: p] > 1).all():
            for x in strays[: -_TRIED_A_PRIME - 1 : -1]:
                if not hits[x] and not member[x % p :: p].any():
                    hits[columns[i] :: p] -= 1
                    columns[i] = x % p
                    hits[columns[i] :: p] += 1
                    break
        tick(2 * len(primes) - i, 2 * len(primes))
    residues = 2 * columns % primes
    listed = np.column_stack([primes, residues])[residues != by_rule(sieve.centres, primes)]
    return Certificate(sieve.k, sieve.diameter, sieve.centres, listed)
