"""How a parent becomes the start of a descent: it is shifted, and perhaps perturbed."""

import numpy as np

from boundsdb.solver.bit_sieve.bit_planes import count_set, next_set
from boundsdb.solver.bit_sieve.count_columns import FULL, thinnest_column
from boundsdb.solver.kernels.jit import as_int, inlined, part
from boundsdb.solver.kernels.rng import Random, below, unit
from boundsdb.solver.local_search.archive import Archive, select
from boundsdb.solver.local_search.counters import weigh_classes
from boundsdb.solver.local_search.state import State, Strip, extent_of, lay_out
from boundsdb.solver.local_search.tuning import Shifts


@part
def cross(
    strip: Strip, state: State, archive: Archive, row: int, noise: float, random: Random
) -> None:
    """Take about half of the classes from another state with the same fixed classes."""
    region = select(archive, row, noise, random)
    if region < 0:
        return
    for i in range(strip.fixed):
        if archive.struck_class[row, region, i] != state.struck_class[i]:
            return
    state.ancestry[0] |= archive.ancestry[row, region]
    for i in range(strip.fixed, len(strip.primes)):
        if below(random, 2):
            state.struck_class[i] = archive.struck_class[row, region, i]


@part
def kick(strip: Strip, state: State, random: Random) -> int:
    """Force one of the smallest free primes to the thinnest of its other classes. Return it."""
    i = strip.fixed + below(random, (len(strip.primes) - strip.fixed) // 10 + 1)
    p = strip.primes[i]
    origin, length = extent_of(state, as_int(0))
    lay_out(strip, state, origin, length)
    weigh_classes(strip, p, length)
    strip.weights[(state.struck_class[i] - origin) % p] = FULL
    state.struck_class[i] = (origin + thinnest_column(strip.weights, p, random)) % p
    return i


@part
def shift(strip: Strip, state: State, width: int, shifts: Shifts, random: Random) -> None:
    """Move the window, with a new width, to the most promising of a few places nearby.

    A walk keeps most of a window's candidates, so their number foretells its result well.
    """
    reach = shifts.far if unit(random) < shifts.far_rate else shifts.near
    origin = state.window[0] - reach
    lay_out(strip, state, origin, 2 * reach + width + 1)
    best = -np.inf
    for _ in range(1 + below(random, 2 * shifts.tries)):
        x = next_set(strip.candidates, below(random, 2 * reach + 1), 2 * reach)
        promise = _promise(strip, x, x + width + 1, shifts.distrust)
        if promise > best:
            best = promise
            state.window[0], state.window[1] = origin + x, origin + x + width


@inlined
def _promise(strip: Strip, first: int, end: int, distrust: float) -> float:
    candidates = count_set(strip.candidates, first, end)
    return candidates - distrust * (candidates - count_set(strip.survivors, first, end))
