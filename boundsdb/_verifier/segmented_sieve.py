"""Sieve a long window a segment at a time, with a bit for each place."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from math import log
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from boundsdb._core.cgroups import cores
from boundsdb._core.records import Certificate
from boundsdb._core.watcher import Progress
from boundsdb._verifier.residue_classes import Integers, halve, listed_between, striking_between
from boundsdb._verifier.threads import Job, on_all_cores

Bits = NDArray[np.uint8]

_SEGMENT_BYTES = 2**28
_BLOCK_BYTES = {2**12 + 1: 2**15, 2**17 + 1: 2**19, 2**21 + 1: 2**23}
"""The primes below each key strike a block of that size at a time, which stays in a cache."""
_GROUP_SPAN = 2**21
_COUNTED_BYTES = 2**17


class _Group(NamedTuple):
    primes: NDArray[np.uint32]
    columns: NDArray[np.uint32]
    block: int
    work: float  # In proportion to the number of places that it strikes.


def in_turn(sieve: Certificate, tick: Progress) -> Iterator[Bits]:
    """The segments of its window, for a caller that does not keep them."""
    groups, length = _groups(sieve, tick), sieve.diameter // 2 + 1
    for start in range(0, length, 8 * _SEGMENT_BYTES):
        size = min(length - start, 8 * _SEGMENT_BYTES)
        alive = np.full((size + 7) // 8, 255, dtype=np.uint8)
        cut(alive, size)
        for share in _sieve(alive, start, groups):
            tick(start + share * size, length)
        yield alive


def whole(sieve: Certificate, margin: int, tick: Progress) -> Bits:
    """All of its window, sieved on all cores, and then `margin` bytes of zeros."""
    groups, length = _groups(sieve, tick), sieve.diameter // 2 + 1
    size = (length + 7) // 8
    window = np.full(size + margin, 255, dtype=np.uint8)
    cut(window, length)
    count = cores() * -(-size // (cores() * _SEGMENT_BYTES))
    edges = sorted({size * i // count for i in range(count + 1)})
    jobs = [_sieve(window[low:high], 8 * low, groups) for low, high in pairwise(edges)]
    on_all_cores(jobs, [1] * len(jobs), tick)
    return window


def cut(alive: Bits, length: int) -> None:
    """Strike every place from `length` on."""
    alive[length // 8 : length // 8 + 1] &= (1 << length % 8) - 1
    alive[length // 8 + 1 :] = 0


def locate(numbers: Integers, segments: Iterable[Bits]) -> tuple[int, Integers]:
    """How many places survive, and the place of each survivor with one of these ascending numbers.

    They are numbered from 0. It counts no further than the last of them.
    """
    count, start = 0, 0
    places: list[int] = []
    for alive in segments:
        for at in range(0, len(alive), _COUNTED_BYTES):
            bits = alive[at : at + _COUNTED_BYTES]
            before, count = count, count + int(np.bitwise_count(bits).sum())
            if count > numbers[len(places)]:
                here = numbers[len(places) : numbers.searchsorted(count)] - before
                survivors = np.flatnonzero(np.unpackbits(bits, bitorder="little"))
                places += (start + 8 * at + survivors[here]).tolist()
            if len(places) == len(numbers):
                return int(numbers[-1]) + 1, np.array(places, np.int64)
        start += 8 * len(alive)
    return count, np.array(places, np.int64)


def _groups(sieve: Certificate, tick: Progress) -> list[_Group]:
    k, groups = sieve.k, []
    edges = {3, *_BLOCK_BYTES, *range(_GROUP_SPAN + 1, k, _GROUP_SPAN)}
    for low, high in pairwise([*sorted(edge for edge in edges if edge <= k), k + 1]):
        if low <= sieve.reach or len(listed_between(low, high, sieve.classes)):
            primes, residues = striking_between(low, high, sieve)
            columns = halve(residues, primes)
            block = _BLOCK_BYTES.get(high, 8 * high)  # No call of the kernel keeps Ctrl-C waiting.
            work = (1 / primes).sum() * log(high)  # A larger prime's strike misses the caches.
            if len(primes):
                groups.append(_Group(primes.astype("u4"), columns.astype("u4"), block, work))
            tick(0, 1)
    return groups


def _sieve(alive: Bits, start: int, groups: list[_Group]) -> Job:
    """Strike the segment that begins at the place `start`, and yield how much of that is done."""
    done, total = 0.0, sum(group.work for group in groups)
    for group in groups:
        for at in range(0, len(alive), group.block):
            _strike(alive[at : at + group.block], start + 8 * at, group.primes, group.columns)
            yield (done + group.work * at / len(alive)) / total
        done += group.work


@numba.njit(nogil=True, error_model="numpy")  # type: ignore[untyped-decorator]
def _strike(
    alive: Bits, start: int, primes: NDArray[np.uint32], columns: NDArray[np.uint32]
) -> None:
    size = len(alive)
    for i in range(len(primes)):
        p: Any = np.int64(primes[i])
        x = (np.int64(columns[i]) - start) % p
        if 4 * p < size:  # Every eighth strike is the same bit, p bytes on.
            for phase in range(x, x + 8 * p, p):
                keep, byte = ~(1 << (phase & 7)), phase >> 3
                while byte < size:
                    alive[np.uint64(byte)] &= keep
                    byte += p
        else:
            while x < 8 * size:
                alive[np.uint64(x >> 3)] &= ~(1 << (x & 7))
                x += p
