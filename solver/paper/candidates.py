"""Section 2 and Algorithm 1: the candidate numbers V, the primes P, and the residues R."""

from math import ceil, log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.prime_table import primes_up_to
from boundsdb.solver.inputs_and_outputs import Offsets
from boundsdb.solver.kernels.jit import as_offset, inlined, kernel
from boundsdb.solver.local_search.seed_states import align


class Candidates(NamedTuple):
    """What no move changes. A number of V is named by its index v, and a prime by its row i."""

    V: NDArray[np.int64]
    P: NDArray[np.int64]
    R: NDArray[np.uint16]  # (V, P) The residues.
    by_class: NDArray[np.uint32]  # (P * V,) For each row in turn, all v in the order of class.
    class_start: NDArray[np.uint32]  # (P, largest p + 1) Where each class starts in `by_class`.


def upper_end(k: int) -> int:
    """The paper's U. The smallest k need a little more room than its formula gives."""
    return ceil(1.5 * (k * log(k) + k)) + (20 if k < 20 else 0)


def obtain_v_and_p(k: int, seed: Offsets | None) -> tuple[Candidates, NDArray[np.int64]]:
    """Algorithm 1. Also return the indices of the seed's numbers.

    Line 2 prints "1 mod p". We strike 1 mod 2 and 0 mod each odd p, like the sieve that it cites.
    A seed replaces these classes with those that it misses, and [0, U] moves if it must to hold it.
    """
    primes, U = primes_up_to(k), upper_end(k)
    h = np.empty(0, np.int64) if seed is None else 2 * align(primes_up_to(20)[1:], seed)
    h = h[h <= h[:1].sum() + U]
    least = 0 if not len(h) or (h[0] >= 0 and h[-1] <= U) else (h[0] + h[-1] - U + 1) // 2
    V = np.arange(least + least % 2, least + U + 1, 2)
    for p in primes[1:][primes[1:] < sqrt(k * log(k))]:
        V = V[V % p != np.bincount(h % p, minlength=p).argmin()]
    in_V = np.zeros(U + 1, np.bool_)
    in_V[V - V[0]] = True
    P = np.array([p for p in primes if _fills_every_class(in_V, p)], np.int64)
    C = Candidates(
        V,
        P,
        R=np.empty((len(V), len(P)), np.uint16),
        by_class=np.empty(len(P) * len(V), np.uint32),
        class_start=np.zeros((len(P), P.max(initial=0) + 1), np.uint32),
    )
    _sort_into_classes(C)
    return C, np.searchsorted(V, h)


@kernel
def _fills_every_class(in_V: NDArray[np.bool_], p: int) -> bool:
    for first in range(p):
        x = first
        while x < len(in_V) and not in_V[x]:
            x += p
        if x >= len(in_V):
            return False
    return True


@kernel
def _sort_into_classes(C: Candidates) -> None:
    """Fill in the residues, and sort each row by counting."""
    for v in range(len(C.V)):
        for i in range(len(C.P)):
            C.R[v, i] = C.V[v] % C.P[i]
    for i in range(len(C.P)):
        start = C.class_start[i]
        start[0] = i * len(C.V)
        for v in range(len(C.V)):
            start[C.R[v, i]] += 1
        for j in range(C.P[i]):
            start[j + 1] += start[j]
        for v in range(len(C.V) - 1, -1, -1):
            start[C.R[v, i]] -= 1
            C.by_class[start[C.R[v, i]]] = v


@inlined
def places_of_class(C: Candidates, i: int, j: int) -> range:
    """Where `by_class` has the v in class j of row i, which ascend."""
    start = C.class_start[as_offset(i)]
    return range(as_offset(start[as_offset(j)]), as_offset(start[as_offset(j + 1)]))
