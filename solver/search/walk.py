"""The insert moves: each prime in turn moves to another class that strikes no more survivors."""

from typing import NamedTuple

from boundsdb.solver.kernels.chance import Random, bits
from boundsdb.solver.kernels.jit import as_index, as_int, inlined, part
from boundsdb.solver.kernels.vector import LANES, at_most, count_bits
from boundsdb.solver.search.archive import Archive, harvest
from boundsdb.solver.search.books import OUTSIDE, ROW, Books, Extent, lift, strike
from boundsdb.solver.search.state import FULL, State, Strip, nth_bit

_EDGE = 5
"""Windows are harvested that end within this many survivors of the walk's own."""

_HARVEST_EVERY = 8


class Walked(NamedTuple):
    survivors: int
    moves: int


@part
def walk(
    books: Books,
    extent: Extent,
    strip: Strip,
    state: State,
    archive: Archive,
    sweeps: int,
    heat: float,
    random: Random,
) -> Walked:
    """Sweep over the rows. A share `heat` of the steps may also lose one survivor."""
    survivors, best, moves = extent.survivors, 0, 0
    hot = int(heat * 65536)
    for sweep in range(sweeps):
        for row in range(extent.rows):
            old = books.chosen[row]
            new = as_index(_pick(books, row, hot, random))
            if new != old:
                survivors += as_int(books.cost[old]) - books.cost[new]
                lift(books, old)
                strike(books, new)
                books.chosen[row] = new
                state.struck_class[books.prime_index[row]] = books.residue[new]
                moves += 1
        if survivors > best or (survivors == best and sweep % _HARVEST_EVERY == 0):
            best = survivors
            _harvest_edges(books, extent, strip, state, archive, survivors)
    return Walked(best, moves)


@inlined
def _pick(books: Books, row: int, hot: int, random: Random) -> int:
    """Choose evenly among the cheaper options, or if there are none among those that tie.

    That is the paper's levels 0 to 2. Moves between options of cost 0 matter too: they free
    candidates that are struck twice. After a hot step every other prime gets one chance to profit
    from it, and then it is taken back.
    """
    old = as_int(books.chosen[row])
    own, start, dice = as_int(books.cost[old]), row * ROW, bits(random)
    cheaper = 0
    for block in range(0, ROW, LANES):
        cheaper |= at_most(books.cost, start + block, own - 1)
    most = own - 1 if own and cheaper else min(own + ((dice & 0xFFFF) < hot), FULL - 1)
    low = _costing_at_most(books, start, most, old)
    high = _costing_at_most(books, start + 64, most, old)
    if not low | high:
        return old
    lower_count = count_bits(low)
    pick = ((dice >> 16) * (lower_count + count_bits(high))) >> 16
    upper = pick >= lower_count
    return start + 64 * upper + nth_bit(high if upper else low, pick - lower_count * upper)


@inlined
def _costing_at_most(books: Books, start: int, most: int, but: int) -> int:
    """A mask of those of the 64 options from `start` that are cheap enough."""
    mask = at_most(books.cost, start, most) | at_most(books.cost, start + LANES, most) << LANES
    return mask & ~((start <= but < start + 64) << (but & 63))


@part
def _harvest_edges(
    books: Books, extent: Extent, strip: Strip, state: State, archive: Archive, survivors: int
) -> None:
    """List the survivors near both edges by their rank, and offer the windows between them."""
    if survivors < 2 * _EDGE:
        return
    ranked = strip.scratch
    last = _EDGE + survivors - 1
    before = _list_survivors(books, extent, strip, extent.first - 1, _EDGE - 1, -1)
    after = _list_survivors(books, extent, strip, extent.end, last + 1, 1)
    _list_survivors(books, extent, strip, extent.first, _EDGE, 1)
    _list_survivors(books, extent, strip, extent.end - 1, last, -1)
    starts = (_EDGE - before, 2 * _EDGE - 1)
    harvest(archive, state, ranked, starts, (last - _EDGE + 1, last + after), 0)


@part
def _list_survivors(
    books: Books, extent: Extent, strip: Strip, candidate: int, rank: int, step: int
) -> int:
    found = 0
    while found < _EDGE and 0 <= candidate < extent.candidates:
        unstruck = 0 if extent.first <= candidate < extent.end else OUTSIDE
        strip.scratch[rank + found * step] = books.position[candidate]
        found += books.strikes[candidate] == unstruck
        candidate += step
    return found
