"""Where a descent starts: a fresh sieve, or a parent that is shifted and perturbed."""

from math import log

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.chance import Random, below, unit
from boundsdb.solver.kernels.jit import part
from boundsdb.solver.search.archive import Archive, select
from boundsdb.solver.search.state import (
    FULL,
    STRUCK,
    SURVIVOR,
    UNCHOSEN,
    State,
    Strip,
    lay_out,
    thinnest_column,
    weigh_classes,
)
from boundsdb.solver.search.tuning import Tuning


@part
def start_fresh(strip: Strip, state: State, start: int, width: int, zero_up_to: float) -> None:
    """Begin a shifted Schinzel sieve: class 0 for the small primes, and none yet for the rest."""
    state.window[0] = start
    state.window[1] = start + width
    state.ancestry[0] = 0
    for i in range(len(strip.primes)):
        state.struck_class[i] = 0 if strip.primes[i] <= zero_up_to else UNCHOSEN


@part
def forget(strip: Strip, state: State, above: float) -> None:
    """Leave the larger primes to the greedy sieve again."""
    for i in range(strip.fixed, len(strip.primes)):
        if strip.primes[i] > above:
            state.struck_class[i] = UNCHOSEN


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
    origin, p = state.window[0], strip.primes[i]
    length = state.window[1] + 1 - origin
    lay_out(strip, state, origin, length)
    if weigh_classes(strip, p, length) < 0:
        strip.class_weight[(state.struck_class[i] - origin) % p] = FULL
        state.struck_class[i] = (origin + thinnest_column(strip, p, random)) % p
    return i


@part
def shift(
    strip: Strip,
    state: State,
    widths: NDArray[np.int64],
    row: int,
    tuning: Tuning,
    random: Random,
) -> int:
    """Move the window to the most promising of a few places nearby. Return its row.

    The window for row j has the width `widths[j]`, and rows near `row` compete. A walk keeps most
    of a window's candidates, so their number foretells its result well.
    """
    reach = tuning.far if unit(random) < tuning.far_rate else tuning.near
    least, most = max(row - tuning.spread, 0), min(row + tuning.spread, len(widths) - 1)
    widest = 0
    for j in range(least, most + 1):
        widest = max(widest, widths[j])
    origin = state.window[0] - reach
    length = 2 * reach + widest + 1
    lay_out(strip, state, origin, length)
    distrust = int(100 * tuning.distrust)
    promise = strip.scratch  # Running sums, in hundredths of a candidate.
    total = 0
    promise[0] = 0
    for x in range(length):
        weight = strip.weight[x]
        total += (weight & STRUCK) * 100 - (weight == STRUCK) * distrust
        promise[x + 1] = total
    best = -(2**62)
    for _ in range(1 + below(random, 2 * tuning.tries)):
        j = least + below(random, most - least + 1)
        x = below(random, 2 * reach + 1)
        while x < 2 * reach and not strip.weight[x]:
            x += 1
        score = promise[x + widths[j] + 1] - promise[x] - 90 * j  # A tenth are lost.
        if score > best:
            best, row = score, j
            state.window[0] = origin + x
            state.window[1] = origin + x + widths[j]
    return row


@part
def prospect(strip: Strip, state: State, last: int, blur: float, random: Random) -> None:
    """Move a fresh sieve's window right, as far as `last`, to where it has the most survivors.

    The narrowest tuples strike class 0 up to about twice `sieve_scale`, and what the larger primes
    take hardly depends on the start. So this count, blurred by Gumbel noise, foretells them well.
    """
    first, width = state.window[0], state.window[1] - state.window[0]
    lay_out(strip, state, first, last - first + width + 2)
    count, best = 0, -np.inf  # The count is relative to that of the first window.
    for x in range(last - first + 1):
        if strip.weight[x] and count + 8 * blur > best:
            score = count - blur * log(-log(unit(random)))
            if score > best:
                best = score
                state.window[0], state.window[1] = first + x, first + x + width
        count += strip.weight[x + width + 1] == SURVIVOR
        count -= strip.weight[x] == SURVIVOR
