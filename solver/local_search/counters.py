"""The incremental counters of a walk, and how they are opened for a state.

A walk only ever moves a prime to one of its thin classes, so the counters cover those alone: a row
of *options* per prime. A candidate then lies in a handful of options, not in one class of each
prime, and striking it updates a handful of counters. Options are chosen anew for every walk.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import bit_at, words_of
from boundsdb.solver.bit_sieve.count_columns import (
    FULL,
    clear,
    empty_column,
    is_empty,
    least_weight,
    weigh,
)
from boundsdb.solver.kernels.jit import as_int, inlined, kernel, part
from boundsdb.solver.kernels.rng import Random, below
from boundsdb.solver.kernels.vector_operations import (
    LANES,
    at_most,
    bits_below,
    count_bits,
    lowest_bit,
    without_lowest_bit,
)
from boundsdb.solver.local_search.state import State, Strip, extent_of, lay_out

ROW = 2 * LANES
"""Options per prime. Option o belongs to row o // ROW, and a row is scanned as two 64-bit masks."""

MARGIN = 48
"""How far past each end of the window the counters reach, for windows that stick out."""

OUTSIDE = 2
"""Added to the strikes of a candidate in the margin, so that it never counts in a cost."""

_SURVIVOR = 3
"""A survivor's weight in choosing options. A struck candidate weighs 1: a walk may free it."""

_ROOM = 4_000_000
"""The options hold at most this many members, and one more for every third x of the window."""


class Counters(NamedTuple):
    # Per row: a prime with no class that is empty of candidates.
    prime_index: NDArray[np.uint32]
    chosen: NDArray[np.uint32]
    # Per option. Its cost is the number of its members in the window that no other prime strikes.
    cost: NDArray[np.uint8]
    residue: NDArray[np.uint32]
    members_start: NDArray[np.uint32]
    members: NDArray[np.uint32]
    # Per candidate. `striker` is the XOR of the options that strike it: the one, if there is one.
    position: NDArray[np.uint32]  # On the strip.
    strikes: NDArray[np.uint16]
    striker: NDArray[np.uint32]
    options_start: NDArray[np.uint32]
    options: NDArray[np.uint32]
    # Per word of the strip.
    candidates_before: NDArray[np.uint32]
    # Scratch: the columns of the row that is being filled, or the survivors at the edges.
    columns: NDArray[np.int64]
    room: int


class Extent(NamedTuple):
    """What is in use of the counters. The window holds the candidates `range(first, end)`."""

    rows: int
    candidates: int
    first: int
    end: int
    survivors: int


def new_counters(strip: Strip, widest: int) -> Counters:
    """Room for the worst case. The pages that a search never touches take no memory."""
    rows, length = len(strip.primes), widest + 1 + 2 * MARGIN
    one_each = int((length // strip.primes[strip.fixed :] + 1).sum())
    room = min(ROW * one_each, _ROOM + length // 3)
    pairs = room + one_each + 1
    return Counters(
        prime_index=np.empty(rows, np.uint32),
        chosen=np.empty(rows, np.uint32),
        cost=np.empty(rows * ROW, np.uint8),
        residue=np.empty(rows * ROW, np.uint32),
        members_start=np.empty(rows * ROW + 1, np.uint32),
        members=np.empty(pairs, np.uint32),
        position=np.empty(length, np.uint32),
        strikes=np.empty(length, np.uint16),
        striker=np.empty(length, np.uint32),
        options_start=np.empty(length + 2, np.uint32),
        options=np.empty(pairs, np.uint32),
        candidates_before=np.empty(len(strip.candidates), np.uint32),
        columns=np.empty(ROW, np.int64),
        room=room,
    )


@kernel
def open_counters(
    counters: Counters, strip: Strip, state: State, slack: int, pinned: int, random: Random
) -> Extent:
    """Choose the options around a state and count everything. Prime `pinned` gets no choice."""
    origin, length = extent_of(state, as_int(MARGIN))
    lay_out(strip, state, origin, length)
    candidates = _list_candidates(counters, strip, length)
    rows = 0
    counters.members_start[0] = 0
    for i in range(strip.fixed, len(strip.primes)):
        if strip.abort[0]:
            break
        p = strip.primes[i]
        column = (state.struck_class[i] - origin) % p
        if is_empty(strip.candidates, p, column, length):
            continue
        empty = empty_column(strip.candidates, p, p, length)
        if empty >= 0:
            state.struck_class[i] = (origin + empty) % p
            continue
        counters.prime_index[rows] = i
        counters.chosen[rows] = rows * ROW
        weigh_classes(strip, p, length)
        heaviest = -1 if i == pinned else _SURVIVOR * strip.weights[column] + slack
        count = _thin_columns(counters, strip, p, column, min(heaviest, FULL - 1), random)
        _fill_row(counters, strip, rows, count, p, origin % p, length)
        rows += 1
    _index_options(counters, rows, candidates)
    first = _candidate_at(counters, strip, as_int(MARGIN))
    end = _candidate_at(counters, strip, length - MARGIN)
    return Extent(rows, candidates, first, end, _count(counters, rows, candidates, first, end))


@part
def weigh_classes(strip: Strip, p: int, length: int) -> None:
    clear(strip.weights, p)
    weigh(strip.weights, strip.candidates, as_int(1), p, p, length)
    weigh(strip.weights, strip.survivors, as_int(_SURVIVOR - 1), p, p, length)


@inlined
def _list_candidates(counters: Counters, strip: Strip, length: int) -> int:
    count = 0
    for word in range(words_of(length)):
        counters.candidates_before[word] = count
        rest = strip.candidates[word]
        while rest:
            counters.position[np.uint64(count)] = 64 * word + lowest_bit(rest)
            rest = without_lowest_bit(rest)
            count += 1
    return count


@inlined
def _candidate_at(counters: Counters, strip: Strip, x: int) -> int:
    """The number of the first candidate from x on."""
    word = np.uint64(x >> 6)
    earlier = count_bits(strip.candidates[word] & bits_below(x))
    return as_int(counters.candidates_before[word]) + earlier


@inlined
def _thin_columns(
    counters: Counters, strip: Strip, p: int, current: int, heaviest: int, random: Random
) -> int:
    """List the current column and then the thinnest others. Return how many."""
    counters.columns[0] = current
    strip.weights[current] = FULL
    count = 1
    blocks = (p + LANES - 1) // LANES
    block = below(random, blocks)  # Decides which of the equally thin find room.
    for weight in range(least_weight(strip.weights, p), heaviest + 1):
        for _ in range(blocks):
            block = block + 1 if block + 1 < blocks else 0
            equal = at_most(strip.weights, block * LANES, weight)
            equal &= ~at_most(strip.weights, block * LANES, weight - 1)
            while equal:
                counters.columns[count] = block * LANES + lowest_bit(equal)
                equal = without_lowest_bit(equal)
                count += 1
                if count == ROW:
                    return count
    return count


@inlined
def _fill_row(
    counters: Counters, strip: Strip, row: int, count: int, p: int, shift: int, length: int
) -> None:
    used = first = as_int(counters.members_start[row * ROW])
    count = min(count, max((counters.room - used) // (length // p + 1), 1))
    for j in range(ROW):
        option = np.uint64(row * ROW + j)
        counters.cost[option] = FULL
        if j < count:
            x, before = counters.columns[j], used
            counters.residue[option] = x + shift if x + shift < p else x + shift - p
            while x < length:  # Write always and keep sometimes: a branch would be mispredicted.
                counters.members[np.uint64(used)] = x
                used += bit_at(strip.candidates, x)
                x += p
            counters.cost[option] = used - before
        counters.members_start[row * ROW + j + 1] = used
    for pair in range(np.uint64(first), np.uint64(used)):
        counters.members[pair] = _candidate_at(counters, strip, as_int(counters.members[pair]))


@inlined
def _index_options(counters: Counters, rows: int, candidates: int) -> None:
    """Turn the members of each option into the options of each candidate, by a counting sort."""
    for candidate in range(candidates + 2):
        counters.options_start[candidate] = 0
    for pair in range(counters.members_start[rows * ROW]):
        counters.options_start[counters.members[pair] + 2] += 1
    for candidate in range(candidates):
        counters.options_start[candidate + 2] += counters.options_start[candidate + 1]
    for option in range(rows * ROW):
        for pair in range(counters.members_start[option], counters.members_start[option + 1]):
            slot = counters.members[pair] + 1
            counters.options[counters.options_start[slot]] = option
            counters.options_start[slot] += 1


@inlined
def _count(counters: Counters, rows: int, candidates: int, first: int, end: int) -> int:
    for candidate in range(candidates):
        counters.striker[candidate] = 0
        counters.strikes[candidate] = 0
        if not first <= candidate < end:
            counters.strikes[candidate] = OUTSIDE
            _charge(counters, candidate, -1)
    survivors = end - first
    for row in range(rows):
        survivors -= counters.cost[counters.chosen[row]]
        strike(counters, counters.chosen[row])
    return survivors


@inlined
def _charge(counters: Counters, candidate: int, change: int) -> None:
    for pair in range(counters.options_start[candidate], counters.options_start[candidate + 1]):
        counters.cost[counters.options[pair]] += change


@inlined
def strike(counters: Counters, option: int) -> None:
    """Strike the members of an option. Its own cost depends on the other primes alone."""
    own = counters.cost[option]
    for pair in range(counters.members_start[option], counters.members_start[option + 1]):
        member = counters.members[pair]
        strikes = counters.strikes[member]
        if strikes == 0:
            _charge(counters, member, -1)
        elif strikes == 1:
            counters.cost[counters.striker[member]] -= 1
        counters.strikes[member] = strikes + 1
        counters.striker[member] ^= option
    counters.cost[option] = own


@inlined
def lift(counters: Counters, option: int) -> None:
    """Undo `strike`."""
    own = counters.cost[option]
    for pair in range(counters.members_start[option], counters.members_start[option + 1]):
        member = counters.members[pair]
        strikes = counters.strikes[member] - 1
        counters.strikes[member] = strikes
        counters.striker[member] ^= option
        if strikes == 0:
            _charge(counters, member, 1)
        elif strikes == 1:
            counters.cost[counters.striker[member]] += 1
    counters.cost[option] = own
