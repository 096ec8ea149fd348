"""The top of the search: each root of a unit, and every class of the three primes after it."""

from boundsdb.solver.exhaustive.class_counts import (
    THICK,
    Excess,
    bar,
    load_excess,
    strike,
)
from boundsdb.solver.exhaustive.deep_search import (
    Finds,
    copy_survivors,
    count_survivors,
    search_deep,
)
from boundsdb.solver.exhaustive.end_rule import Ends, ends_hold, forced, strike_ends
from boundsdb.solver.exhaustive.lane_search import MOST_SLACK, put, step_name, work_off
from boundsdb.solver.exhaustive.workspace import (
    BATCH,
    NO_CLASS,
    NOWHERE,
    PLACES,
    SECOND,
    THIRD,
    Desk,
)
from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.kernels.jit import as_index, as_offset, inlined, kernel, part
from boundsdb.solver.kernels.lane_operations import load, one_bit_each, store, store_word
from boundsdb.solver.kernels.vector_operations import lowest_bit, no_bits, without_lowest_bit

MOST_LEAST = 15
"""A least count starts no higher, so that a first bound stays within `MOST_SLACK`."""


def search_roots(desk: Desk, step: int, finds: Finds, stop: StopFlag) -> None:
    """Search `desk.root` and every `step`-th after it. If it halts, the desk says where.

    There are two kernels, so that a small question does not wait for the lanes to compile.
    """
    search = _search_with_lanes if desk["lanes"] else _search_without_lanes
    search(desk, step, finds, stop)


@kernel
def _search_with_lanes(desk: Desk, step: int, finds: Finds, stop: StopFlag) -> None:
    while desk.root < desk.period:
        ends, slack = _open_root(desk)
        if slack >= 0:
            _each_first(desk, ends, slack, finds, stop)
            if desk.halted:
                return
        _next_root(desk, step)


@kernel
def _search_without_lanes(desk: Desk, step: int, finds: Finds, stop: StopFlag) -> None:
    while desk.root < desk.period:
        _, slack = _open_root(desk)
        if slack >= 0:
            copy_survivors(desk)
            search_deep(desk, desk.root_primes, 0, finds, stop)
            if desk.halted:
                return
        _next_root(desk, step)


@inlined
def _open_root(desk: Desk) -> tuple[Ends, int]:
    """The survivors at the ends, and the slack, which is negative if the root needs no search."""
    ends = _root_ends(desk)
    return ends, _sieve_root(desk) if ends[0] and ends_hold(desk, ends) else -1


@inlined
def _next_root(desk: Desk, step: int) -> None:
    desk.root += step
    desk.branch = desk.handed_over = desk.to_skip = 0


@inlined
def _root_ends(desk: Desk) -> Ends:
    """The survivors at the ends, or none if the root is barred or follows its mirror image."""
    last, root = desk.places - 1, as_index(desk.root)
    if root > (last - desk.root) % desk.period:
        return 0, 0
    ends = -1, -1
    for prime in range(desk.root_primes):
        column = root % as_index(desk.primes[prime])
        if desk.barred[prime, 0] >> column & 1:
            return 0, 0
        ends = strike_ends(desk, ends, prime, column)
    return ends


@inlined
def _sieve_root(desk: Desk) -> int:
    """Returns the slack."""
    for x in range(desk.places):
        desk.alive[x] = 1
    for p in desk.primes[: desk.root_primes]:
        for x in range(desk.root % p, desk.places, p):
            desk.alive[as_index(x)] = 0
    return count_survivors(desk.alive) - desk.k  # type: ignore[no-any-return]


@part
def _fill_lanes(desk: Desk) -> int:
    """Enter the root's survivors in the rows and the planes. Returns the least counts."""
    first_lane = desk.root_primes + 3
    for row in range(len(desk.rows)):
        store(desk.rows, row, no_bits())
    for at in range(8 * 64):
        desk.counts[at] = 0
    for column in range(len(desk.third_sizes)):
        desk.third_sizes[column] = 0
    for x in range(PLACES):
        desk.residues[x] = desk.residues[PLACES + x] = NOWHERE
    for x in range(desk.places):
        if desk.alive[x]:
            # The first lane spares a place whose class meets one of another lane a second time.
            is_spared = False
            for lane in range(1, desk.lanes):
                twin = x - desk.primes[first_lane] * desk.primes[first_lane + lane]
                if twin < 0:
                    break
                is_spared |= desk.alive[twin] > 0
            desk.residues[x] = desk.true_residues[x] | NO_CLASS * is_spared
            desk.residues[PLACES + x] = NOWHERE if is_spared else desk.residues[x]
            _toggle(desk, x, 1)
            for lane in range(8):
                desk.counts[as_index(64 * lane + (desk.residues[x] >> 8 * lane & 63))] += 1
    leasts = 0
    for lane in range(8):
        barred = desk.barred[first_lane + lane, 0] if lane < desk.lanes else -1
        least = MOST_LEAST if lane < desk.lanes else 0
        for column in range(64):
            least = min(least, desk.counts[64 * lane + column] + 64 * (barred >> column & 1))
        leasts |= least << 8 * lane
        for plane in range(3):
            bits = 0
            for column in range(64):
                excess = min(desk.counts[64 * lane + column] - least, THICK)
                bits |= (excess >> plane & 1) << column
            desk.root_excess[plane, lane] = bits | barred
    return leasts


@inlined
def _toggle(desk: Desk, x: int, change: int) -> None:
    """Enter a survivor in the rows, with a `change` of 1, or take it out, with -1."""
    residues = desk.residues[as_index(x)]
    bits = one_bit_each(residues)
    for lane in range(8):
        row = 64 * lane + (residues >> 8 * lane & 63)
        store(desk.rows, row, load(desk.rows, row) ^ bits)
    row = desk.half_rows[as_index(x), 0]
    store(desk.rows, row, load(desk.rows, row) ^ bits)
    _toggle_third(desk, x, change)


@inlined
def _toggle_third(desk: Desk, x: int, change: int) -> None:
    row = desk.half_rows[as_index(x), 1]
    store(desk.rows, row, load(desk.rows, row) ^ one_bit_each(desk.residues[as_index(x)]))
    desk.third_sizes[as_index(row & 31)] += change


@inlined
def _list_class(desk: Desk, prime: int, column: int, places: Finds) -> int:
    count = 0
    for x in range(column, desk.places, desk.primes[prime]):
        places[as_index(count)] = x
        count += desk.alive[as_index(x)]
    return count


@inlined
def _each_first(desk: Desk, ends: Ends, slack: int, finds: Finds, stop: StopFlag) -> None:
    prime, root_least = desk.root_primes, -1
    while desk.branch < desk.primes[prime]:
        left = strike_ends(desk, ends, prime, desk.branch)
        if not desk.barred[prime, 0] >> desk.branch & 1 and ends_hold(desk, left):
            root_least = _fill_lanes(desk) if root_least < 0 else root_least
            excess, least = load_excess(desk.root_excess, 0), root_least
            lost = _list_class(desk, prime, desk.branch, desk.first_struck)
            for n in range(lost):
                x = desk.first_struck[n]
                excess, least = strike(excess, least, one_bit_each(desk.residues[x]))
                desk.alive[x] = 0
                _toggle(desk, x, -1)
            _each_second(desk, left, excess, least, slack - lost, finds, stop)
            if desk.halted:
                return
            for n in range(lost):
                desk.alive[desk.first_struck[n]] = 1
                _toggle(desk, desk.first_struck[n], 1)
        desk.nodes += desk.pending
        desk.branch += 1
        desk.pending = desk.handed_over = desk.to_skip = 0


@inlined
def _each_second(
    desk: Desk, ends: Ends, excess: Excess, least: int, slack: int, finds: Finds, stop: StopFlag
) -> None:
    prime = desk.root_primes + 1
    for column in range(desk.primes[prime] + 1):
        is_past = column == desk.primes[prime]
        left = strike_ends(desk, ends, prime, column)
        if not desk.barred[prime, 0] >> column & 1 and ends_hold(desk, left):
            lost = _list_class(desk, prime, column, desk.second_struck)
            for n in range(lost):
                _toggle_third(desk, desk.second_struck[n], -1)
            below, its_least = _strike_halves(desk, excess, least, SECOND, column)
            _each_third(desk, left, below, its_least, slack - lost, step_name(SECOND, column))
            for n in range(lost):
                _toggle_third(desk, desk.second_struck[n], 1)
        work_off(desk, 1 if is_past else BATCH, finds, stop)
        if desk.halted:
            return


@inlined
def _each_third(desk: Desk, ends: Ends, excess: Excess, least: int, slack: int, path: int) -> None:
    """Put a node for each class on the first stack."""
    prime = desk.root_primes + 2
    classes = ~desk.barred[prime, 0]
    for side in range(2):
        needed = forced(desk, ends[side])
        while needed:
            x = as_index(desk.places - 1 - lowest_bit(needed) if side else lowest_bit(needed))
            excess = bar(excess, one_bit_each(desk.true_residues[x]))
            classes &= ~(1 << (desk.half_rows[x, 1] & 63))
            needed = without_lowest_bit(needed)
    node = desk.heights[0]
    while classes:
        column = lowest_bit(classes)
        below, its_least = _strike_halves(desk, excess, least, THIRD, column)
        its_slack = slack - desk.third_sizes[as_offset(column)]
        put(desk, node, below, its_least, min(its_slack, MOST_SLACK))
        store_word(desk.paths, 2 * node, path | step_name(THIRD, column) << 16)
        node += its_slack >= 0
        classes = without_lowest_bit(classes)
    desk.pending += node - desk.heights[0]
    desk.heights[0] = node


@inlined
def _strike_halves(
    desk: Desk, excess: Excess, least: int, slot: int, column: int
) -> tuple[Excess, int]:
    excess, least = strike(excess, least, load(desk.rows, 64 * slot + column))
    return strike(excess, least, load(desk.rows, 64 * (slot + 1) + column))
