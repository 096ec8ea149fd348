"""Count what a deep sieve with two centres leaves, for each h and each class of the free primes."""

from collections.abc import Iterable, Iterator, Sequence
from math import prod

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import Plane, fill, new_plane, words_of
from boundsdb.solver.bit_sieve.count_columns import Weights, clear, new_weights, weigh
from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.strike_multiples import strike_multiples
from boundsdb.solver.inputs_and_outputs import StopFlag, never_stop
from boundsdb.solver.kernels.jit import as_int, kernel
from boundsdb.solver.kernels.vector_operations import BLOCK

_Integers = NDArray[np.int64]

_ROWS = 192
"""Survivors are counted in so few rows at a time that a byte holds the sum."""

_SEGMENT, _SAMPLE = 65 * 2**16, 2**28
"""A window is counted in segments. Of a longer one than the sample, they are evenly spaced."""

_FIRST_SEGMENTS, _QUALIFY = 4, 5
"""Where there are many segments, this many decide first, and one h in so many goes on."""


def rank(
    hs: _Integers, width: int, ruled: int, depth: int, free: Sequence[int], stop: StopFlag
) -> tuple[_Integers, _Integers]:
    """Sieve by the rule as far as `depth`, but for the `free` primes.

    Return the h that stay in, and what is left by h and by the class that each free prime strikes.
    """
    length = min(_SEGMENT, width + 1)
    stop = stop if length > _SEGMENT // 4 else never_stop()  # A band's task must not depend on it.
    inert, split = odd_primes(ruled), odd_primes(depth, stop)
    split = split[(split % 4 == 1) & (split > max(free))]
    first, second, both = (new_plane(n * length) for n in (1, 2, 1))
    weights = new_weights(max(prod(free), BLOCK))

    def left_in(origins: Iterable[int], hs: _Integers) -> _Integers:
        counts = np.zeros((len(hs), prod(free)), np.int64)
        for origin in origins:
            size = min(length, width + 1 - origin)
            fill(first, size)
            strike_multiples(first, inert, 3, 1, origin, size)
            for group, h, shifts in _sharing_a_sieve(hs, size):
                if not stop[0]:
                    fill(second, size + int(shifts[-1]))
                    strike_multiples(second, split, 1, 1 - h, origin, size + int(shifts[-1]))
                    _count(first, second, both, weights, group, shifts, origin, size, counts)
        return _after_free_primes(counts, free)

    origins: Sequence[int] = range(0, width + 1, length)
    if width > _SAMPLE:
        origins = _spaced(width, length, _SAMPLE // length)
    if len(origins) >= 2 * _FIRST_SEGMENTS:
        best = left_in(_spaced(width, length, _FIRST_SEGMENTS), hs).reshape(len(hs), -1).max(axis=1)
        hs = hs[np.argsort(-best, kind="stable")]
        sides = hs[hs <= 2 * width], hs[hs > 2 * width]
        hs = np.concatenate([side[: len(side) // _QUALIFY + 1] for side in sides])
    return hs, left_in(origins, hs)


def _spaced(width: int, length: int, count: int) -> list[int]:
    """The origins of segments at the middles of equal parts of the window."""
    return [(2 * part + 1) * width // (2 * count) - length // 2 for part in range(count)]


def _sharing_a_sieve(hs: _Integers, length: int) -> Iterator[tuple[_Integers, int, _Integers]]:
    """Distances that differ by 4j have one sieve, shifted by j. Yield groups, a distance, and j."""
    for residue in (0, 2):
        rest = np.argsort(-hs)
        rest = rest[hs[rest] % 4 == residue]
        while len(rest):
            shifts = (hs[rest[0]] - hs[rest]) // 4
            yield rest[shifts <= length], int(hs[rest[0]]), shifts[shifts <= length]
            rest = rest[shifts > length]


@kernel
def _count(
    first: Plane,
    second: Plane,
    both: Plane,
    weights: Weights,
    group: _Integers,
    shifts: _Integers,
    origin: int,
    length: int,
    counts: _Integers,
) -> None:
    """Add to the group's rows of `counts` what survives the first sieve and the shifted second."""
    classes = counts.shape[1]
    columns = classes * max(BLOCK // classes, 1)  # A row fills a block, if it can.
    for j in range(len(group)):
        moved, bit, by_class = second[shifts[j] >> 6 :], shifts[j] & 63, counts[group[j]]
        for word in range(words_of(length) - 1):
            low = as_int(np.uint64(moved[word]) >> np.uint64(bit))
            both[word] = first[word] & (low | moved[word + 1] << (63 - bit) << 1)
        for x in range(0, length, _ROWS * columns):
            clear(weights, columns)
            size = min(_ROWS * columns, length - x)
            weigh(weights, both[x >> 6 :], as_int(1), columns, columns, size)
            turn = origin % classes
            for column in range(columns):
                by_class[turn] += weights[column]
                turn = turn + 1 if turn + 1 < classes else 0


def _after_free_primes(counts: _Integers, free: Sequence[int]) -> _Integers:
    residues = np.arange(prod(free))
    cells = np.ravel_multi_index([residues % p for p in free], free)
    left = counts[:, np.argsort(cells)].reshape(-1, *free)
    for axis in range(1, left.ndim):
        left = left.sum(axis=axis, keepdims=True) - left
    return left
