"""Sieve a long stretch in pieces that fit the caches, and let a stop be heard."""

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import Plane, fill, strike_classes
from boundsdb.solver.inputs_and_outputs import StopFlag

_TIERS = (2**19, 2**22), (2**23, 2**26), (2**32, 2**62)
"""The primes below each bound strike so many bits at a time: enough for several strikes each."""

_CHUNK = 2**17


def sieve(
    plane: Plane,
    origin: int,
    length: int,
    primes: NDArray[np.int64],
    classes: NDArray[np.uint32],
    stop: StopFlag,
) -> None:
    """Lay out `range(origin, origin + length)`."""
    fill(plane, length)
    done = 0
    for bound, piece in _TIERS:
        end = int(np.searchsorted(primes, bound - 1))
        for first in range(done, end, _CHUNK):
            chunk = slice(first, min(first + _CHUNK, end))
            these, theirs = primes[chunk], classes[chunk]
            for low in range(0, length, piece):
                if stop[0]:
                    return
                part = plane[low // 64 :]
                strike_classes(part, these, theirs, origin + low, min(piece, length - low))
        done = end
