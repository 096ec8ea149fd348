"""Section 3.2 and Algorithms 5 to 8: the moves from one admissible tuple to another."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.kernels.jit import as_int, as_offset, inlined, part
from boundsdb.solver.kernels.lane_operations import (
    bytes_over,
    equal_bytes,
    every_lane,
    flags,
    least_byte,
    least_bytes,
    load_from,
    subtract_bytes,
)
from boundsdb.solver.kernels.rng import Random, below, unit
from boundsdb.solver.kernels.vector_operations import (
    LANES,
    at_most,
    lowest_bit,
    no_bits,
    without_lowest_bit,
)
from boundsdb.solver.paper.candidates import Candidates, places_of_class
from boundsdb.solver.paper.occupancy import (
    FREE,
    LEFT,
    MOST,
    RIGHT,
    SIZE,
    Tuple,
    add,
    diameter,
    remove,
    vio_check,
)
from boundsdb.solver.paper.paper_parameters import Parameters

_ONE_IN_EACH_BYTE = 0x0101010101010101


class Scratch(NamedTuple):
    Q: NDArray[np.int64]  # The numbers that an exchange adds,
    W: NDArray[np.int64]  # and those that it removes.
    shifts: NDArray[np.int64]  # (N_L, 2) The number that each shift removed, and the one it added.
    moves: NDArray[np.int64]  # One counter: the calls of InsertMove.


def new_scratch(parameters: Parameters) -> Scratch:
    shapes = MOST, MOST, (parameters.N_L, 2), 1
    return Scratch(*(np.zeros(shape, np.int64) for shape in shapes))


@part
def side_candidate(H: Tuple, side: int) -> int:
    """Algorithm 5: the number that SideAdd adds, or -1."""
    step = 1 if side == RIGHT else -1
    v: int = H.ends[side] + step
    while 0 <= v < len(H.member):
        if vio_check(H, v) == 0:
            return v
        v += step
    return -1


@part
def repair(C: Candidates, H: Tuple, k: int) -> None:
    """Add or remove numbers at the better side until there are k, or V is used up."""
    V, ends = C.V, H.ends
    while ends[SIZE] < k:
        left, right = side_candidate(H, as_int(LEFT)), side_candidate(H, as_int(RIGHT))
        if left < 0 and right < 0:
            return
        nearer = right >= 0 and V[right] - V[ends[RIGHT]] < V[ends[LEFT]] - V[left]
        add(C, H, right if left < 0 or nearer else left)
    while ends[SIZE] > k:
        left, right = ends[LEFT] + 1, ends[RIGHT] - 1
        while not H.member[left]:
            left += 1
        while not H.member[right]:
            right -= 1
        remove(C, H, ends[LEFT if V[left] - V[ends[LEFT]] > V[ends[RIGHT]] - V[right] else RIGHT])


@part
def shift_search(
    C: Candidates, H: Tuple, scratch: Scratch, parameters: Parameters, random: Random
) -> None:
    """Algorithm 6. We make all the shifts, and then take back those past the one that is kept."""
    side = below(random, 2)
    d_O, d_N, made, kept = diameter(C, H), 2**62, 0, 0
    while made < parameters.N_L:
        removed = H.ends[1 - side]
        remove(C, H, removed)
        added = side_candidate(H, side)
        if added < 0:
            add(C, H, removed)
            break
        add(C, H, added)
        scratch.shifts[made, 0], scratch.shifts[made, 1] = removed, added
        made += 1
        if diameter(C, H) < d_N:
            d_N, kept = diameter(C, H), made
    if d_N > d_O and 0.5 / (d_N - d_O) ** parameters.beta <= unit(random):
        kept = 0
    for shift in range(made - 1, kept - 1, -1):
        remove(C, H, scratch.shifts[shift, 1])
        add(C, H, scratch.shifts[shift, 0])


@inlined
def insert_move(C: Candidates, H: Tuple, scratch: Scratch, level: int, random: Random) -> bool:
    """Algorithm 7, whose sets Q_i are already counted. Return whether H has changed."""
    scratch.moves[0] += 1
    if H.ends[FREE]:
        v = H.ends[LEFT]
        while H.member[v] | (vio_check(H, v) > 0):
            v += 1
        add(C, H, v)
        return True
    i = _row_to_exchange(C, H, level, random) if level > 0 else -1
    if i >= 0:
        _exchange(C, H, scratch, i, random)
    return i >= 0


@inlined
def _row_to_exchange(C: Candidates, H: Tuple, level: int, random: Random) -> int:
    """The first row that gains, or at level 2 a random one that loses nothing, or -1."""
    chosen, plateaus = -1, 0
    for first in range(0, len(C.P), LANES):
        lacking = bytes_over(load_from(H.floor, first), load_from(H.Q_size, first))
        rows = flags(equal_bytes(lacking, no_bits()))  # Those whose Q_i reaches their floor.
        while rows:
            i, rows = first + lowest_bit(rows), without_lowest_bit(rows)
            gain = as_int(H.Q_size[as_offset(i)]) - second_best(C, H, i)
            if gain > 0:
                return i
            if level > 1 and gain == 0:
                plateaus += 1
                chosen = i if below(random, plateaus) == 0 else chosen
    return chosen


@inlined
def second_best(C: Candidates, H: Tuple, row: int) -> int:
    """m_(i, sb): the least count in a row but for its empty class. The floor rises to it."""
    i = as_offset(row)
    if H.M[i, H.floor_class[i]] != H.floor[i]:
        counts, ones, least = H.M[i], every_lane(_ONE_IN_EACH_BYTE), ~no_bits()
        for first in range(0, C.P[i], LANES):
            least = least_bytes(least, subtract_bytes(load_from(counts, first), ones))  # 0 wraps.
        H.floor[i], first = least_byte(least) + 1, 0
        while not _classes_at_floor(H, row, first):
            first += LANES
        H.floor_class[i] = first + lowest_bit(_classes_at_floor(H, row, first))
    return as_int(H.floor[i])


@inlined
def _classes_at_floor(H: Tuple, i: int, first: int) -> int:
    """A bit for each of the LANES classes of row i from `first` on."""
    return at_most(H.M[i], first, H.floor[i]) & ~at_most(H.M[i], first, 0)


@inlined
def _exchange(C: Candidates, H: Tuple, scratch: Scratch, i: int, random: Random) -> None:
    """H + Q_i - W_(i, sb), with sb drawn from the classes that tie."""
    sb = ties = 0
    for first in range(0, C.P[i], LANES):
        tied = _classes_at_floor(H, i, first)
        while tied:
            ties += 1
            sb = first + lowest_bit(tied) if below(random, ties) == 0 else sb
            tied = without_lowest_bit(tied)
    # Each number is written to its list, and stays only if it belongs there. That takes no branch.
    Q, W, Q_size, W_size = scratch.Q, scratch.W, 0, 0
    for place in places_of_class(C, i, H.empty_sum[i]):
        v = C.by_class[place]
        Q[as_offset(Q_size)] = v
        Q_size += (H.ends[LEFT] < v) & (v < H.ends[RIGHT]) & (vio_check(H, v) == 1)
    for place in places_of_class(C, i, sb):
        v = C.by_class[place]
        W[as_offset(W_size)] = v
        W_size += H.member[v]
    for w in W[:W_size]:
        remove(C, H, w)
    for q in Q[:Q_size]:
        # The paper omits this check. Two numbers of Q_i can fill the last two classes of a row.
        if vio_check(H, q) == 0:
            add(C, H, q)


@part
def local_search(
    C: Candidates,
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
        remove(C, H, H.ends[below(random, 2)])
    for _ in range(N_I):
        if stop[0] or not insert_move(C, H, scratch, level, random) or H.ends[SIZE] >= k:
            break
    repair(C, H, k)
