"""Section 2 and Algorithms 1 to 4: the candidates, the primes, and the matrices M and F."""

from math import ceil, log, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.prime_table import primes_up_to
from boundsdb.solver.inputs_and_outputs import Offsets
from boundsdb.solver.kernels.jit import inlined, part
from boundsdb.solver.local_search.seed_states import align

LEFT, RIGHT, SIZE = 0, 1, 2


class Tuple(NamedTuple):
    """The tuple H within V. A number of V is named by its index v."""

    V: NDArray[np.int64]
    P: NDArray[np.int64]
    R: NDArray[np.uint16]  # (V, P) The residues.
    row: NDArray[np.uint32]  # Where each prime's row starts in M.
    M: NDArray[np.int32]  # How many of H are in each class.
    F: NDArray[np.int32]  # How many classes of each prime are empty.
    member: NDArray[np.bool_]
    ends: NDArray[np.int64]  # H's LEFT and RIGHT end, and its SIZE.


def upper_end(k: int) -> int:
    """The paper's U. The smallest k need a little more room than its formula gives."""
    return ceil(1.5 * (k * log(k) + k)) + (20 if k < 20 else 0)


def obtain_v_and_p(k: int, seed: Offsets | None) -> tuple[Tuple, NDArray[np.int64]]:
    """Algorithm 1. Return an empty H, and the indices of the seed's numbers.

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
    P = np.array([p for p in primes if np.bincount(V % p, minlength=p).all()], np.int64)
    R = np.empty((len(V), len(P)), np.uint16)
    for i, p in enumerate(P):
        R[:, i] = V % p
    row = np.concatenate([[0], np.cumsum(P)]).astype(np.uint32)
    M, F = np.zeros(row[-1], np.int32), P.astype(np.int32)
    H = Tuple(V, P, R, row, M, F, np.zeros(len(V), np.bool_), np.zeros(3, np.int64))
    return H, np.searchsorted(V, h)


@inlined
def diameter(H: Tuple) -> int:
    return int(H.V[H.ends[RIGHT]] - H.V[H.ends[LEFT]])


@part
def add(H: Tuple, v: int) -> None:
    """Algorithm 2."""
    residues = H.R[v]
    for i in range(len(H.P)):
        j = H.row[i] + residues[i]
        H.F[i] -= H.M[j] == 0
        H.M[j] += 1
    H.member[v] = True
    H.ends[LEFT] = min(H.ends[LEFT], v) if H.ends[SIZE] else v
    H.ends[RIGHT] = max(H.ends[RIGHT], v) if H.ends[SIZE] else v
    H.ends[SIZE] += 1


@part
def remove(H: Tuple, v: int) -> None:
    """Algorithm 3."""
    residues = H.R[v]
    for i in range(len(H.P)):
        j = H.row[i] + residues[i]
        H.M[j] -= 1
        H.F[i] += H.M[j] == 0
    H.member[v] = False
    H.ends[SIZE] -= 1
    while H.ends[SIZE] and not H.member[H.ends[LEFT]]:
        H.ends[LEFT] += 1
    while H.ends[SIZE] and not H.member[H.ends[RIGHT]]:
        H.ends[RIGHT] -= 1


@inlined
def vio_check(H: Tuple, v: int) -> tuple[int, int]:
    """Algorithm 4 and VioRow: how many rows v would fill, counted up to 2, and one of them."""
    residues = H.R[v]
    violations = violated = 0
    for i in range(len(H.P)):
        if H.F[i] == 1 and H.M[H.row[i] + residues[i]] == 0:
            violations, violated = violations + 1, i
            if violations == 2:
                break
    return violations, violated


@part
def become(H: Tuple, member: NDArray[np.bool_]) -> None:
    for v in range(len(H.V)):
        if member[v] and not H.member[v]:
            add(H, v)
    for v in range(len(H.V)):
        if H.member[v] and not member[v]:
            remove(H, v)
