"""Decide whether a set of integers is an admissible tuple. Shares no code with the solver."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import isqrt
from operator import index

import numpy as np
from numpy.typing import NDArray

from boundsdb._ground.errors import NotAdmissibleError
from boundsdb._ground.limits import MAX_DIAMETER, MAX_K


@dataclass(frozen=True, eq=False)
class Verified:
    """An admissible tuple: its least element `first`, plus each of `offsets`, ascending from 0."""

    first: int
    offsets: NDArray[np.int64]

    @property
    def k(self) -> int:
        return len(self.offsets)

    @property
    def diameter(self) -> int:
        return int(self.offsets[-1])


def verify(elements: Iterable[int], k: int | None = None, diameter: int | None = None) -> Verified:
    """Check a tuple, and its `k` and `diameter` if given, or raise `NotAdmissibleError`."""
    values = _integers(elements)
    if not 2 <= len(values) <= MAX_K:
        raise NotAdmissibleError(f"a tuple has 2 to {MAX_K} elements, and this has {len(values)}")
    first, width = values[0], values[-1] - values[0]
    if width > MAX_DIAMETER:
        raise NotAdmissibleError(f"the diameter is past the limit of {MAX_DIAMETER}")
    offsets = np.array([value - first for value in values], dtype=np.int64)
    repeated = np.flatnonzero(np.diff(offsets) == 0)
    if len(repeated):
        raise NotAdmissibleError(f"the element {values[repeated[0]]} is repeated")
    if k is not None and k != len(values):
        raise NotAdmissibleError(f"k is stated as {k}, but there are {len(values)} elements")
    if diameter is not None and diameter != width:
        raise NotAdmissibleError(f"the diameter is stated as {diameter}, but it is {width}")
    for p, occupied in _occupied_classes(offsets):
        if np.count_nonzero(occupied) == p:
            raise NotAdmissibleError(f"not admissible: every class modulo {p} is filled", p)
    offsets.flags.writeable = False
    return Verified(first, offsets)


def _integers(elements: Iterable[int]) -> list[int]:
    """The elements in order, as Python integers, which cannot overflow."""
    try:
        return sorted(
            map(index, elements.tolist() if isinstance(elements, np.ndarray) else elements)
        )
    except TypeError as error:
        raise NotAdmissibleError(f"a tuple is a list of integers: {error}") from None


def _occupied_classes(offsets: NDArray[np.int64]) -> Iterator[tuple[int, NDArray[np.generic]]]:
    """For each prime p <= k, an array of p entries, non-zero for each class that is occupied.

    Larger primes need no check: k integers cannot fill more than k classes.
    """
    k = len(offsets)
    yield 2, np.bincount(offsets % 2)
    # The offsets are even, or the caller has stopped. Halving permutes the classes of an odd prime.
    halves = offsets // 2
    length = int(halves[-1]) + 1
    if length > 50 * k:
        for p in _odd_primes(k):
            yield p, np.bincount(halves % p, minlength=p)
        return
    # A narrow tuple needs no division. Written out in rows of p, its classes are the columns.
    member = np.zeros(length + k, dtype=np.uint8)
    member[halves] = 1
    for p in _odd_primes(k):
        rows = (length + p - 1) // p
        yield p, np.bitwise_or.reduce(member[: rows * p].reshape(rows, p))


def _odd_primes(limit: int) -> list[int]:
    prime = np.ones(limit + 1, dtype=bool)
    for n in range(2, isqrt(limit) + 1):
        prime[n * n :: n] = False
    return [int(p) for p in np.flatnonzero(prime) if p > 2]
