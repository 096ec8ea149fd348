"""Two centres: primes 3 mod 4 strike their multiples among n = 4x + 1, the rest among n - h.

docs/two-centres.md explains why that is good, and for which distances h. Here they are listed by
that rule and ranked by a deep sieve, together with the classes of 5 and 13, which are set free.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import isqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.catalogue import SMALL_K
from boundsdb.solver.families.interface import Request
from boundsdb.solver.kernels.jit import as_int, kernel
from boundsdb.solver.problem import StopFlag, never_stop
from boundsdb.solver.search.starts import Start
from boundsdb.solver.sieving.columns import Weights, clear, new_weights, weigh
from boundsdb.solver.sieving.planes import Plane, fill, new_plane, strike_column, words_of
from boundsdb.solver.sieving.primes import odd_primes
from boundsdb.solver.sieving.rule import own_column

_Integers = NDArray[np.int64]

_FREE = 5, 13
_CLASSES = 65
"""Survivors are counted modulo the product of the free primes."""

_COLUMNS, _ROWS = 7 * _CLASSES, 192
"""They are counted in rows that fit a block, and so few at a time that a byte holds the sum."""

_FINEST = 1000
"""The product of the primes that divide h is at least the largest n over this."""

_MULTIPLES = 12
"""Of each such product, so many multiples are tried for each kind of h."""

_SEGMENT, _SAMPLE, _LEAST_SEGMENTS = _CLASSES * 2**16, 2**28, 8
"""A window is counted in segments. Of a longer one than the sample, they are evenly spaced."""

_HEATS, _QUALIFY = 4, 5
"""Where there are many segments, this many decide first, and one h in so many goes on."""

_KEPT = 40


class _Kind(NamedTuple):
    name: str
    members: NDArray[np.bool_]  # (h, class of 5, class of 13)
    spacing: float  # Its n-th best start stands at about n times this in the shortlist.


def adopts(centres: tuple[int, int]) -> bool:
    return centres[0] != centres[1]


def starts(request: Request) -> list[Start]:
    ks = list(request.widths)
    k = ks[len(ks) // 2]
    width = request.widths[k]
    ruled = int(1.3 * isqrt(4 * width))
    hs = _distances(4 * width, k if request.bare else 0, k < SMALL_K)[request.part]
    hs, left = _rank(hs, width, ruled, max(k // 12, ruled), request.stop)
    found = []
    for kind, index in _shortlist(left, _kinds(k, hs, left, 2 * width, request.bare)):
        which, *classes = map(int, np.unravel_index(index, left.shape))
        k, promise = request.draw_k(), int(left.flat[index])
        centres, free = (1 - int(hs[which]), 1), dict(zip(_FREE, classes, strict=True))
        found.append(Start(k, 0, request.widths[k], centres, ruled, free, kind, promise))
    return found


def _kinds(k: int, hs: _Integers, left: _Integers, middle: int, bare: bool) -> Iterator[_Kind]:
    """Starts compare only within a kind: by which primes are free, and where the second centre is.

    A free prime, or a centre near 0, leaves more in the deep sieve and loses more after it.
    """
    own_5, own_13 = (np.arange(p) == (hs[:, None] - 1) % p * pow(4, -1, p) % p for p in _FREE)
    own_5, own_13, far = own_5[:, :, None], own_13[:, None, :], hs[:, None, None] > middle
    if bare:  # No prime is free, and |n - h| > k: so hardly anything is lost after the deep sieve.
        yield _Kind("rule", own_5 & own_13, 1)
        return
    good_13 = ~own_13 & (left >= np.sort(left, axis=2)[:, :, -2:-1])
    for name, members, spacing in (
        ("rule", own_5 & own_13, 1 + k // 3000),
        ("5", ~own_5 & own_13, 1),
        ("5 13", ~own_5 & good_13, 1 + 4 * (k < 500_000)),
    ):
        yield _Kind(f"{name} near", members & ~far, spacing)
        yield _Kind(f"{name} far", members & far, spacing * 1.5)


def _shortlist(left: _Integers, kinds: Iterable[_Kind]) -> list[tuple[str, int]]:
    """Merge the best of each kind. Return their kinds and their indices into `left`."""
    places = []
    for name, members, spacing in kinds:
        indices = np.flatnonzero(members)
        best = indices[np.argsort(-left.ravel()[indices], kind="stable")[:_KEPT]]
        places += [
            ((rank + 0.5) * spacing, name, index) for rank, index in enumerate(best.tolist())
        ]
    return [(name, index) for _, name, index in sorted(places)[:_KEPT]]


def _distances(largest: int, clearance: int, every: bool) -> _Integers:
    """The h worth ranking, when n runs up to `largest` and |n - h| is to stay above `clearance`.

    They are multiples of 4 near 0, and twice odd numbers near `largest`: so |n - h| is 1 mod 4.
    """
    hs: set[int] = set()
    far_from = largest + clearance if clearance else largest * 97 // 100
    for product in _products(largest / _FINEST, largest):
        reach = largest // product if every else _MULTIPLES
        near, far = -clearance // (4 * product), far_from // (2 * product) + 1 | 1
        inside = 0 if clearance else reach // 3
        hs.update(4 * product * j for j in range(near - reach, near + max(inside, 1)))
        hs.update(2 * product * j for j in range(far, far + 2 * reach, 2))
    return np.array(sorted(h for h in hs if h and -largest < 2 * h < 3 * largest) or [-4])


def _products(least: float, most: int) -> set[int]:
    """Of the first primes that are 3 mod 4, with at most one left out."""
    inert = [p for p in odd_primes(100).tolist() if p % 4 == 3]
    found = set()
    for skipped in inert[2:]:
        product = 1
        for p in inert:
            product *= 1 if p == skipped else p
            found.add(product)
    return {product for product in found if least <= product <= most}


def _rank(
    hs: _Integers, width: int, ruled: int, depth: int, stop: StopFlag
) -> tuple[_Integers, _Integers]:
    """Sieve by the rule as far as `depth`. Return the h that stay in, and what they leave."""
    length = min(max(_SEGMENT, depth // 4), width + 1)
    stop = stop if length > _SEGMENT // 4 else never_stop()  # A band's task must not depend on it.
    inert, split = odd_primes(ruled).astype(np.int64), odd_primes(depth, stop)
    inert = inert[inert % 4 == 3]
    split = split[(split % 4 == 1) & (split > max(_FREE))].astype(np.int64)
    first, second, both = (new_plane(n * length) for n in (1, 2, 1))
    weights = new_weights(_COLUMNS)

    def left_in(origins: Iterable[int], hs: _Integers) -> _Integers:
        counts = np.zeros((len(hs), _CLASSES), np.int64)
        for origin in origins:
            size = min(length, width + 1 - origin)
            _sieve(first, inert, 1, origin, size)
            for group, h, shifts in _sharing_a_sieve(hs, size):
                if not stop[0]:
                    _sieve(second, split, 1 - h, origin, size + int(shifts[-1]))
                    _count(first, second, both, weights, group, shifts, origin, size, counts)
        return _after_free_primes(counts)

    origins: Sequence[int] = range(0, width + 1, length)
    if width > _SAMPLE:
        origins = _spaced(width, length, max(_SAMPLE // length, _LEAST_SEGMENTS))
    if len(origins) >= 2 * _HEATS:
        order = np.argsort(
            -left_in(_spaced(width, length, _HEATS), hs).max(axis=(1, 2)), kind="stable"
        )
        sides = hs[order][hs[order] <= 2 * width], hs[order][hs[order] > 2 * width]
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
def _sieve(plane: Plane, primes: _Integers, centre: int, origin: int, length: int) -> None:
    fill(plane, length)
    for p in primes:
        strike_column(plane, p, own_column(centre, origin, p), length)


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
    for j in range(len(group)):
        moved, bit, by_class = second[shifts[j] >> 6 :], shifts[j] & 63, counts[group[j]]
        for word in range(words_of(length) - 1):
            low = as_int(np.uint64(moved[word]) >> np.uint64(bit))
            both[word] = first[word] & (low | moved[word + 1] << (63 - bit) << 1)
        for x in range(0, length, _ROWS * _COLUMNS):
            clear(weights, as_int(_COLUMNS))
            size = min(_ROWS * _COLUMNS, length - x)
            weigh(weights, both[x >> 6 :], as_int(1), as_int(_COLUMNS), as_int(_COLUMNS), size)
            turn = origin % _CLASSES
            for column in range(_COLUMNS):
                by_class[turn] += weights[column]
                turn = turn + 1 if turn + 1 < _CLASSES else 0


def _after_free_primes(counts: _Integers) -> _Integers:
    """(h, class of 5, class of 13): the survivors that are left."""
    residues = np.arange(_CLASSES)
    both = np.empty((len(counts), *_FREE), np.int64)
    both[:, residues % 5, residues % 13] = counts
    of_5, of_13 = both.sum(axis=2, keepdims=True), both.sum(axis=1, keepdims=True)
    left: _Integers = of_5.sum(axis=1, keepdims=True) - of_5 - of_13 + both
    return left
