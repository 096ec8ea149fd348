"""The means for a large k, and about what they cost on the benchmarks' machine."""

from math import log
from typing import NamedTuple

from boundsdb._ground.errors import UsageError
from boundsdb._ground.limits import MAX_LISTED
from boundsdb.solver.catalogue import BARE, BARE_SEGMENT, PROBE, WALK
from boundsdb.solver.sieving.sizes import likely_width

_LARGEST_K = {WALK: 10**7, PROBE: 3 * 10**8}
"""Past the second, a certificate would list too many classes to be passed around."""

_PROCESS_BYTES = 250 * 2**20


class Rung(NamedTuple):
    means: str
    effort: int  # A descent's walks, the classes that a prime probes, or the spare survivors.


_RUNGS = {
    WALK: [Rung(PROBE, 2**20), *(Rung(WALK, n) for n in (4, 16, 64))],
    PROBE: [Rung(PROBE, 2**n) for n in (16, 18, 20, 22)],
    BARE: [Rung(BARE, 64)],
}


def rungs(k: int, memory: int | None) -> list[Rung]:
    """The best means that serve k within so many bytes, from the cheapest use of them up."""
    for means in (WALK, PROBE, BARE):
        if k <= _LARGEST_K.get(means, k) and tasks_at_once(k, means, memory):
            return _RUNGS[means]
    needed = _shared_bytes(k) + _task_bytes(k, BARE)
    raise UsageError(
        f"k = {k} needs about {needed / 2**30:.1f} GB of memory, "
        f"and {(memory or 0) / 2**30:.1f} GB is free"
    )


def tasks_at_once(k: int, means: str, memory: int | None) -> int:
    return 2**30 if memory is None else max(memory - _shared_bytes(k), 0) // _task_bytes(k, means)


def first_width(k: int, bare: bool) -> int:
    """A little too wide: a window with spare survivors is trimmed at little loss."""
    return int(k * (log(k) + 1.05)) // 2 if bare else likely_width(k) * 1004 // 1000


def _primes(k: int) -> int:
    return int(k / (log(k) - 1.1))


def _task_bytes(k: int, means: str) -> int:
    width = likely_width(k)
    if means == BARE:
        return min(width // 4, BARE_SEGMENT) // 8 + 2**23
    return width // 4 + 50 * _primes(k) + (70 * k + 2**25 if means == WALK else 0)


def _shared_bytes(k: int) -> int:
    """The process, the solver's primes, and the verifier."""
    verifier = 50 * k if k <= MAX_LISTED else 8 * _primes(k) + min(likely_width(k) // 8, 2**28)
    return _PROCESS_BYTES + 4 * _primes(k) + verifier


def task_seconds(k: int, rung: Rung) -> float:
    if rung.means == WALK:
        return k * (1e-12 * k + 1.5e-7 * rung.effort)
    return likely_width(k) * (6e-9 + 2e-13 * min(rung.effort, k // 9))


def verifying_seconds(k: int) -> float:
    return likely_width(k) * (3e-8 if k <= MAX_LISTED else 8e-9)


def first_result_seconds(k: int, memory: int | None) -> float:
    """To rank the starts, sieve one of them, and verify it."""
    ranking = min(likely_width(k), 3e8) * 4e-8 + _primes(k) * 1e-6
    return ranking + task_seconds(k, rungs(k, memory)[0]) + verifying_seconds(k)
