"""Check a certificate: one sieve of its window, and a search only for the classes it leaves out."""

from collections.abc import Callable
from dataclasses import replace
from math import log
from operator import index

import numpy as np
from numpy.typing import NDArray

from boundsdb._core.errors import NotAdmissibleError
from boundsdb._core.limits import MAX_DIAMETER, MAX_K, MAX_LISTED
from boundsdb._core.records import Certificate, Classes, Offsets
from boundsdb._core.watcher import Progress
from boundsdb._verifier.check_costs import core_seconds, refuse_the_costly
from boundsdb._verifier.check_tuple import Narrow
from boundsdb._verifier.residue_classes import (
    Integers,
    by_rule,
    halve,
    idle_between,
    in_order,
    striking_between,
)

Found = Callable[[Classes], None]

_MOST_PLAIN_K = 2**20
"""Up to here a short certificate is checked sooner than the kernels would be compiled."""

_FEW_STRIKES = 128
"""Primes that strike fewer places than this do so together, since a call would cost them more."""

_PRIMES_A_BLOCK, _BLOCK = 400, 2**19
"""So many of the first primes strike a block of the window at a time, which stays in a cache."""

_KEPT = 1000
_PRIMES_A_TICK = 1024
_STRUCK = np.array(False)  # NumPy would convert a plain False for each prime.


def widest(k: int) -> int:
    """The limit on a certificate's diameter. Even the first k primes past k are far narrower."""
    return 10**7 + 40 * k


def kept_elements(k: int) -> Integers:
    """The numbers of a thousand evenly spaced elements, from 0 to k - 1. A mirror has the same."""
    half = np.arange(_KEPT // 2) * (k - 1) // (_KEPT - 1)
    return np.concatenate([half, k - 1 - half[::-1]])


def check(
    stated: Certificate, tick: Progress, found: Found = lambda _: None
) -> tuple[int, Offsets | None, Certificate, Offsets]:
    """The first survivor, the offsets of the first k, and the certificate cut to fit them.

    Last come the offsets of the `kept_elements`, which there are even for a tuple too large to
    list. `found` hears the empty classes that a scan found, where a short certificate has none.
    """
    stated = _well_formed(stated)
    k, listed, places = stated.k, stated.classes, None
    if stated.up_to is not None and k > _MOST_PLAIN_K:
        kept, places = _check_in_bits(stated, tick, found)
    elif k <= MAX_LISTED:
        places = np.flatnonzero(sieved(stated, tick))[:k]
        _need(stated, len(places))
        kept = places[kept_elements(k)]
        if stated.up_to is not None:
            found(_find_classes(stated, places, tick))
    else:
        from boundsdb._verifier import segmented_sieve  # Numba is slow to import.

        segments = segmented_sieve.in_turn(stated, tick)
        count, kept = segmented_sieve.locate(kept_elements(k), segments)
        _need(stated, count)
    low, high = int(kept[0]), int(kept[-1])
    if k > MAX_LISTED:
        primes, residues = listed.T
        listed = listed[(residues != by_rule(stated.centres, primes)) | (primes > stated.reach)]
    first, (one, three) = 2 * low, stated.centres
    if first:
        listed = np.column_stack([listed[:, 0], (listed[:, 1] - first) % listed[:, 0]])
    centres = one + 2 * first, three + 2 * first
    cut = Certificate(k, 2 * high - first, centres, listed, stated.up_to)
    return first, None if places is None else 2 * (places - low), cut, 2 * (kept - low)


def _well_formed(stated: Certificate) -> Certificate:
    """The same sieve with its rows in order, and with no `up_to` unless that is from 2 to k - 1."""
    try:
        k, diameter, one, three = map(index, (stated.k, stated.diameter, *stated.centres))
        up_to = k if stated.up_to is None else index(stated.up_to)
    except (TypeError, ValueError):
        raise NotAdmissibleError(
            "a certificate has integers for k, diameter, 2 centres and any up_to"
        ) from None
    stated = Certificate(k, diameter, (one, three), stated.classes)
    _refuse_the_absurd(stated)
    if up_to < 0:
        raise NotAdmissibleError("a certificate's up_to cannot be negative")
    listed, up_to = in_order(stated.classes), max(up_to, 2)
    for p in listed[(listed[:, 0] == 2) | (listed[:, 0] > k), 0]:
        raise NotAdmissibleError(f"a class is listed for {p}, which is not an odd prime up to {k}")
    return replace(stated, classes=listed, up_to=up_to if up_to < k else None)


def _refuse_the_absurd(stated: Certificate) -> None:
    k, diameter = stated.k, stated.diameter
    if not 2 <= k <= MAX_K:
        raise NotAdmissibleError(f"a certificate's k is from 2 to {MAX_K}, and this one's is not")
    if not 0 <= diameter <= widest(k):
        raise NotAdmissibleError(
            f"a certificate's diameter is from 0 to {widest(k)} at k = {k}, and this one's is not"
        )
    if k > MAX_LISTED:
        # 2v + b over the whole window, so that a cut or mirrored copy is within the limit too.
        if max(abs(b + 2 * v) for b in stated.centres for v in (0, diameter)) > 2 * MAX_DIAMETER:
            raise NotAdmissibleError(f"at this k a centre is past the limit of {2 * MAX_DIAMETER}")
        # The large sieve allows about 2d / log d survivors. This spares a hopeless long sieve.
        if diameter < 2 * k or k > 2.1 * diameter / log(diameter):
            raise NotAdmissibleError(
                f"too few integers survive: no sieve leaves {k} within the diameter {diameter}"
            )


def sieved(sieve: Certificate, tick: Progress) -> NDArray[np.bool_]:
    """Whether each place of its window survives."""
    primes, residues = striking_between(3, sieve.k + 1, sieve)
    columns, alive = halve(residues, primes), np.ones(sieve.diameter // 2 + 1, dtype=bool)
    small = int(primes.searchsorted(len(alive) // _FEW_STRIKES))
    tiny = min(small, _PRIMES_A_BLOCK)
    for start in range(0, len(alive), _BLOCK):
        block, firsts = alive[start : start + _BLOCK], (columns[:tiny] - start) % primes[:tiny]
        for p, first in zip(primes[:tiny].tolist(), firsts.tolist(), strict=True):
            block[first::p] = _STRUCK
        tick(0, len(primes))
    for start in range(tiny, small, _PRIMES_A_TICK):
        some = slice(start, min(start + _PRIMES_A_TICK, small))
        for p, column in zip(primes[some].tolist(), columns[some].tolist(), strict=True):
            alive[column::p] = _STRUCK
        tick(start, len(primes))
    for start in range(small, len(primes), _PRIMES_A_TICK):
        some = slice(start, start + _PRIMES_A_TICK)
        alive[_places_in(primes[some], columns[some], len(alive))] = _STRUCK
        tick(start, len(primes))
    return alive


def _places_in(primes: Integers, columns: Integers, length: int) -> Integers:
    """Every place below `length` in each of these columns, one column after another."""
    counts = (length - 1 - columns) // primes + 1
    rows = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
    return np.asarray(columns.repeat(counts) + rows * primes.repeat(counts))


def _find_classes(short: Certificate, places: Integers, tick: Progress) -> Classes:
    """A row for each prime that struck nothing, unless the rule's own class is empty."""
    primes, residues = idle_between(3, short.k + 1, short)
    table, columns, rows = Narrow(places), halve(residues, primes).tolist(), []
    for done, p in enumerate(primes.tolist()):
        if table.holds(p, columns[done]):
            rows.append((p, 2 * table.empty_column(p) % p))
        tick(done, len(primes))
    return np.array(rows, np.int64).reshape(-1, 2)


def _check_in_bits(
    short: Certificate, tick: Progress, found: Found
) -> tuple[Integers, Integers | None]:
    """A large short certificate. Returns the kept elements' places, and all if they are few."""
    refuse_the_costly(short)
    from boundsdb._verifier import (  # Numba is slow to import.
        find_empty_classes,
        guess_empty_classes,
        segmented_sieve,
    )

    first, then = core_seconds(short)
    window = segmented_sieve.whole(
        short, guess_empty_classes.MARGIN, lambda n, of: tick(first * n / of, first + then)
    )
    count, kept = segmented_sieve.locate(kept_elements(short.k), [window])
    _need(short, count)
    high = int(kept[-1])
    segmented_sieve.cut(window, high + 1)
    find_empty_classes.find_classes(
        short, window, high + 1, found, lambda n, of: tick(first + then * n / of, first + then)
    )
    if short.k > MAX_LISTED:
        return kept, None
    return kept, np.flatnonzero(np.unpackbits(window, bitorder="little"))


def _need(stated: Certificate, count: int) -> None:
    if count < stated.k:
        raise NotAdmissibleError(
            f"too few integers survive the certificate's sieve: {count} from 0 to "
            f"{stated.diameter}, where k is {stated.k}"
        )
