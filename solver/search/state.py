"""A state of the search, and the strip of integers on which it is laid out.

The solver works on x = value / 2, since the elements of an admissible tuple share their parity. A
state strikes one class modulo every odd prime up to k, so any set of its survivors is admissible.
The first `fixed` primes keep their classes during a walk. What they leave are the *candidates*.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.chance import Random, below
from boundsdb.solver.kernels.jit import as_int, inlined, part
from boundsdb.solver.kernels.vector import LANES, at_most, count_bits, lowest_bit, sum_rows

UNCHOSEN = 65535
"""The class of a prime that has none yet. Classes are 16 bits wide, which limits k."""

STRUCK, SURVIVOR = 1, 3
"""The weights of candidates on the strip. A struck one counts a little: a walk may free it."""

FULL = 255
"""Where the weight of a class stops counting."""


class State(NamedTuple):
    struck_class: NDArray[np.uint16]  # (primes,)
    window: NDArray[np.int64]  # The first and the last x.
    ancestry: NDArray[np.int64]  # One word, with a bit for each seed tuple that it descends from.


class Strip(NamedTuple):
    primes: NDArray[np.int64]  # The odd primes up to the largest k.
    fixed: int
    weight: NDArray[np.uint8]  # (length + LANES,) 0, STRUCK or SURVIVOR.
    class_weight: NDArray[np.uint8]  # (largest prime + LANES,) The sums for one prime.
    scratch: NDArray[np.int64]  # (length + 1,)


def new_state(strip: Strip) -> State:
    classes = np.full(len(strip.primes), UNCHOSEN, np.uint16)
    return State(classes, np.zeros(2, np.int64), np.zeros(1, np.int64))


def new_strip(primes: NDArray[np.int64], fixed: int, length: int) -> Strip:
    weight = np.zeros(length + LANES, np.uint8)
    class_weight = np.zeros(int(primes[-1]) + 2 * LANES, np.uint8)
    return Strip(primes, fixed, weight, class_weight, np.zeros(length + 1, np.int64))


@part
def lay_out(strip: Strip, state: State, origin: int, length: int) -> None:
    """Weigh each x in `range(origin, origin + length)`, at index x - origin of the strip."""
    for x in range(length):
        strip.weight[x] = SURVIVOR
    for x in range(length, length + LANES):
        strip.weight[x] = 0
    for i in range(len(strip.primes)):
        if state.struck_class[i] != UNCHOSEN:
            strike_column(strip, i, (state.struck_class[i] - origin) % strip.primes[i], length)


@inlined
def strike_column(strip: Strip, i: int, column: int, length: int) -> None:
    kept = 0 if i < strip.fixed else STRUCK
    p = strip.primes[i]
    while column < length:
        strip.weight[np.uint64(column)] &= kept
        column += p


@part
def weigh_classes(strip: Strip, p: int, length: int) -> int:
    """Return a column of weight 0 if there is one. Else fill `class_weight` and return -1.

    Column c is the class of the indices c, c + p, ... Most large primes stop in the first block.
    """
    for block in range(0, p, LANES):
        sum_rows(strip.class_weight, strip.weight, block, p, length)
        empty = at_most(strip.class_weight, block, 0)
        if empty and block + lowest_bit(empty) < p:
            return block + lowest_bit(empty)
    for column in range(p, p + LANES):
        strip.class_weight[column] = FULL
    return -1


@inlined
def least_weight(strip: Strip, p: int) -> int:
    least = np.uint8(FULL)
    for column in range(p):
        least = min(least, strip.class_weight[column])
    return as_int(least)


@part
def thinnest_column(strip: Strip, p: int, random: Random) -> int:
    """A column of the least weight in `class_weight`, with ties broken at random."""
    least = least_weight(strip, p)
    column, ties = 0, 0
    for block in range(0, p, LANES):
        thin = at_most(strip.class_weight, block, min(least, FULL - 1))
        ties += count_bits(thin)
        if thin:
            pick = below(random, ties)
            if pick < count_bits(thin):
                column = block + nth_bit(thin, pick)
    return column


@inlined
def nth_bit(word: int, n: int) -> int:
    for _ in range(n):
        word &= word - 1
    return lowest_bit(word)


@part
def complete(strip: Strip, state: State, random: Random) -> None:
    """The greedy sieve: give each prime that has no class its thinnest one in the window."""
    origin = state.window[0]
    length = state.window[1] - origin + 1
    lay_out(strip, state, origin, length)
    for i in range(len(strip.primes)):
        if state.struck_class[i] == UNCHOSEN:
            p = strip.primes[i]
            column = weigh_classes(strip, p, length)
            if column < 0:
                column = thinnest_column(strip, p, random)
                strike_column(strip, i, column, length)
            state.struck_class[i] = (origin + column) % p
