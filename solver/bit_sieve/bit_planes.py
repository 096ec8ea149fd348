"""A plane has a bit for each x of a stretch of integers, set while x is not struck."""

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.jit import as_int, inlined, kernel
from boundsdb.solver.kernels.vector_operations import (
    BLOCK,
    bits_below,
    count_bits,
    lowest_bit,
    nth_bit,
)

Plane = NDArray[np.int64]

UNCHOSEN = 2**32 - 1
"""The class of a prime that has none yet."""

_PADDING = BLOCK // 64 + 2
"""Words of zeros follow the stretch, so that a block may be loaded from anywhere in it."""


def new_plane(length: int) -> Plane:
    return np.zeros(words_of(length), np.int64)


@inlined
def words_of(length: int) -> int:
    return (length >> 6) + _PADDING


@kernel
def fill(plane: Plane, length: int) -> None:
    for word in range(words_of(length)):
        plane[word] = -(word < length >> 6)
    plane[length >> 6] = bits_below(length)


@inlined
def mark(plane: Plane, x: NDArray[np.int64]) -> int:
    """Set only the bits of the ascending `x`, less the first. Return the length of the stretch."""
    length = as_int(x[-1] - x[0] + 1)
    for word in range(words_of(length)):
        plane[word] = 0
    for element in x:
        plane[(element - x[0]) >> 6] |= 1 << ((element - x[0]) & 63)
    return length


@kernel
def strike_classes(
    plane: Plane, primes: NDArray[np.int64], classes: NDArray[np.uint32], origin: int, length: int
) -> None:
    """Strike a class of each prime from `range(origin, origin + length)`."""
    for i in range(len(primes)):
        if classes[i] != UNCHOSEN:
            strike_column(plane, primes[i], (classes[i] - origin) % primes[i], length)


@inlined
def strike_column(plane: Plane, p: int, column: int, length: int) -> None:
    """Clear the bits `column`, `column + p`, ... A small prime clears a word's share at once."""
    if p < 64:
        comb, back = 0, 64 % p
        for tooth in range(0, 64, p):
            comb |= 1 << tooth
        for word in range((length + 63) >> 6):
            plane[word] &= ~(comb << column)
            column += p - back if column < back else -back
        return
    while column < length:
        plane[np.uint64(column >> 6)] &= ~(1 << (column & 63))
        column += p


@inlined
def bit_at(plane: Plane, x: int) -> int:
    return as_int(plane[np.uint64(x >> 6)] >> (x & 63)) & 1


@inlined
def next_set(plane: Plane, x: int, length: int) -> int:
    """The first bit from x on that is set, or `length`."""
    while x < length:
        rest = plane[np.uint64(x >> 6)] >> (x & 63)
        if rest:
            return min(x + lowest_bit(rest), length)
        x = (x | 63) + 1
    return length


@kernel
def count_set(plane: Plane, first: int, end: int) -> int:
    count = count_bits(plane[end >> 6] & bits_below(end))
    for word in range(np.uint64(first >> 6), np.uint64(end >> 6)):
        count += count_bits(plane[word])
    return count - count_bits(plane[first >> 6] & bits_below(first))


@kernel
def nth_set(plane: Plane, n: int, length: int) -> int:
    """The set bit that has n before it, or `length`."""
    for word in range((length + 63) >> 6):
        here = count_bits(plane[word])
        if n < here:
            return 64 * word + nth_bit(plane[word], n)
        n -= here
    return length


@kernel
def narrowest(plane: Plane, last: int, length: int) -> tuple[int, int]:
    """Slide the window from the first set bit to the one at `last` along the set bits.

    Return its start and width where it is narrowest.
    """
    first = next_set(plane, as_int(0), length)
    start, width = first, last - first
    while last < length:
        if last - first < width:
            start, width = first, last - first
        first, last = next_set(plane, first + 1, length), next_set(plane, last + 1, length)
    return start, width
