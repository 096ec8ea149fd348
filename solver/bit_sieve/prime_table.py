"""The primes that the solver sieves by."""

import threading
from math import isqrt, log

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.inputs_and_outputs import StopFlag, never_stop

_SEGMENT = 2**22

_lock = threading.Lock()
_known = 7, np.array([3, 5, 7], np.uint32)
"""A limit, and the odd primes up to it. Tasks share them: those up to 4e9 take 760 MB."""


def primes_up_to(limit: int) -> NDArray[np.int64]:
    return np.append(2, odd_primes(limit)).astype(np.int64) if limit > 1 else np.empty(0, np.int64)


def odd_primes(limit: int, stop: StopFlag | None = None) -> NDArray[np.uint32]:
    """A view that must not be changed. It may be cut short once `stop` is set."""
    global _known
    if limit > _known[0]:
        stop = never_stop() if stop is None else stop
        with _lock:
            while limit > _known[0] and not stop[0]:
                _known = _extend(*_known, min(limit, _known[0] ** 2), stop)
    primes = _known[1]
    return primes[: np.searchsorted(primes, np.uint32(limit), "right")]


def _extend(
    done: int, known: NDArray[np.uint32], limit: int, stop: StopFlag
) -> tuple[int, NDArray[np.uint32]]:
    """Sieve the odd numbers past `done` in segments."""
    primes = np.empty(int(1.26 * limit / log(limit)), np.uint32)  # Rosser and Schoenfeld's bound.
    count = len(known)
    primes[:count] = known
    small = known[known <= isqrt(limit)].tolist()
    while done < limit and not stop[0]:
        first = done + 1 | 1
        done = min(first + 2 * _SEGMENT, limit)
        prime = np.ones((done - first) // 2 + 1, np.bool_)
        for p in small:
            prime[-first * (p + 1) // 2 % p :: p] = False
        found = first + 2 * np.flatnonzero(prime)
        primes[count : count + len(found)] = found
        count += len(found)
    return done, primes[:count]
