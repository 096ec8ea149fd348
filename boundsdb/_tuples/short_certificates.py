"""Turn a certificate into a short one with the same tuple, and back."""

from collections.abc import Iterator
from dataclasses import replace
from math import log

import numpy as np
from numpy.typing import NDArray

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_FILE_BYTES, MAX_LISTED
from boundsdb._core.records import Certificate
from boundsdb._core.watcher import Progress, paced
from boundsdb._verifier import check_certificate, verify
from boundsdb._verifier.check_costs import need_memory
from boundsdb._verifier.residue_classes import Integers, by_rule, halve, in_order, striking_between

_ALL_EASY = 100_000
"""Up to this k, even a scan of every class of every prime is quick."""

_HARD = 10
"""Past it, an empty class is hard to find for a prime below k over this."""

_PLACES_AT_ONCE = 2**21


def spelled_out(sieve: Certificate, progress: Progress | None = None) -> Certificate:
    """With a class for every prime. `sieve` must be cut to its tuple, as a stored one is."""
    if sieve.up_to is None:
        return sieve
    k = sieve.k
    rows = len(sieve.classes) + (k - sieve.reach) / log(k) / 2  # The rule's own class suits half.
    if (size := rows * (2 * len(str(k)) + 3)) > MAX_FILE_BYTES:
        raise InputError(
            f"the tuple for k = {k} is stored as a short certificate, and its classes in full "
            f"would take about {size / 1e6:.0f} MB, more than can be read back: "
            "use the format short-certificate"
        )
    blocks = [sieve.classes]
    check_certificate.check(sieve, paced(progress), blocks.append)
    return replace(sieve, classes=in_order(np.concatenate(blocks)), up_to=None)


def shortened(sieve: Certificate, progress: Progress | None = None) -> Certificate:
    """With the `up_to` that needs the fewest rows, and of those the largest.

    One that is short already and too large to list stays as it is, since that would need a sieve.
    """
    if sieve.up_to is not None and sieve.k > MAX_LISTED:
        return sieve
    least = min(2 if sieve.k <= _ALL_EASY else sieve.k // _HARD, sieve.reach)
    if not (sieve.classes[:, 0] > least).any():
        return replace(sieve, up_to=sieve.reach)
    stated = sieve.diameter
    if sieve.k <= MAX_LISTED:  # That of a very poor tuple has survivors to spare.
        sieve = verify(sieve, progress=progress).certificate
    need_memory(sieve.diameter / 16 + 64 * sieve.reach / log(sieve.reach), "the short certificate")
    past = sieve.classes[sieve.classes[:, 0] > sieve.reach]
    primes, residues = np.hstack([striking_between(3, sieve.reach + 1, sieve), past.T])
    needed, off_rule = _roles(sieve, least, primes, residues, paced(progress))
    # rows[i] is how many there are if the first i primes strike by the rule unless listed.
    rows = np.append(0, np.cumsum(off_rule.astype(np.int64) - needed)) + needed.sum()
    low, high = primes.searchsorted([least, sieve.reach], "right")
    count = high - rows[low : high + 1][::-1].argmin()
    up_to = sieve.reach if count == high else int(primes[count]) - 1
    listed = np.column_stack([primes, residues])[np.where(primes <= up_to, off_rule, needed)]
    short = replace(sieve, classes=listed, up_to=up_to)
    if verify(short, progress=progress).diameter != sieve.diameter:
        raise AssertionError("the short certificate has another tuple")
    return replace(short, diameter=stated)


def _roles(
    sieve: Certificate, least: int, primes: Integers, residues: Integers, tick: Progress
) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which primes must strike, and which cannot take the rule's class in place of theirs.

    A prime past `least` must strike if it is the least to strike some place.
    """
    small = replace(sieve, classes=sieve.classes[sieve.classes[:, 0] <= least], up_to=least)
    if sieve.k <= MAX_LISTED:
        window = np.packbits(check_certificate.sieved(small, tick), bitorder="little")
    else:
        from boundsdb._verifier import segmented_sieve  # Numba is slow to import.

        window = segmented_sieve.whole(small, 0, tick)
    needed, large = primes <= least, np.flatnonzero(primes > least)
    for owners, places in _alive(window, primes, residues, large, tick):
        places, first = np.unique(places, return_index=True)
        needed[owners[first]] = True
        np.bitwise_xor.at(window, places >> 3, (1 << (places & 7)).astype(np.uint8))
    own = by_rule(sieve.centres, primes)
    off_rule, spare = needed & (residues != own), np.flatnonzero(~needed & (residues != own))
    for owners, _ in _alive(window, primes, own, spare, tick):
        off_rule[owners] = True
    return needed, off_rule


def _alive(
    window: NDArray[np.uint8], primes: Integers, residues: Integers, among: Integers, tick: Progress
) -> Iterator[tuple[Integers, Integers]]:
    """The surviving places in the classes at these indices, each with its index, in that order."""
    at, length = 0, 8 * len(window)
    while at < len(among):
        p = int(primes[among[at]])
        rows = length // p + 1
        some = among[at : at + max(min(_PLACES_AT_ONCE // rows, p // 4), 1)]
        places = halve(residues[some], primes[some])[:, None] + np.outer(primes[some], range(rows))
        bits = window.take(places >> 3, mode="clip") >> (places & 7).astype(np.uint8) & 1
        which, row = np.nonzero(bits & (places < length))
        yield some[which], places[which, row]
        at += len(some)
        tick(at, len(among))
