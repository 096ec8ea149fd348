"""The greedy sieve from one start. Probing limits the classes that a prime sees."""

from math import log

import numpy as np

from boundsdb.solver.bit_sieve.bit_planes import count_set, narrowest, new_plane, nth_set
from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.sieve_in_segments import sieve
from boundsdb.solver.bit_sieve.two_centre_rule import as_sieve
from boundsdb.solver.inputs_and_outputs import SieveCertificate, StopFlag
from boundsdb.solver.kernels.rng import Random
from boundsdb.solver.local_search.starts import Start, begin, pack
from boundsdb.solver.local_search.state import new_state, new_strip, sieve_greedily


def greedy_sieve(
    start: Start, columns: int, random: Random, stop: StopFlag
) -> SieveCertificate | None:
    """The narrowest k survivors in the start's window, or around it if that holds too few."""
    k, origin, length = start.k, start.first, start.width + 1
    primes = odd_primes(max(k, 3), stop).astype(np.int64)
    strip = new_strip(primes, 0, length, stop)
    state, plane = new_state(strip), strip.survivors
    begin(strip, state, pack([start], primes), 0)
    sieve(plane, origin, length, primes, state.struck_class, stop)
    sieve_greedily(strip, state, columns, random)
    while not stop[0] and (missing := k - count_set(plane, 0, length)) > 0:
        reach = int(missing * log(k)) + 100
        origin, length = origin - reach, length + 2 * reach
        plane = new_plane(length)
        sieve(plane, origin, length, primes, state.struck_class, stop)
    if stop[0]:
        return None
    first, width = narrowest(plane, nth_set(plane, k - 1, length), length)
    return as_sieve(k, origin + first, width, state.centres, primes, state.struck_class)
