"""Section 3.2 and Algorithms 5 to 8: the moves from one admissible tuple to another."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.kernels.jit import as_int, part
from boundsdb.solver.kernels.rng import Random, below, unit
from boundsdb.solver.paper.occupancy import (
    LEFT,
    RIGHT,
    SIZE,
    Tuple,
    add,
    diameter,
    remove,
    vio_check,
)
from boundsdb.solver.paper.paper_parameters import Parameters


class Scratch(NamedTuple):
    Q_size: NDArray[np.int64]  # (P,)
    Q_of: NDArray[np.int64]  # (V,) The i of the Q_i that holds v, or -1.
    shifts: NDArray[np.int64]  # (N_L, 2) The number that each shift removed, and the one it added.
    moves: NDArray[np.int64]  # One counter: the calls of InsertMove.


def new_scratch(H: Tuple, parameters: Parameters) -> Scratch:
    shapes = len(H.P), len(H.V), (parameters.N_L, 2), 1
    return Scratch(*(np.zeros(shape, np.int64) for shape in shapes))


@part
def side_candidate(H: Tuple, side: int) -> int:
    """Algorithm 5: the number that SideAdd adds, or -1."""
    step = 1 if side == RIGHT else -1
    v: int = H.ends[side] + step
    while 0 <= v < len(H.V):
        if vio_check(H, v)[0] == 0:
            return v
        v += step
    return -1


@part
def repair(H: Tuple, k: int) -> None:
    """Add or remove numbers at the better side until there are k, or V is used up."""
    V, ends = H.V, H.ends
    while ends[SIZE] < k:
        left, right = side_candidate(H, as_int(LEFT)), side_candidate(H, as_int(RIGHT))
        if left < 0 and right < 0:
            return
        nearer = right >= 0 and V[right] - V[ends[RIGHT]] < V[ends[LEFT]] - V[left]
        add(H, right if left < 0 or nearer else left)
    while ends[SIZE] > k:
        left, right = ends[LEFT] + 1, ends[RIGHT] - 1
        while not H.member[left]:
            left += 1
        while not H.member[right]:
            right -= 1
        remove(H, ends[LEFT if V[left] - V[ends[LEFT]] > V[ends[RIGHT]] - V[right] else RIGHT])


@part
def shift_search(H: Tuple, scratch: Scratch, parameters: Parameters, random: Random) -> None:
    """Algorithm 6. We make all the shifts, and then take back those past the one that is kept."""
    side = below(random, 2)
    d_O, d_N, made, kept = diameter(H), 2**62, 0, 0
    while made < parameters.N_L:
        removed = H.ends[1 - side]
        remove(H, removed)
        added = side_candidate(H, side)
        if added < 0:
            add(H, removed)
            break
        add(H, added)
        scratch.shifts[made, 0], scratch.shifts[made, 1] = removed, added
        made += 1
        if diameter(H) < d_N:
            d_N, kept = diameter(H), made
    if d_N > d_O and 0.5 / (d_N - d_O) ** parameters.beta <= unit(random):
        kept = 0
    for shift in range(made - 1, kept - 1, -1):
        remove(H, scratch.shifts[shift, 1])
        add(H, scratch.shifts[shift, 0])


@part
def insert_move(H: Tuple, scratch: Scratch, level: int, random: Random) -> bool:
    """Algorithm 7. Return whether H has changed."""
    scratch.moves[0] += 1
    for i in range(len(H.P)):
        scratch.Q_size[i] = 0
    for v in range(H.ends[LEFT], H.ends[RIGHT] + 1):
        scratch.Q_of[v] = -1
        if not H.member[v]:
            violations, i = vio_check(H, v)
            if violations == 0:
                add(H, v)
                return True
            if violations == 1:
                scratch.Q_of[v] = i
                scratch.Q_size[i] += 1
    chosen, plateaus = -1, 0
    for i in range(len(H.P) if level > 0 else 0):
        if scratch.Q_size[i]:
            m_sb = _second_best(H, i)
            if scratch.Q_size[i] > m_sb:
                chosen = i
                break
            if level > 1 and scratch.Q_size[i] == m_sb:
                plateaus += 1
                if below(random, plateaus) == 0:
                    chosen = i
    if chosen >= 0:
        _exchange(H, scratch, chosen, random)
    return chosen >= 0


@part
def _second_best(H: Tuple, i: int) -> int:
    """The least count in row i but for its empty class."""
    least = np.uint32(2**31)
    for j in range(H.row[i], H.row[i + 1]):
        least = min(least, np.uint32(H.M[j] - 1))  # 0 wraps round.
    return int(least + 1)


@part
def _exchange(H: Tuple, scratch: Scratch, i: int, random: Random) -> None:
    """H + Q_i - W_(i, sb), with sb drawn from the classes that tie."""
    m_sb, sb, ties = _second_best(H, i), 0, 0
    for j in range(H.P[i]):
        if H.M[H.row[i] + j] == m_sb:
            ties += 1
            if below(random, ties) == 0:
                sb = j
    first, last = H.ends[LEFT], H.ends[RIGHT]
    for v in range(first, last + 1):
        if H.member[v] and H.R[v, i] == sb:
            remove(H, v)
    for v in range(first, last + 1):
        # The paper omits this check. Two numbers of Q_i can fill the last two classes of a row.
        if scratch.Q_of[v] == i and vio_check(H, v)[0] == 0:
            add(H, v)


@part
def local_search(
    H: Tuple,
    scratch: Scratch,
    k: int,
    N_S: int,
    N_I: int,
    level: int,
    random: Random,
    stop: StopFlag,
) -> None:
    """Algorithm 8."""
    for _ in range(min(N_S, H.ends[SIZE] - 1)):
        remove(H, H.ends[below(random, 2)])
    for _ in range(N_I):
        if stop[0] or not insert_move(H, scratch, level, random) or H.ends[SIZE] >= k:
            break
    repair(H, k)
