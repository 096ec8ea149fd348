"""The bare rule: every prime strikes its own class. It needs only a segment in memory at a time."""

import numpy as np

from boundsdb.solver.catalogue import BARE_SEGMENT
from boundsdb.solver.problem import Sieve, StopFlag
from boundsdb.solver.search.starts import Start
from boundsdb.solver.sieving.planes import count_set, new_plane, nth_set
from boundsdb.solver.sieving.primes import odd_primes
from boundsdb.solver.sieving.rule import own_classes
from boundsdb.solver.sieving.segments import sieve


def bare_sieve(
    start: Start, spare: int, stop: StopFlag, segment: int = BARE_SEGMENT
) -> Sieve | None:
    """The narrowest k among the first k + `spare` survivors from the start of the window on."""
    primes, centres = odd_primes(start.k, stop), np.array(start.centres, np.int64)
    length = min(segment, start.width // 4 + 64)
    plane, origin, passed = new_plane(length), start.first, 0
    firsts: list[int] = []
    lasts: list[int] = []
    while len(lasts) <= spare:
        sieve(plane, origin, length, primes, lambda some: own_classes(centres, primes[some]), stop)
        if stop[0]:
            return None
        count = count_set(plane, 0, length)
        for ends, before in ((firsts, -passed), (lasts, start.k - 1 - passed)):
            here = range(before + len(ends), min(before + spare + 1, count))
            ends += [origin + nth_set(plane, n, length) for n in here]
        origin, passed = origin + length, passed + count
    width, first = min((last - first, first) for first, last in zip(firsts, lasts, strict=True))
    moved = start.centres[0] + 4 * first, start.centres[1] + 4 * first
    return Sieve(start.k, 2 * width, moved, np.empty((0, 2), np.int64))
