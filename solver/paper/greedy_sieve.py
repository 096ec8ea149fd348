"""DBInit's greedy sieve.

It strikes few of the numbers of a stretch of V. So we keep the counts of the whole stretch by
class, and take from them the numbers that are struck, instead of counting the survivors.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.jit import as_int, as_offset, inlined, part
from boundsdb.solver.kernels.rng import Random, below
from boundsdb.solver.kernels.vector_operations import (
    LANES,
    at_most,
    bits_below,
    lowest_bit,
    without_lowest_bit,
)
from boundsdb.solver.paper.candidates import Candidates, places_of_class
from boundsdb.solver.paper.occupancy import padded


class Stretch(NamedTuple):
    """The v from `limits[0]` on and below `limits[1]`."""

    limits: NDArray[np.int64]
    M: NDArray[np.uint8]  # (P, largest p) How many of them are in each class.
    survives: NDArray[np.bool_]  # (V,)
    struck: NDArray[np.uint32]  # (V,) The others, in the order of their striking.
    survivors_in_class: NDArray[np.uint8]  # (largest p,) For one prime.


def new_stretch(C: Candidates) -> Stretch:
    classes = padded(C.P.max(initial=0))
    return Stretch(
        limits=np.zeros(2, np.int64),
        M=np.zeros((len(C.P), classes), np.uint8),
        survives=np.zeros(len(C.V), np.bool_),
        struck=np.zeros(len(C.V) + 1, np.uint32),
        survivors_in_class=np.zeros(classes, np.uint8),
    )


@part
def greedy_sieve(
    C: Candidates, stretch: Stretch, k: int, first: int, greedy_from: float, random: Random
) -> bool:
    """Sieve the shortest stretch from `first` that leaves k numbers. Return whether one does.

    A prime below `greedy_from` strikes class 0, and any other strikes its thinnest class.
    """
    end, left = first, 0
    while left < k:
        end += k - left
        if end > len(C.V):
            return False
        _move(C, stretch, first, end)
        struck = 0
        for i in range(len(C.P)):
            j = 0 if C.P[i] < greedy_from else _thinnest_class(C, stretch, i, struck, random)
            for place in places_of_class(C, i, j):
                v = C.by_class[place]
                stretch.struck[as_offset(struck)] = v  # The next one replaces it, unless it counts.
                struck += stretch.survives[v]
                stretch.survives[v] = False
        left = end - first - struck
    return True


@part
def _move(C: Candidates, stretch: Stretch, first: int, end: int) -> None:
    """Give the stretch new limits, with all of its numbers surviving."""
    old_first, old_end = stretch.limits[0], stretch.limits[1]
    for lower, upper, change in (
        (old_end, end, 1),
        (end, old_end, -1),
        (old_first, first, -1),
        (first, old_first, 1),
    ):
        for v in range(lower, upper):
            residues = C.R[v]
            for i in range(len(C.P)):
                stretch.M[as_offset(i), residues[as_offset(i)]] += change
    stretch.limits[0], stretch.limits[1] = first, end
    for v in range(len(C.V)):
        stretch.survives[v] = (first <= v) & (v < end)


@inlined
def _thinnest_class(C: Candidates, stretch: Stretch, i: int, struck: int, random: Random) -> int:
    """Of row i, once so many numbers are struck. It is drawn from the classes that tie."""
    counts, whole, p = stretch.survivors_in_class, stretch.M[i], C.P[i]
    for j in range(p):
        counts[j] = whole[j]
    for v in stretch.struck[:struck]:
        counts[C.R[v, as_offset(i)]] -= 1
    thinnest, least, ties = 0, as_int(counts[0]) + 1, 0
    for first in range(0, p, LANES):
        thin = at_most(counts, first, least) & (bits_below(p) if p < first + LANES else -1)
        while thin:
            j, thin = first + lowest_bit(thin), without_lowest_bit(thin)
            if counts[j] < least:
                thinnest, least, ties = j, as_int(counts[j]), 1
                thin &= at_most(counts, first, least)
            else:
                ties += 1
                thinnest = j if below(random, ties) == 0 else thinnest
    return thinnest
