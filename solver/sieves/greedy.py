"""The shifted greedy sieve: class 0 for the primes up to sqrt(k ln k), then the thinnest class."""

from math import log, sqrt

import numpy as np

from boundsdb.solver.kernels.jit import kernel
from boundsdb.solver.kernels.vector import LANES
from boundsdb.solver.primes import primes_up_to
from boundsdb.solver.problem import StopFlag
from boundsdb.solver.search.state import (
    Strip,
    least_weight,
    new_strip,
    strike_column,
    weigh_classes,
)
from boundsdb.solver.search.tuning import sieve_scale, usual_width
from boundsdb.solver.sieves.consecutive import Steps

_GOLDEN = (sqrt(5) - 1) / 2
"""Its multiples modulo 1 are spread evenly, however many of them are taken."""


def shifted_greedy(k: int, stop: StopFlag) -> Steps:
    """Try starts over the whole range, and then ever nearer to the best one.

    A trial that leaves too few or too many survivors still tells about how wide its start needs to
    be, and the next trial takes the least such width.
    """
    primes = primes_up_to(max(k, 3))[1:]
    usual = usual_width(k)
    strip = new_strip(primes, len(primes), 2 * usual)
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
        _sieve(strip, start, tried + 1, sieve_scale(k), stop)
        x = np.flatnonzero(strip.weight[: tried + 1])
        needed = tried + int((k - len(x)) * (log(k) + 1) / 2)
        if len(x) >= k:
            spans = x[k - 1 :] - x[: len(x) - k + 1]
            if best is None or 2 * spans.min() < best[-1] - best[0]:
                best = 2 * x[spans.argmin() :][:k]
        if needed < width:
            centre, width = start, max(needed, 1)
        yield best


@kernel
def _sieve(strip: Strip, start: int, length: int, zero_up_to: float, stop: StopFlag) -> None:
    for x in range(length + LANES):
        strip.weight[x] = x < length
    for i in range(len(strip.primes)):
        p = strip.primes[i]
        if p <= zero_up_to:
            strike_column(strip, i, -start % p, length)
        elif not stop[0] and weigh_classes(strip, p, length) < 0:
            least, column = least_weight(strip, p), 0
            while strip.class_weight[column] != least:
                column += 1
            strike_column(strip, i, column, length)
