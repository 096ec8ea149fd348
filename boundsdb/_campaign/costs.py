"""The means for a large k, and about what they cost on the benchmarks' machine."""

from bisect import bisect_left
from functools import lru_cache
from math import log
from typing import NamedTuple

import numpy as np

from boundsdb._ground.cgroups import cores
from boundsdb._ground.errors import UsageError
from boundsdb._ground.limits import MAX_LISTED
from boundsdb._ground.records import Certificate
from boundsdb._verifier.costs import bytes_to_check, columns_to_try, stretches
from boundsdb.solver.catalogue import BARE, PROBE, RULE, THIN, WALK
from boundsdb.solver.sieving.sizes import likely_width

_LARGEST_K = {WALK: 10**7, THIN: 3 * 10**8}
"""Past the second, a certificate would list too many classes to be passed around."""

_PROCESS_BYTES = 250 * 2**20

_EMPTY_CLASSES = {THIN: 25, RULE: 13.5}
"""So many empty classes are expected of the least prime that strikes nothing. With the second,
about one sieve in thirty has a prime with none, and is made again: see `Ladder.retreat`."""

_DEEPEST = {THIN: 11, RULE: 20}
_SHALLOWEST = 8
"""Of k / up_to. Thinning gains nothing by going deeper, but a shorter list."""

_VERIFYING_SHARE = 1 / 3


class Rung(NamedTuple):
    means: str
    effort: int


_RUNGS = {
    WALK: [Rung(PROBE, 2**20), *(Rung(WALK, n) for n in (4, 16, 64))],
    THIN: [Rung(THIN, 2**n) for n in (16, 19, 22, 25)],
    RULE: [Rung(RULE, 64)],
    BARE: [Rung(BARE, 64)],
}


class Means(NamedTuple):
    name: str
    at_once: int  # So many tasks fit in memory.
    up_to: int | None  # That of the certificates, if they are short.

    @property
    def rungs(self) -> list[Rung]:
        """From the cheapest use of them up."""
        return _RUNGS[self.name]


def means_for(k: int, memory: int | None, seconds: float | None) -> Means:
    """The best that serve k within so many bytes, and whose result is verified in time."""
    for name in _RUNGS:
        at_once = 2**30 if memory is None else (memory - _shared_bytes(k, name)) // _bytes(k, name)
        if k <= _LARGEST_K.get(name, k) and at_once > 0:
            return Means(name, at_once, _up_to(k, name, seconds) if name in _DEEPEST else None)
    raise UsageError(
        f"k = {k} needs about {(_shared_bytes(k, BARE) + _bytes(k, BARE)) / 2**30:.1f} GB of "
        f"memory, and {(memory or 0) / 2**30:.1f} GB is free"
    )


def _up_to(k: int, means: str, seconds: float | None) -> int:
    """The least at which each larger prime should have an empty class, to be found in time."""

    def will_do(up_to: int) -> bool:
        return up_to >= _EMPTY_CLASSES[means] * columns_to_try(k, up_to) and (
            seconds is None
            or up_to >= k // _SHALLOWEST
            or verifying_seconds(k, up_to) <= _VERIFYING_SHARE * seconds
        )

    choices = range(k // _DEEPEST[means], k, k // 20_000 + 1)
    return choices[bisect_left(choices, True, key=will_do)]


def ranking_depth(k: int, means: Means) -> int | None:
    """Where the rule would have to stop, to do about as well as a short certificate's means."""
    return means.up_to and (means.up_to * 3 // 4 if means.name == THIN else means.up_to)


def first_width(k: int, means: str) -> int:
    """The ranking needs the right one. For walks it is a little too wide, and is trimmed later."""
    if means == BARE:
        return int(k * (log(k) + 1.05)) // 2
    return likely_width(k) * (1004 if means == WALK else 994) // 1000


def _primes(limit: int) -> int:
    return int(limit / (log(limit) - 1.1))


def _bytes(k: int, means: str) -> int:
    """Of one task."""
    if means == WALK:
        return likely_width(k) // 4 + 50 * _primes(k) + 70 * k + 2**25
    window = likely_width(k) // 8 if means == THIN else 0
    return window + 16 * _primes(k // _SHALLOWEST) + 2**24


def _shared_bytes(k: int, means: str) -> int:
    """The process, the solver's primes, and the verifier."""
    primes = _primes(k // _SHALLOWEST if means in _DEEPEST else k)
    if k <= MAX_LISTED:
        verifier = 50 * k
    elif means == BARE:
        verifier = 8 * primes + min(likely_width(k) // 8, 2**28)
    else:
        verifier = int(bytes_to_check(2 * likely_width(k), primes)) + _PROCESS_BYTES
    return _PROCESS_BYTES + 4 * primes + verifier


def task_seconds(k: int, rung: Rung) -> float:
    if rung.means == WALK:
        return k * (1e-12 * k + 1.5e-7 * rung.effort)
    probing = min(rung.effort, k // 9) * (2e-13 if rung.means == PROBE else 7e-14)
    return likely_width(k) * ((2e-9 if rung.means in (RULE, BARE) else 5e-9) + probing)


@lru_cache(1024)
def verifying_seconds(k: int, up_to: int | None) -> float:
    if up_to is None or k <= MAX_LISTED:
        return likely_width(k) * (3e-8 if k <= MAX_LISTED else 8e-9)
    short = Certificate(k, 2 * likely_width(k), (0, 0), np.empty((0, 2), np.int64), up_to)
    words = sum(stretch.words for stretch in stretches(short))
    return 4 + (likely_width(k) * 8e-9 + words * 2.5e-11) / cores()


def first_result_seconds(k: int, memory: int | None, seconds: float | None) -> float:
    """To rank the starts, sieve one of them, and verify it, in a run that has `seconds`."""
    means = means_for(k, memory, seconds)
    ranking = min(likely_width(k), 3e8) * 4e-8 + _primes(means.up_to or k) * 1e-7
    return ranking + task_seconds(k, means.rungs[0]) + verifying_seconds(k, means.up_to)
