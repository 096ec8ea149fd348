"""Turn tuples into states, and states into tuples."""

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.jit import kernel
from boundsdb.solver.kernels.vector import LANES
from boundsdb.solver.problem import Offsets
from boundsdb.solver.search.state import SURVIVOR, State, Strip, lay_out, weigh_classes

_PLACING_PRIMES = 7


def place(primes: NDArray[np.int64], classes: NDArray[np.uint16]) -> NDArray[np.int64]:
    """For each row of classes, the shift nearest to 0 that moves the first primes to class 0.

    This puts a shifted Schinzel sieve back where it was made, among the states that it can cross
    with. Any other state lands far away, and is a state all the same.
    """
    shift, modulus = np.zeros(len(classes), np.int64), 1
    for i, p in enumerate(map(int, primes[:_PLACING_PRIMES])):
        shift += modulus * (-(classes[:, i] + shift) * pow(modulus, -1, p) % p)
        modulus *= p
    return np.where(2 * shift < modulus, shift, shift - modulus)


def align(primes: NDArray[np.int64], offsets: Offsets) -> NDArray[np.int64]:
    """A tuple's x, in their place, and mirrored if most of them would be negative."""
    x: NDArray[np.int64] = offsets // 2
    missed = [np.bincount(x % p, minlength=p).argmin() for p in primes[:_PLACING_PRIMES]]
    x += place(primes, np.array([missed], np.uint16))[0]
    return x if x[0] + x[-1] >= 0 else -x[::-1]


@kernel
def read_classes(strip: Strip, x: NDArray[np.int64], classes: NDArray[np.uint16]) -> None:
    """For each prime, find a class that the ascending `x` miss. They must fit on the strip."""
    length = x[-1] - x[0] + 1
    for index in range(length + LANES):
        strip.weight[index] = 0
    for element in x:
        strip.weight[element - x[0]] = SURVIVOR
    for i in range(len(strip.primes)):
        classes[i] = (x[0] + weigh_classes(strip, strip.primes[i], length)) % strip.primes[i]


def offsets_of(strip: Strip, state: State) -> Offsets:
    """The survivors in a state's window, as a tuple."""
    length = _lay_out_window(strip, state)
    return 2 * np.flatnonzero(strip.weight[:length] == SURVIVOR).astype(np.int64)


@kernel
def _lay_out_window(strip: Strip, state: State) -> int:
    length: int = state.window[1] - state.window[0] + 1
    lay_out(strip, state, state.window[0], length)
    return length
