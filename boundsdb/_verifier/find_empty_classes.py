"""Find an empty column for each prime that struck nothing, in a large window of bits.

Only `_are_taken` need be believed. `guess_empty_classes.py` proposes columns, and each is then put
to that.
"""

from collections.abc import Callable

import numba
import numpy as np
from numpy.typing import NDArray

from boundsdb._core.records import Certificate, Classes
from boundsdb._core.watcher import Progress
from boundsdb._verifier.check_costs import Stretch, stretches
from boundsdb._verifier.guess_empty_classes import Guesser
from boundsdb._verifier.residue_classes import Integers, filled, halve, idle_between
from boundsdb._verifier.segmented_sieve import Bits
from boundsdb._verifier.threads import Job, on_all_cores

_PLACES_A_CALL = 2**23


def find_classes(
    short: Certificate, window: Bits, length: int, found: Callable[[Classes], None], tick: Progress
) -> None:
    """Or raise. `found` hears the classes that are not the rule's, in any order."""
    parts = stretches(short)
    guesser = Guesser(short, window, length, parts, lambda *_: tick(0, 1))

    def job(part: Stretch) -> Job:
        idle, residues = idle_between(part.low, part.high, short)
        columns, step = halve(residues, idle), _PLACES_A_CALL // (length // part.low + 1) + 1
        for at in range(0, len(idle), step):
            primes = idle[at : at + step]
            primes = primes[_are_taken(window, length, primes, columns[at : at + step])]
            empty = np.full(len(primes), -1)
            for share in guesser.guess(part, primes, empty):
                yield (at + share * min(step, len(idle) - at)) / len(idle)
            for p in primes[empty < 0]:
                raise filled(int(p))
            if (empty >= primes).any() or _are_taken(window, length, primes, empty).any():
                raise AssertionError("the scan proposed a class that is not empty")
            found(np.column_stack([primes, 2 * empty % primes]))
            yield min((at + step) / len(idle), 1)

    on_all_cores([job(part) for part in parts], [part.seconds for part in parts], tick)


@numba.njit(nogil=True)  # type: ignore[untyped-decorator]
def _take(window: Bits, length: int, primes: Integers, columns: Integers, taken: Bits) -> None:
    for i in range(len(primes)):
        x = columns[i]
        while x < length and not window[x >> 3] >> (x & 7) & 1:
            x += primes[i]
        taken[i] = x < length


def _are_taken(window: Bits, length: int, primes: Integers, columns: Integers) -> NDArray[np.bool_]:
    """Whether each prime's column holds a survivor."""
    taken = np.empty(len(primes), dtype=bool)
    _take(window, length, primes, columns, taken)
    return taken
