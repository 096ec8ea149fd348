"""Sieve a window that is too long to hold: a segment at a time, with a bit for each place."""

from collections.abc import Iterator
from itertools import pairwise
from math import log
from typing import Any, NamedTuple

import numba
import numpy as np
from numpy.typing import NDArray

from boundsdb._ground.records import Classes
from boundsdb._ground.watcher import Progress
from boundsdb._verifier.classes import classes_between, halve

Bits = NDArray[np.uint8]

_SEGMENT_BYTES = 2**28
_BLOCK_BYTES = {2**12 + 1: 2**15, 2**17 + 1: 2**19, 2**21 + 1: 2**23}
"""The primes below each key strike a block of that size at a time, which stays in a cache."""
_GROUP_SPAN = 2**21
_COUNTED_BYTES = 2**20


class _Group(NamedTuple):
    primes: NDArray[np.uint32]
    columns: NDArray[np.uint32]
    block: int
    work: float  # In proportion to the number of places that it strikes.


def count_survivors(
    k: int, length: int, centres: tuple[int, int], listed: Classes, tick: Progress
) -> tuple[int, int, int]:
    """How many places below `length` survive, up to k; and the first and last of those."""
    groups = []
    for group in _groups(k, centres, listed):
        groups.append(group)
        tick(0, length)
    count, first, last = 0, 0, 0
    for start in range(0, length, 8 * _SEGMENT_BYTES):
        size = min(length - start, 8 * _SEGMENT_BYTES)
        alive = np.full((size + 7) // 8, 255, dtype=np.uint8)
        alive[-1] >>= -size % 8
        for share in _sieve(alive, start, groups):
            tick(start + share * size, length)
        for at in range(0, len(alive), _COUNTED_BYTES):
            bits = alive[at : at + _COUNTED_BYTES]
            here = int(np.bitwise_count(bits).sum())
            if here and (not count or count + here >= k):
                places = start + 8 * at + np.flatnonzero(np.unpackbits(bits, bitorder="little"))
                first, last = first if count else int(places[0]), int(places[: k - count][-1])
            count += here
            if count >= k:
                return k, first, last
    return count, first, last


def _groups(k: int, centres: tuple[int, int], listed: Classes) -> Iterator[_Group]:
    edges = {3, *_BLOCK_BYTES, *range(_GROUP_SPAN + 1, k, _GROUP_SPAN)}
    for low, high in pairwise([*sorted(edge for edge in edges if edge <= k), k + 1]):
        primes, residues = classes_between(low, high, centres, listed)
        columns = halve(residues, primes)
        block = _BLOCK_BYTES.get(high, 8 * high)  # No call of the kernel keeps Ctrl-C waiting.
        work = log(log(high) / log(low)) * log(high)  # A larger prime's strike misses the caches.
        yield _Group(primes.astype(np.uint32), columns.astype(np.uint32), block, work)


def _sieve(alive: Bits, start: int, groups: list[_Group]) -> Iterator[float]:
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
