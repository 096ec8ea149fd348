"""The incremental books of a walk, and how they are opened for a state.

A walk only ever moves a prime to one of its thin classes, so the books cover those alone: a row of
*options* per prime. A candidate then lies in a handful of options, not in one class of each prime,
and striking it updates a handful of counters. Options are chosen anew for every walk.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.chance import Random, below
from boundsdb.solver.kernels.jit import as_int, inlined, part
from boundsdb.solver.kernels.vector import LANES, at_most, lowest_bit
from boundsdb.solver.search.state import (
    FULL,
    STRUCK,
    SURVIVOR,
    State,
    Strip,
    lay_out,
    least_weight,
    weigh_classes,
)

ROW = 4 * LANES
"""Options per prime. Option o belongs to row o // ROW, and a row is scanned as two 64-bit masks."""

MARGIN = 48
"""How far past each end of the window the books reach, for the harvest."""

OUTSIDE = 2
"""Added to the strikes of a candidate in the margin, so that it never counts in a cost."""

_NO_CANDIDATE = 2**32 - 1


class Books(NamedTuple):
    # Per row: a prime with no class that is empty of candidates.
    prime_index: NDArray[np.uint32]
    chosen: NDArray[np.uint32]
    # Per option. Its cost is the number of its members in the window that no other prime strikes.
    cost: NDArray[np.uint8]
    residue: NDArray[np.uint16]
    members_start: NDArray[np.uint32]
    members: NDArray[np.uint32]
    # Per candidate. `striker` is the XOR of the options that strike it: the one, if there is one.
    position: NDArray[np.int64]
    strikes: NDArray[np.uint16]
    striker: NDArray[np.uint32]
    options_start: NDArray[np.uint32]
    options: NDArray[np.uint32]
    # Per index of the strip.
    candidate_at: NDArray[np.uint32]


class Extent(NamedTuple):
    """What is in use of the books. The window holds the candidates `range(first, end)`."""

    rows: int
    candidates: int
    first: int
    end: int
    survivors: int


def new_books(strip: Strip) -> Books:
    """Room for the worst case. The pages that a search never touches take no memory."""
    rows, length = len(strip.primes), len(strip.weight)
    pairs = int(np.minimum(length, ROW * (length // strip.primes[strip.fixed :] + 1)).sum()) + 1
    return Books(
        prime_index=np.empty(rows, np.uint32),
        chosen=np.empty(rows, np.uint32),
        cost=np.empty(rows * ROW, np.uint8),
        residue=np.empty(rows * ROW, np.uint16),
        members_start=np.empty(rows * ROW + 1, np.uint32),
        members=np.empty(pairs, np.uint32),
        position=np.empty(length, np.int64),
        strikes=np.empty(length, np.uint16),
        striker=np.empty(length, np.uint32),
        options_start=np.empty(length + 2, np.uint32),
        options=np.empty(pairs, np.uint32),
        candidate_at=np.empty(length, np.uint32),
    )


@part
def open_books(
    books: Books, strip: Strip, state: State, slack: int, pinned: int, random: Random
) -> Extent:
    """Choose the options around a state and count everything. Prime `pinned` gets no choice."""
    origin = state.window[0] - MARGIN
    length = state.window[1] + MARGIN + 1 - origin
    lay_out(strip, state, origin, length)
    candidates = first = end = 0
    for x in range(length):
        present = strip.weight[x] & STRUCK
        books.candidate_at[x] = candidates | (present - 1)  # All bits are set if it is absent.
        books.position[np.uint64(candidates)] = origin + x
        candidates += present
        first += present * (x < MARGIN)
        end += present * (x < length - MARGIN)
    rows = 0
    books.members_start[0] = 0
    for i in range(strip.fixed, len(strip.primes)):
        p = strip.primes[i]
        empty = weigh_classes(strip, p, length)
        if empty >= 0:
            state.struck_class[i] = (origin + empty) % p
            continue
        books.prime_index[rows] = i
        books.chosen[rows] = rows * ROW
        column = (state.struck_class[i] - origin) % p
        heaviest = -1 if i == pinned else SURVIVOR * strip.class_weight[column] + slack
        count = _thin_columns(strip, p, column, min(heaviest, FULL - 1), random)
        _fill_row(books, strip, rows, count, p, origin % p, length)
        rows += 1
    _index_options(books, rows, candidates)
    return Extent(rows, candidates, first, end, _count(books, rows, candidates, first, end))


@inlined
def _thin_columns(strip: Strip, p: int, current: int, heaviest: int, random: Random) -> int:
    """List in `scratch` the current column and then the thinnest others. Return how many."""
    strip.scratch[0] = current
    strip.class_weight[current] = FULL
    count = 1
    blocks = (p + LANES - 1) // LANES
    block = below(random, blocks)  # Decides which of the equally thin find room.
    for weight in range(least_weight(strip, p), heaviest + 1):
        for _ in range(blocks):
            block = block + 1 if block + 1 < blocks else 0
            equal = at_most(strip.class_weight, block * LANES, weight)
            equal &= ~at_most(strip.class_weight, block * LANES, weight - 1)
            while equal:
                strip.scratch[count] = block * LANES + lowest_bit(equal)
                equal &= equal - 1
                count += 1
                if count == ROW:
                    return count
    return count


@inlined
def _fill_row(
    books: Books, strip: Strip, row: int, count: int, p: int, shift: int, length: int
) -> None:
    used = as_int(books.members_start[row * ROW])
    for j in range(ROW):
        option = np.uint64(row * ROW + j)
        books.cost[option] = FULL
        if j < count:
            x, before = strip.scratch[j], used
            books.residue[option] = x + shift if x + shift < p else x + shift - p
            while x < length:  # Write always and keep sometimes: a branch would be mispredicted.
                candidate = books.candidate_at[np.uint64(x)]
                books.members[np.uint64(used)] = candidate
                used += candidate != _NO_CANDIDATE
                x += p
            books.cost[option] = used - before
        books.members_start[row * ROW + j + 1] = used


@inlined
def _index_options(books: Books, rows: int, candidates: int) -> None:
    """Turn the members of each option into the options of each candidate, by a counting sort."""
    for candidate in range(candidates + 2):
        books.options_start[candidate] = 0
    for pair in range(books.members_start[rows * ROW]):
        books.options_start[books.members[pair] + 2] += 1
    for candidate in range(candidates):
        books.options_start[candidate + 2] += books.options_start[candidate + 1]
    for option in range(rows * ROW):
        for pair in range(books.members_start[option], books.members_start[option + 1]):
            slot = books.members[pair] + 1
            books.options[books.options_start[slot]] = option
            books.options_start[slot] += 1


@inlined
def _count(books: Books, rows: int, candidates: int, first: int, end: int) -> int:
    for candidate in range(candidates):
        books.striker[candidate] = 0
        books.strikes[candidate] = 0
        if not first <= candidate < end:
            books.strikes[candidate] = OUTSIDE
            _charge(books, candidate, -1)
    survivors = end - first
    for row in range(rows):
        survivors -= books.cost[books.chosen[row]]
        strike(books, books.chosen[row])
    return survivors


@inlined
def _charge(books: Books, candidate: int, change: int) -> None:
    for pair in range(books.options_start[candidate], books.options_start[candidate + 1]):
        books.cost[books.options[pair]] += change


@inlined
def strike(books: Books, option: int) -> None:
    """Strike the members of an option. Its own cost depends on the other primes alone."""
    own = books.cost[option]
    for pair in range(books.members_start[option], books.members_start[option + 1]):
        member = books.members[pair]
        strikes = books.strikes[member]
        if strikes == 0:
            _charge(books, member, -1)
        elif strikes == 1:
            books.cost[books.striker[member]] -= 1
        books.strikes[member] = strikes + 1
        books.striker[member] ^= option
    books.cost[option] = own


@inlined
def lift(books: Books, option: int) -> None:
    """Undo `strike`."""
    own = books.cost[option]
    for pair in range(books.members_start[option], books.members_start[option + 1]):
        member = books.members[pair]
        strikes = books.strikes[member] - 1
        books.strikes[member] = strikes
        books.striker[member] ^= option
        if strikes == 0:
            _charge(books, member, 1)
        elif strikes == 1:
            books.cost[books.striker[member]] += 1
    books.cost[option] = own
