"""Two centres: primes 3 mod 4 strike their multiples among n = 4x + 1, the rest among n - h.

docs/mathematics/two-centres.md explains why that is good, and for which distances h. Here those
are ranked by a deep sieve, together with the classes of 5, 13 and 17, which may be set free.
"""

from collections.abc import Iterable, Iterator
from math import isqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.families import centre_distances
from boundsdb.solver.families.family_interface import Request
from boundsdb.solver.families.rank_distances import rank
from boundsdb.solver.local_search.starts import Start
from boundsdb.solver.method_catalogue import SMALL_K

_Integers = NDArray[np.int64]

_FREE = 5, 13, 17
"""The third pays only at the largest k, so it is ranked only for a short certificate."""

_KEPT, _KEPT_FOR_EACH_H = 40, 3


class _Kind(NamedTuple):
    name: str
    members: NDArray[np.bool_]  # By h, and by the class of each free prime.
    spacing: float  # Its n-th best start stands at about n times this in the shortlist.


def adopts(centres: tuple[int, int]) -> bool:
    return centres[0] != centres[1]


def starts(request: Request) -> list[Start]:
    ks = list(request.widths)
    k = ks[len(ks) // 2]
    width = request.widths[k]
    ruled = int(1.3 * isqrt(4 * width))
    free = _FREE[: 3 if request.depth else 2]
    if request.depth:
        hs = centre_distances.richest(4 * width)
    else:
        hs = centre_distances.by_products(4 * width, k * request.bare, k < SMALL_K)
    depth = max(request.depth or k // 12, ruled)
    hs, left = rank(hs[request.part], width, ruled, depth, free, request.stop)
    kinds = [_best_classes(left)] if request.depth else _kinds(k, hs, left, 2 * width, request.bare)
    found = []
    for kind, index in _shortlist(left, kinds):
        which, *classes = map(int, np.unravel_index(index, left.shape))
        k, promise = request.draw_k(), int(left.flat[index])
        centres, chosen = (1 - int(hs[which]), 1), dict(zip(free, classes, strict=True))
        found.append(Start(k, 0, request.widths[k], centres, ruled, chosen, kind, promise))
    return found


def _best_classes(left: _Integers) -> _Kind:
    """Where the deep sieve is nearly the whole sieve, all starts compare."""
    by_h = left.reshape(len(left), -1)
    least = np.sort(by_h, axis=1)[:, -_KEPT_FOR_EACH_H, None]
    return _Kind("free", (by_h >= least).reshape(left.shape), 1)


def _kinds(k: int, hs: _Integers, left: _Integers, middle: int, bare: bool) -> Iterator[_Kind]:
    """Starts compare only within a kind: by which primes are free, and where the second centre is.

    A free prime, or a centre near 0, leaves more in the deep sieve and loses more after it.
    """
    own_5, own_13 = (np.arange(p) == (hs[:, None] - 1) % p * pow(4, -1, p) % p for p in (5, 13))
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
        places += [((n + 0.5) * spacing, name, index) for n, index in enumerate(best.tolist())]
    return [(name, index) for _, name, index in sorted(places)[:_KEPT]]
