"""Algorithms 2 to 4: the tuple H with its matrices M and F, and the answers of VioCheck.

VioCheck counts the rows whose only empty class holds v. That changes only when a row's count of
empty classes passes through 1, and then only for the numbers of one class. So we keep its answer
for every v, and with it the sizes of the sets Q_i that InsertMove would collect.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.jit import as_int, as_offset, inlined, part
from boundsdb.solver.kernels.vector_operations import LANES
from boundsdb.solver.paper.candidates import Candidates, places_of_class

LEFT, RIGHT, SIZE, FREE = 0, 1, 2, 3

MOST = 255
"""The most that a byte counts. No class of a prime in P has so many numbers of V, as far as
k = 50000: they are an admissible set once divided by that prime, and of a diameter below 1210."""


class Tuple(NamedTuple):
    """An admissible H within V. The paper's V_in is the other numbers between its ends."""

    member: NDArray[np.bool_]  # (V,)
    ends: NDArray[np.int64]  # Its LEFT and RIGHT end, its SIZE, and how many of V_in are FREE.
    M: NDArray[np.uint8]  # (P, largest p) How many of H are in each class.
    F: NDArray[np.int32]  # (P,) How many classes of each prime are empty.
    empty_sum: NDArray[np.int32]  # (P,) The sum of those classes: the class itself if F is 1.
    violations: NDArray[np.int32]  # (V,) VioCheck. A number with none is free to be added.
    row_sum: NDArray[np.int32]  # (V,) The sum of the rows that v violates: VioRow if there is one.
    Q_size: NDArray[np.uint8]  # (P,) How many of V_in violate row i alone.
    floor: NDArray[np.uint8]  # (P,) No occupied class of row i has fewer numbers,
    floor_class: NDArray[np.uint16]  # (P,) and this class had so many when that was set.


def empty_tuples(C: Candidates, count: int) -> Tuple:
    """So many empty tuples, along a first axis of each array. Bytes are padded to whole vectors."""
    V, rows = len(C.V), padded(len(C.P) + 1)
    return Tuple(
        member=np.zeros((count, V), np.bool_),
        ends=np.zeros((count, 4), np.int64),
        M=np.zeros((count, len(C.P), padded(C.P.max(initial=0))), np.uint8),
        F=np.tile(C.P.astype(np.int32), (count, 1)),
        empty_sum=np.tile((C.P * (C.P - 1) // 2).astype(np.int32), (count, 1)),
        violations=np.zeros((count, V), np.int32),
        row_sum=np.zeros((count, V), np.int32),
        Q_size=np.zeros((count, rows), np.uint8),
        floor=np.full((count, rows), MOST, np.uint8),
        floor_class=np.zeros((count, rows), np.uint16),
    )


def padded(length: int) -> int:
    return -(-length // LANES) * LANES


@inlined
def one_of(tuples: Tuple, n: int) -> Tuple:
    member, ends, M, F, empty_sum, violations, row_sum, Q_size, floor, floor_class = tuples
    return Tuple(
        member[n],
        ends[n],
        M[n],
        F[n],
        empty_sum[n],
        violations[n],
        row_sum[n],
        Q_size[n],
        floor[n],
        floor_class[n],
    )


@inlined
def diameter(C: Candidates, H: Tuple) -> int:
    return int(C.V[H.ends[RIGHT]] - C.V[H.ends[LEFT]])


@inlined
def vio_check(H: Tuple, v: int) -> int:
    """Algorithm 4: how many rows v would fill."""
    return int(H.violations[as_offset(v)])


@part
def add(C: Candidates, H: Tuple, v: int) -> None:
    """Algorithm 2, for a v that fills no row."""
    _take_in(H, v)
    residues = C.R[v]
    for row in range(len(C.P)):
        i = as_offset(row)
        j = residues[i]
        m = H.M[i, j]
        H.M[i, j] = m + 1
        if m == 0:
            H.F[i] -= 1
            H.empty_sum[i] -= j
            H.floor[i], H.floor_class[i] = 1, j
            if H.F[i] == 1:
                _count_violations(C, H, row, as_int(1))


@part
def remove(C: Candidates, H: Tuple, v: int) -> None:
    """Algorithm 3."""
    _leave_out(H, v)
    residues = C.R[v]
    for row in range(len(C.P)):
        i = as_offset(row)
        j = residues[i]
        m = H.M[i, j]
        H.M[i, j] = m - 1
        if m <= H.floor[i]:
            if m > 1:
                H.floor[i], H.floor_class[i] = m - 1, j
                continue
            if H.F[i] == 1:
                _count_violations(C, H, row, as_int(-1))
            H.F[i] += 1
            H.empty_sum[i] += j


@inlined
def _count_violations(C: Candidates, H: Tuple, i: int, change: int) -> None:
    """The numbers in the only empty class of row i begin (1) or cease (-1) to violate it."""
    for place in places_of_class(C, i, H.empty_sum[i]):
        v = C.by_class[place]
        inside = as_int((H.ends[LEFT] < v) & (v < H.ends[RIGHT]))
        _count_inside(H, v, -inside)
        H.violations[v] += change
        H.row_sum[v] += change * i
        _count_inside(H, v, inside)


@inlined
def _count_inside(H: Tuple, v: int, change: int) -> None:
    """Count v into V_in (1) or out of it (-1). There is no branch, since none could be foreseen."""
    violations = vio_check(H, v)
    H.ends[FREE] += change * (violations == 0)
    H.Q_size[as_offset(H.row_sum[as_offset(v)] * (violations == 1))] += change * (violations == 1)


@inlined
def _take_in(H: Tuple, v: int) -> None:
    ends = H.ends
    if not ends[SIZE]:
        ends[LEFT] = ends[RIGHT] = v
    elif ends[LEFT] < v < ends[RIGHT]:
        ends[FREE] -= 1
    else:
        for passed in range(min(v, ends[RIGHT]) + 1, max(v, ends[LEFT])):
            _count_inside(H, passed, as_int(1))
        ends[LEFT], ends[RIGHT] = min(ends[LEFT], v), max(ends[RIGHT], v)
    H.member[v] = True
    ends[SIZE] += 1


@inlined
def _leave_out(H: Tuple, v: int) -> None:
    ends = H.ends
    H.member[v] = False
    ends[SIZE] -= 1
    if ends[LEFT] < v < ends[RIGHT]:
        ends[FREE] += 1
    elif ends[SIZE]:
        side, step = (LEFT, 1) if v == ends[LEFT] else (RIGHT, -1)
        v += step
        while not H.member[v]:
            _count_inside(H, v, as_int(-1))
            v += step
        ends[side] = v


@part
def become(C: Candidates, H: Tuple, member: NDArray[np.bool_]) -> None:
    """Removing comes first, so that H is admissible all the way."""
    for v in range(len(member)):
        if H.member[v] > member[v]:
            remove(C, H, v)
    for v in range(len(member)):
        if H.member[v] < member[v]:
            add(C, H, v)
