"""Starts: how a family describes one, and how it becomes a state."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import UNCHOSEN
from boundsdb.solver.bit_sieve.two_centre_rule import own_class
from boundsdb.solver.kernels.jit import kernel
from boundsdb.solver.local_search.archive import copy
from boundsdb.solver.local_search.state import State, Strip

LEADING = 16
"""A start may give this many of the first odd primes classes of its own."""


class Start(NamedTuple):
    """A window, and classes for the small primes. The greedy sieve chooses for the others."""

    k: int
    first: int
    width: int
    centres: tuple[int, int]
    ruled: int  # The primes up to here strike their own class,
    classes: dict[int, int]  # but for these.
    kind: str = ""
    promise: int = 0  # Higher is better, among the starts of one kind.


class Starts(NamedTuple):
    """The same as arrays, for kernels."""

    k: NDArray[np.int64]
    window: NDArray[np.int64]  # (starts, 2)
    centres: NDArray[np.int64]  # (starts, 2)
    ruled: NDArray[np.int64]
    leading: NDArray[np.uint32]  # (starts, LEADING)


def pack(starts: Sequence[Start], primes: NDArray[np.int64]) -> Starts:
    rows = [(s.k, s.first, s.first + s.width, *s.centres, s.ruled) for s in starts]
    table = np.array(rows, np.int64).reshape(-1, 6)
    leading = np.full((len(starts), LEADING), UNCHOSEN, np.uint32)
    index = {p: i for i, p in enumerate(primes[:LEADING].tolist())}
    for classes, start in zip(leading, starts, strict=True):
        for p in start.classes.keys() & index.keys():
            classes[index[p]] = start.classes[p]
    k, window, centres, ruled = table[:, 0], table[:, 1:3], table[:, 3:5], table[:, 5]
    return Starts(k.copy(), window.copy(), centres.copy(), ruled.copy(), leading)


@kernel
def begin(strip: Strip, state: State, starts: Starts, j: int) -> None:
    copy(starts.window[j], state.window)
    copy(starts.centres[j], state.centres)
    state.ancestry[0] = 0
    for i in range(len(strip.primes)):
        p = strip.primes[i]
        state.struck_class[i] = own_class(state.centres, p) if p <= starts.ruled[j] else UNCHOSEN
        if i < LEADING and starts.leading[j, i] != UNCHOSEN:
            state.struck_class[i] = starts.leading[j, i]
