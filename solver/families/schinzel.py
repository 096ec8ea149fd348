"""Shifted Schinzel sieves: the small primes strike their multiples, and the window's start varies.

The narrowest tuples strike class 0 up to about twice `sieve_scale`, and what the larger primes take
hardly depends on the start. So what those classes leave in a window foretells its result well.
"""

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import Plane, bit_at, fill, new_plane, strike_classes
from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.usual_widths import sieve_scale
from boundsdb.solver.families.family_interface import Request
from boundsdb.solver.kernels.jit import kernel
from boundsdb.solver.kernels.rng import Random, seeded, unit
from boundsdb.solver.local_search.starts import Start
from boundsdb.solver.method_catalogue import LARGEST_BAND_K, SMALL_K

_DRAWS, _EACH, _STRETCHES = 12, 12, 64
"""A draw ranks all starts for one k and one depth, and keeps the peaks of its best stretches."""

_BLUR = 0.6
"""The counts are blurred by about this many survivors."""


def adopts(centres: tuple[int, int]) -> bool:
    return centres[0] == centres[1]


def starts(request: Request) -> list[Start]:
    k, width = next(iter(request.widths.items()))
    if request.bare or request.depth:  # It needs the greedy sieve from far smaller primes on.
        return []
    if k > LARGEST_BAND_K:  # Windows near the symmetric one win, by too little to rank them.
        return [Start(k, -width // 2, width, (0, 0), k // 28, {})][request.part]
    ks = [request.draw_k() for _ in range(min(_DRAWS, 3 + len(request.widths)))]
    draws = [_draw(k, request.widths[k], request.random) for k in ks]
    return [start for rank in zip(*draws, strict=True) for start in rank]


def _draw(k: int, width: int, random: np.random.Generator) -> list[Start]:
    # The primes that strike class 0 end between `least` and 0.9 more, in units of the scale.
    least = 0.7 if k < SMALL_K else 1.1 + 0.6 * min(k / 4000, 1) + min(k / 40_000, 0.5)
    ruled = int(sieve_scale(k) * (least + random.uniform(0, 0.9)))
    origin, span = -width // 2, width * (2 if k < SMALL_K else 1)
    peaks, scores = np.zeros(_STRETCHES, np.int64), np.full(_STRETCHES, -np.inf)
    primes, dice = odd_primes(ruled).astype(np.int64), seeded(int(random.integers(2**63)))
    plane, length = new_plane(span + width + 2), span + width + 2
    fill(plane, length)
    strike_classes(plane, primes, np.zeros(len(primes), np.uint32), origin, length)
    _find_peaks(plane, span, width, _BLUR * random.uniform(0.5, 1.5), dice, peaks, scores)
    best = np.argsort(-scores, kind="stable")[:_EACH]
    return [Start(k, origin + first, width, (0, 0), ruled, {}) for first in peaks[best].tolist()]


@kernel
def _find_peaks(
    plane: Plane,
    span: int,
    width: int,
    blur: float,
    random: Random,
    peaks: NDArray[np.int64],
    scores: NDArray[np.float64],
) -> None:
    """In each stretch of starts, find the window with the most survivors, under Gumbel noise."""
    count = 0  # Less that of the first window.
    for stretch in range(len(peaks)):
        for x in range(stretch * span // len(peaks), (stretch + 1) * span // len(peaks)):
            if bit_at(plane, x) & (count + 4 * blur > scores[stretch]):
                score = count - blur * np.log(-np.log(unit(random)))
                if score > scores[stretch]:
                    peaks[stretch], scores[stretch] = x, score
            count += bit_at(plane, x + width + 1) - bit_at(plane, x)
