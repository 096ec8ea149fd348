"""A state of the search, the strip of integers on which it is laid out, and the greedy sieve.

The solver works on x = value / 2, since the elements of an admissible tuple share their parity. A
state strikes one class modulo every odd prime up to k, so any set of its survivors is admissible.
The first `fixed` primes keep their classes during a walk. What they leave are the *candidates*.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import (
    UNCHOSEN,
    Plane,
    fill,
    new_plane,
    strike_classes,
    strike_column,
    words_of,
)
from boundsdb.solver.bit_sieve.count_columns import (
    Weights,
    clear,
    count_column,
    empty_column,
    is_empty,
    new_weights,
    thinnest_column,
    weigh,
)
from boundsdb.solver.bit_sieve.two_centre_rule import Centres, centre_of, own_column
from boundsdb.solver.inputs_and_outputs import StopFlag, never_stop
from boundsdb.solver.kernels.jit import as_int, inlined, kernel, part
from boundsdb.solver.kernels.rng import Random


class State(NamedTuple):
    struck_class: NDArray[np.uint32]  # (primes,)
    window: NDArray[np.int64]  # The first and the last x.
    centres: Centres  # Of the rule that most of its primes follow.
    ancestry: NDArray[np.int64]  # One word, with a bit for each seed tuple that it descends from.


class Strip(NamedTuple):
    primes: NDArray[np.int64]  # The odd primes up to the largest k.
    fixed: int
    candidates: Plane
    survivors: Plane
    weights: Weights
    abort: StopFlag  # Set, it ends a pass over the primes at once, and leaves the state unusable.


def new_state(strip: Strip) -> State:
    classes = np.full(len(strip.primes), UNCHOSEN, np.uint32)
    return State(classes, np.zeros(2, np.int64), np.zeros(2, np.int64), np.zeros(1, np.int64))


def new_strip(
    primes: NDArray[np.int64], fixed: int, length: int, abort: StopFlag | None = None
) -> Strip:
    planes = new_plane(length), new_plane(length)
    abort = never_stop() if abort is None else abort
    return Strip(primes, fixed, *planes, new_weights(int(primes[-1])), abort)


@part
def lay_out(strip: Strip, state: State, origin: int, length: int) -> None:
    """Sieve `range(origin, origin + length)`. Each x gets the bit x - origin of both planes."""
    primes, classes, fixed = strip.primes, state.struck_class, strip.fixed
    fill(strip.candidates, length)
    strike_classes(strip.candidates, primes[:fixed], classes[:fixed], origin, length)
    for word in range(words_of(length)):
        strip.survivors[word] = strip.candidates[word]
    strike_classes(strip.survivors, primes[fixed:], classes[fixed:], origin, length)


@inlined
def extent_of(state: State, margin: int) -> tuple[int, int]:
    """The origin and the length of the window with a margin at each end."""
    return state.window[0] - margin, state.window[1] - state.window[0] + 1 + 2 * margin


@kernel
def complete(strip: Strip, state: State, random: Random) -> None:
    """Give each prime that has no class its thinnest one in the window."""
    origin, length = extent_of(state, as_int(0))
    lay_out(strip, state, origin, length)
    sieve_greedily(strip, state, strip.primes[-1], random)


@kernel
def sieve_greedily(strip: Strip, state: State, most_columns: int, random: Random) -> None:
    """Complete a state whose survivors are laid out on its window.

    A prime looks at its own class and at its first `most_columns`, and takes the thinnest of those.
    The own class is often empty, which saves the search and keeps the certificate short.
    """
    origin, length = extent_of(state, as_int(0))
    plane = strip.survivors
    for i in range(len(strip.primes)):
        if state.struck_class[i] != UNCHOSEN:
            continue
        if strip.abort[0]:
            return
        p = strip.primes[i]
        column = own_column(centre_of(state.centres, p), origin, p)
        if not is_empty(plane, p, column, length):
            columns = min(p, most_columns)
            other = empty_column(plane, p, columns, length)
            if other >= 0:
                column = other
            else:
                clear(strip.weights, columns)
                weigh(strip.weights, plane, as_int(1), p, columns, length)
                other = thinnest_column(strip.weights, columns, random)
                if column < columns or strip.weights[other] < count_column(
                    plane, p, column, length
                ):
                    column = other
                strike_column(plane, p, column, length)
        state.struck_class[i] = (origin + column) % p
