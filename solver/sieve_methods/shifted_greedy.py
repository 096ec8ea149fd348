"""The shifted greedy sieve: class 0 for the primes up to sqrt(k ln k), then the thinnest class."""

from math import log, sqrt

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import Plane, fill, new_plane, strike_column
from boundsdb.solver.bit_sieve.count_columns import (
    Weights,
    clear,
    empty_column,
    least_weight,
    new_weights,
    weigh,
)
from boundsdb.solver.bit_sieve.prime_table import primes_up_to
from boundsdb.solver.bit_sieve.usual_widths import sieve_scale, usual_width
from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.kernels.jit import as_int, kernel
from boundsdb.solver.sieve_methods.consecutive import Steps

_GOLDEN = (sqrt(5) - 1) / 2
"""Its multiples modulo 1 are spread evenly, however many of them are taken."""


def shifted_greedy(k: int, stop: StopFlag) -> Steps:
    """Try starts over the whole range, and then ever nearer to the best one.

    A trial that leaves too few or too many survivors still tells about how wide its start needs to
    be, and the next trial takes the least such width.
    """
    primes = primes_up_to(max(k, 3))[1:]
    usual = usual_width(k)
    plane, weights = new_plane(2 * usual), new_weights(int(primes[-1]))
    trials = min(max(20_000_000 // k, 48), 2000)
    best, centre, width = None, 0, 2 * usual
    for trial in range(2 * trials):
        if trial >= trials and best is not None:
            return
        place = (trial * _GOLDEN + 0.5) % 1 - 0.5
        narrowing = max(2 * trial / trials - 1, 0)
        start = int(centre + place * usual / 8 * 0.05**narrowing if narrowing else place * usual)
        if best is None:
            tried = min(usual + trial, 2 * usual - 1)
        else:
            tried = min(width + trial % 4 * (1 + k // 20_000), int(best[-1] - best[0]) // 2)
        _sieve(plane, weights, primes, start, tried + 1, sieve_scale(k), stop)
        x = np.flatnonzero(np.unpackbits(plane.view(np.uint8), count=tried + 1, bitorder="little"))
        needed = tried + int((k - len(x)) * (log(k) + 1) / 2)
        if len(x) >= k:
            spans = x[k - 1 :] - x[: len(x) - k + 1]
            if best is None or 2 * spans.min() < best[-1] - best[0]:
                best = 2 * x[spans.argmin() :][:k]
        if needed < width:
            centre, width = start, max(needed, 1)
        yield best


@kernel
def _sieve(
    plane: Plane,
    weights: Weights,
    primes: NDArray[np.int64],
    start: int,
    length: int,
    zero_up_to: float,
    stop: StopFlag,
) -> None:
    fill(plane, length)
    for p in primes:
        if p <= zero_up_to:
            strike_column(plane, p, -start % p, length)
        elif not stop[0] and empty_column(plane, p, p, length) < 0:
            clear(weights, p)
            weigh(weights, plane, as_int(1), p, p, length)
            least, column = least_weight(weights, p), 0
            while weights[column] != least:
                column += 1
            strike_column(plane, p, column, length)
