"""Two centres: primes 3 mod 4 strike their multiples among n = 4x + 1, the rest among n - h.

docs/two-centres.md explains why that is good, and for which distances h. Here they are listed by
that rule and ranked by a deep sieve, together with the classes of 5 and 13, which are set free.
"""

from math import isqrt

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.catalogue import SMALL_K
from boundsdb.solver.families.interface import Request
from boundsdb.solver.kernels.jit import kernel
from boundsdb.solver.kernels.vector import lowest_bit
from boundsdb.solver.search.starts import Start
from boundsdb.solver.sieving.planes import Plane, fill, new_plane, strike_column
from boundsdb.solver.sieving.primes import odd_primes
from boundsdb.solver.sieving.rule import own_column

_FREE = 5, 13
_CLASSES = 65
"""Survivors are counted modulo the product of the free primes."""

_FINEST = 1000
"""The product of the primes that divide h is at least the largest n over this."""

_MULTIPLES = 12
"""Of each such product, so many multiples are tried for each kind of h."""

_SEGMENT, _SEGMENTS = 65 * 2**17, 32
"""Of a longer window, only so many evenly spaced segments are counted."""

_KEPT = 40


def adopts(centres: tuple[int, int]) -> bool:
    return centres[0] != centres[1]


def starts(request: Request) -> list[Start]:
    ks = list(request.widths)
    k = ks[len(ks) // 2]
    width = request.widths[k]
    ruled = int(1.3 * isqrt(4 * width))
    hs = distances(4 * width, k if request.bare else 0, k < SMALL_K)[request.part]
    left = _after_free_primes(_survivors(hs, width, ruled, max(k // 12, ruled), request))
    found = []
    for kind, index in _shortlist(left, hs, _spacing(k, request.bare)):
        which, *classes = map(int, np.unravel_index(index, left.shape))
        k, promise = ks[request.random.integers(len(ks))], int(left.flat[index])
        centres, free = (1 - int(hs[which]), 1), dict(zip(_FREE, classes, strict=True))
        found.append(Start(k, 0, request.widths[k], centres, ruled, free, kind, promise))
    return found


def _spacing(k: int, bare: bool) -> dict[tuple[bool, bool], int]:
    """By whether 5 and 13 are free: one in about so many places of the shortlist goes to each."""
    if bare:  # Nothing would clear up after a prime that left the rule.
        return {(False, False): 1}
    return {(False, False): 1 + k // 3000, (True, False): 1, (True, True): 1 + 4 * (k < 500_000)}


def _shortlist(
    left: NDArray[np.int64], hs: NDArray[np.int64], spacing: dict[tuple[bool, bool], int]
) -> list[tuple[str, int]]:
    """Indices into `left`, each with its kind: which primes it frees. Kinds are ranked apart.

    A free prime leaves more now and makes the larger primes dearer, so the counts do not compare.
    """
    own_5, own_13 = ((hs[:, None, None] - 1) % p * pow(4, -1, p) % p for p in _FREE)
    places = []
    for (frees_5, frees_13), step in spacing.items():
        fits = ((np.arange(5)[:, None] != own_5) == frees_5) & (
            (np.arange(13) != own_13) == frees_13
        )
        indices = np.flatnonzero(fits)
        best = indices[np.argsort(-left.ravel()[indices], kind="stable")[:_KEPT]]
        kind = f"{frees_5:d}{frees_13:d}"
        places += [((rank + 0.5) * step, kind, index) for rank, index in enumerate(best.tolist())]
    return [(kind, index) for _, kind, index in sorted(places)[:_KEPT]]


def distances(largest: int, clearance: int = 0, every: bool = False) -> NDArray[np.int64]:
    """The h worth ranking, when n runs up to `largest` and |n - h| is to stay above `clearance`."""
    hs: set[int] = set()
    for product in _products(largest / _FINEST, largest):
        reach = largest // product if every else _MULTIPLES
        near = -clearance // (4 * product)
        hs.update(
            4 * product * j for j in range(near - reach, near + (0 if clearance else reach // 3))
        )
        far = (largest + clearance if clearance else largest * 97 // 100) // (2 * product) + 1 | 1
        hs.update(2 * product * j for j in range(far, far + 2 * reach, 2))
    return np.array(sorted(h for h in hs if h and -largest // 2 < h < 3 * largest // 2) or [-4])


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


def _survivors(
    hs: NDArray[np.int64], width: int, ruled: int, depth: int, request: Request
) -> NDArray[np.int64]:
    """For each h, count by class modulo 65 what the rule leaves without the free primes."""
    inert, split = odd_primes(ruled).astype(np.int64), odd_primes(depth, request.stop)
    inert = inert[inert % 4 == 3]
    split = split[(split % 4 == 1) & (split > max(_FREE))].astype(np.int64)
    length = min(width + 1, _SEGMENT)
    origins = range(0, width + 1, max(_SEGMENT, -(-width // (65 * _SEGMENTS)) * 65))
    planes = new_plane(length), new_plane(length)
    counts = np.zeros((len(hs), _CLASSES + 64), np.int64)
    stop = request.stop if len(origins) > 1 else np.zeros_like(request.stop)
    for origin in origins:
        _count(planes, inert, split, hs, origin, min(length, width + 1 - origin), counts, stop)
    counts[:, :64] += counts[:, _CLASSES:]
    return counts[:, :_CLASSES]


@kernel
def _count(
    planes: tuple[Plane, Plane],
    inert: NDArray[np.int64],
    split: NDArray[np.int64],
    hs: NDArray[np.int64],
    origin: int,
    length: int,
    counts: NDArray[np.int64],
    stop: NDArray[np.uint8],
) -> None:
    """Add one segment to `counts`: (h, 65 + 64), whose last columns wrap round to the first."""
    first, second = planes
    fill(first, length)
    for p in inert:
        strike_column(first, p, own_column(1, origin, p), length)
    for j in range(len(hs)):
        if stop[0]:
            return
        for word in range(len(first)):
            second[word] = first[word]
        for p in split:
            strike_column(second, p, own_column(1 - hs[j], origin, p), length)
        by_class, turn = counts[j], 0
        for word in range((length + 63) >> 6):
            rest = second[word]
            while rest:
                by_class[np.uint64(turn + lowest_bit(rest))] += 1
                rest &= rest - 1
            turn = turn - 1 if turn else _CLASSES - 1


def _after_free_primes(counts: NDArray[np.int64]) -> NDArray[np.int64]:
    """(h, class of 5, class of 13): the survivors that are left."""
    residues = np.arange(_CLASSES)
    both = np.empty((len(counts), *_FREE), np.int64)
    both[:, residues % 5, residues % 13] = counts
    of_5, of_13 = both.sum(axis=2, keepdims=True), both.sum(axis=1, keepdims=True)
    left: NDArray[np.int64] = of_5.sum(axis=1, keepdims=True) - of_5 - of_13 + both
    return left
