"""The insert moves: each prime in turn moves to a class that strikes the fewest survivors."""

from typing import NamedTuple

import numpy as np

from boundsdb.solver.bit_sieve.count_columns import FULL
from boundsdb.solver.kernels.jit import as_index, as_int, inlined, kernel, part
from boundsdb.solver.kernels.rng import Random, bits
from boundsdb.solver.kernels.vector_operations import LANES, at_most, count_bits, nth_bit
from boundsdb.solver.local_search.archive import EMPTY, Archive, offer
from boundsdb.solver.local_search.counters import (
    MARGIN,
    OUTSIDE,
    ROW,
    Counters,
    Extent,
    lift,
    strike,
)
from boundsdb.solver.local_search.state import State

_EDGE = 5
"""Windows are offered that end within this many survivors of the walk's own."""

_OFFER_EVERY = 8

_QUENCH = 50
"""One sweep in this many, at the end of a walk, has no heat."""


class Walked(NamedTuple):
    best: int  # The most survivors that it had,
    last: int  # and those that it ends with.
    moves: int


@kernel
def walk(
    counters: Counters,
    extent: Extent,
    state: State,
    archive: Archive,
    sweeps: int,
    heat: float,
    random: Random,
) -> Walked:
    """Sweep over the rows. An option that loses one survivor has the weight `heat`."""
    survivors, best, moves = extent.survivors, 0, 0
    for sweep in range(sweeps):
        hot = int(heat * 2**32) if sweep < sweeps - 1 - sweeps // _QUENCH else 0
        for row in range(extent.rows):
            old = counters.chosen[row]
            new = as_index(_pick(counters, row, hot, random))
            if new != old:
                survivors += as_int(counters.cost[old]) - counters.cost[new]
                lift(counters, old)
                strike(counters, new)
                counters.chosen[row] = new
                state.struck_class[counters.prime_index[row]] = counters.residue[new]
                moves += 1
        if survivors > best or (survivors == best and sweep % _OFFER_EVERY == 0):
            best = survivors
            _offer_edges(counters, extent, state, archive, survivors)
    return Walked(best, survivors, moves)


@inlined
def _pick(counters: Counters, row: int, hot: int, random: Random) -> int:
    """Choose evenly among the other cheapest options, or by their weight among the next cheapest.

    That is the paper's levels 0 to 2. Moves between options of cost 0 matter too: they free
    candidates that are struck twice. After a hot step every other prime gets one chance to profit
    from it, before it can be taken back.
    """
    old = as_int(counters.chosen[row])
    start, dice = row * ROW, bits(random)
    least = as_int(counters.cost[np.uint64(old)])
    low, high = _options_up_to(counters, start, least)
    if count_bits(low) + count_bits(high) == 1 and dice >= ROW * hot:
        return old  # Most steps end here: every other option costs more.
    while least:
        cheaper_low, cheaper_high = _options_up_to(counters, start, least - 1)
        if not cheaper_low | cheaper_high:
            break
        low, high, least = cheaper_low, cheaper_high, least - 1
    if dice < ROW * hot and least < FULL - 1:
        low_next, high_next = _options_up_to(counters, start, least + 1)
        low_next, high_next = low_next ^ low, high_next ^ high
        weight = hot * (count_bits(low_next) + count_bits(high_next))
        if dice * (count_bits(low) + count_bits(high) + weight / 2**32) < weight:
            low, high = low_next, high_next
    low &= ~((old - start < LANES) << (old & 63))
    high &= ~((old - start >= LANES) << (old & 63))
    if not low | high:
        return old
    lower_count = count_bits(low)
    pick = ((dice & 0xFFF) * (lower_count + count_bits(high))) >> 12
    upper = pick >= lower_count
    return start + LANES * upper + nth_bit(high if upper else low, pick - lower_count * upper)


@inlined
def _options_up_to(counters: Counters, start: int, cost: int) -> tuple[int, int]:
    """The two masks of a row's options that cost no more."""
    return at_most(counters.cost, start, cost), at_most(counters.cost, start + LANES, cost)


@part
def _offer_edges(
    counters: Counters, extent: Extent, state: State, archive: Archive, survivors: int
) -> None:
    """List the survivors around both edges, and offer each k its narrowest window between them."""
    middle = survivors - 2 * _EDGE  # How many lie between the two lists.
    least_k = max(middle + 2, archive.least_k)
    most_k = min(middle + 4 * _EDGE, archive.least_k + len(archive.width) - 1)
    if middle < 0 or least_k > most_k:
        return
    near = counters.columns  # The left list, and then the right.
    first = _EDGE - _list_survivors(counters, extent, extent.first - 1, _EDGE - 1, -1)
    end = 3 * _EDGE + _list_survivors(counters, extent, extent.end, 3 * _EDGE, 1)
    _list_survivors(counters, extent, extent.first, _EDGE, 1)
    _list_survivors(counters, extent, extent.end - 1, 3 * _EDGE - 1, -1)
    for k in range(least_k, most_k + 1):
        apart = k - 1 - middle
        start, width = 0, EMPTY
        for left in range(max(first, 2 * _EDGE - apart), min(2 * _EDGE, end - apart)):
            if near[left + apart] - near[left] < width:
                start, width = near[left], near[left + apart] - near[left]
        offer(archive, state, k, state.window[0] - MARGIN + start, width, as_int(0))


@inlined
def _list_survivors(
    counters: Counters, extent: Extent, candidate: int, place: int, step: int
) -> int:
    found = 0
    while found < _EDGE and 0 <= candidate < extent.candidates:
        unstruck = 0 if extent.first <= candidate < extent.end else OUTSIDE
        counters.columns[place + found * step] = counters.position[candidate]
        found += counters.strikes[candidate] == unstruck
        candidate += step
    return found
