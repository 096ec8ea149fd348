"""The bare rule: every prime strikes its own class. It needs only a segment in memory at a time."""

import numpy as np

from boundsdb.solver.catalogue import BARE_SEGMENT
from boundsdb.solver.problem import Sieve, StopFlag
from boundsdb.solver.search.starts import Start
from boundsdb.solver.sieving.planes import count_set, new_plane, nth_set
from boundsdb.solver.sieving.primes import odd_primes
from boundsdb.solver.sieving.rule import own_classes
from boundsdb.solver.sieving.segments import sieve


def bare_sieve(start: Start, stop: StopFlag, segment: int = BARE_SEGMENT) -> Sieve | None:
    """The first k survivors from the start of the window on."""
    primes, centres = odd_primes(start.k, stop), np.array(start.centres, np.int64)
    length = min(segment, start.width // 4 + 64)
    plane, origin, first, missing = new_plane(length), start.first, None, start.k
    while True:
        sieve(plane, origin, length, primes, lambda some: own_classes(centres, primes[some]), stop)
        if stop[0]:
            return None
        count = count_set(plane, 0, length)
        if first is None and count:
            first = origin + nth_set(plane, 0, length)
        if first is not None and count >= missing:
            width = origin + nth_set(plane, missing - 1, length) - first
            moved = start.centres[0] + 4 * first, start.centres[1] + 4 * first
            return Sieve(start.k, 2 * width, moved, np.empty((0, 2), np.int64))
        origin, missing = origin + length, missing - count
