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
from boundsdb.solver.exhaustive.lane_search import MOST_SLACK, empty_the_stacks, put, step_name
from boundsdb.solver.exhaustive.workspace import (
    BATCH,
    NO_CLASS,
    NOWHERE,
    PLACES,
    SECOND,
    THIRD,
    Workspace,
)
from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.kernels.jit import as_index, as_offset, inlined, kernel, part
from boundsdb.solver.kernels.lane_operations import load, one_bit_each, store, store_word
from boundsdb.solver.kernels.vector_operations import lowest_bit, no_bits, without_lowest_bit

MOST_LEAST = 15
"""A least count starts no higher, so that a first bound stays within `MOST_SLACK`."""


def search_roots(space: Workspace, step: int, finds: Finds, stop: StopFlag) -> None:
    """Search `space.root` and every `step`-th after it. If it halts, the workspace says where.

    There are two kernels, so that a small question does not wait for the lanes to compile.
    """
    search = _search_with_lanes if space["lanes"] else _search_without_lanes
    search(space, step, finds, stop)


@kernel
def _search_with_lanes(space: Workspace, step: int, finds: Finds, stop: StopFlag) -> None:
    while space.root < space.period:
        ends, slack = _open_root(space)
        if slack >= 0:
            _each_first(space, ends, slack, finds, stop)
            if space.halted:
                return
        _next_root(space, step)


@kernel
def _search_without_lanes(space: Workspace, step: int, finds: Finds, stop: StopFlag) -> None:
    while space.root < space.period:
        _, slack = _open_root(space)
        if slack >= 0:
            copy_survivors(space)
            search_deep(space, space.root_primes, 0, finds, stop)
            if space.halted:
                return
        _next_root(space, step)


@inlined
def _open_root(space: Workspace) -> tuple[Ends, int]:
    """The survivors at the ends, and the slack, which is negative if the root needs no search."""
    ends = _root_ends(space)
    return ends, _sieve_root(space) if ends[0] and ends_hold(space, ends) else -1


@inlined
def _next_root(space: Workspace, step: int) -> None:
    space.root += step
    space.branch = space.handed_over = space.to_skip = 0


@inlined
def _root_ends(space: Workspace) -> Ends:
    """The survivors at the ends, or none if the root is barred or follows its mirror image."""
    last, root = space.places - 1, as_index(space.root)
    if root > (last - space.root) % space.period:
        return 0, 0
    ends = -1, -1
    for prime in range(space.root_primes):
        column = root % as_index(space.primes[prime])
        if space.barred[prime, 0] >> column & 1:
            return 0, 0
        ends = strike_ends(space, ends, prime, column)
    return ends


@inlined
def _sieve_root(space: Workspace) -> int:
    """Returns the slack."""
    for x in range(space.places):
        space.alive[x] = 1
    for p in space.primes[: space.root_primes]:
        for x in range(space.root % p, space.places, p):
            space.alive[as_index(x)] = 0
    return count_survivors(space.alive) - space.k  # type: ignore[no-any-return]


@part
def _fill_lanes(space: Workspace) -> int:
    """Enter the root's survivors in the rows and the planes. Returns the least counts."""
    first_lane = space.root_primes + 3
    for row in range(len(space.rows)):
        store(space.rows, row, no_bits())
    for at in range(8 * 64):
        space.counts[at] = 0
    for column in range(len(space.third_sizes)):
        space.third_sizes[column] = 0
    for x in range(PLACES):
        space.residues[x] = space.residues[PLACES + x] = NOWHERE
    for x in range(space.places):
        if space.alive[x]:
            # The first lane spares a place whose class meets one of another lane a second time.
            is_spared = False
            for lane in range(1, space.lanes):
                earlier = x - space.primes[first_lane] * space.primes[first_lane + lane]
                if earlier < 0:
                    break
                is_spared |= space.alive[earlier] > 0
            space.residues[x] = space.true_residues[x] | NO_CLASS * is_spared
            space.residues[PLACES + x] = NOWHERE if is_spared else space.residues[x]
            _toggle(space, x, 1)
            for lane in range(8):
                space.counts[as_index(64 * lane + (space.residues[x] >> 8 * lane & 63))] += 1
    leasts = 0
    for lane in range(8):
        barred = space.barred[first_lane + lane, 0] if lane < space.lanes else -1
        least = MOST_LEAST if lane < space.lanes else 0
        for column in range(64):
            least = min(least, space.counts[64 * lane + column] + 64 * (barred >> column & 1))
        leasts |= least << 8 * lane
        for plane in range(3):
            bits = 0
            for column in range(64):
                excess = min(space.counts[64 * lane + column] - least, THICK)
                bits |= (excess >> plane & 1) << column
            space.root_excess[plane, lane] = bits | barred
    return leasts


@inlined
def _toggle(space: Workspace, x: int, change: int) -> None:
    """Enter a survivor in the rows, with a `change` of 1, or take it out, with -1."""
    residues = space.residues[as_index(x)]
    bits = one_bit_each(residues)
    for lane in range(8):
        row = 64 * lane + (residues >> 8 * lane & 63)
        store(space.rows, row, load(space.rows, row) ^ bits)
    row = space.half_rows[as_index(x), 0]
    store(space.rows, row, load(space.rows, row) ^ bits)
    _toggle_third(space, x, change)


@inlined
def _toggle_third(space: Workspace, x: int, change: int) -> None:
    row = space.half_rows[as_index(x), 1]
    store(space.rows, row, load(space.rows, row) ^ one_bit_each(space.residues[as_index(x)]))
    space.third_sizes[as_index(row & 31)] += change


@inlined
def _list_class(space: Workspace, prime: int, column: int, places: Finds) -> int:
    count = 0
    for x in range(column, space.places, space.primes[prime]):
        places[as_index(count)] = x
        count += space.alive[as_index(x)]
    return count


@inlined
def _each_first(space: Workspace, ends: Ends, slack: int, finds: Finds, stop: StopFlag) -> None:
    prime, root_least = space.root_primes, -1
    while space.branch < space.primes[prime]:
        left = strike_ends(space, ends, prime, space.branch)
        if not space.barred[prime, 0] >> space.branch & 1 and ends_hold(space, left):
            root_least = _fill_lanes(space) if root_least < 0 else root_least
            excess, least = load_excess(space.root_excess, 0), root_least
            lost = _list_class(space, prime, space.branch, space.first_struck)
            for n in range(lost):
                x = space.first_struck[n]
                excess, least = strike(excess, least, one_bit_each(space.residues[x]))
                space.alive[x] = 0
                _toggle(space, x, -1)
            _each_second(space, left, excess, least, slack - lost, finds, stop)
            if space.halted:
                return
            for n in range(lost):
                space.alive[space.first_struck[n]] = 1
                _toggle(space, space.first_struck[n], 1)
        space.nodes += space.pending
        space.branch += 1
        space.pending = space.handed_over = space.to_skip = 0


@inlined
def _each_second(
    space: Workspace,
    ends: Ends,
    excess: Excess,
    least: int,
    slack: int,
    finds: Finds,
    stop: StopFlag,
) -> None:
    prime = space.root_primes + 1
    for column in range(space.primes[prime] + 1):
        is_past = column == space.primes[prime]
        left = strike_ends(space, ends, prime, column)
        if not space.barred[prime, 0] >> column & 1 and ends_hold(space, left):
            lost = _list_class(space, prime, column, space.second_struck)
            for n in range(lost):
                _toggle_third(space, space.second_struck[n], -1)
            below, its_least = _strike_halves(space, excess, least, SECOND, column)
            _each_third(space, left, below, its_least, slack - lost, step_name(SECOND, column))
            for n in range(lost):
                _toggle_third(space, space.second_struck[n], 1)
        empty_the_stacks(space, 1 if is_past else BATCH, finds, stop)
        if space.halted:
            return


@inlined
def _each_third(
    space: Workspace, ends: Ends, excess: Excess, least: int, slack: int, path: int
) -> None:
    """Put a node for each class on the first stack."""
    prime = space.root_primes + 2
    classes = ~space.barred[prime, 0]
    for side in range(2):
        needed = forced(space, ends[side])
        while needed:
            x = as_index(space.places - 1 - lowest_bit(needed) if side else lowest_bit(needed))
            excess = bar(excess, one_bit_each(space.true_residues[x]))
            classes &= ~(1 << (space.half_rows[x, 1] & 63))
            needed = without_lowest_bit(needed)
    node = space.heights[0]
    while classes:
        column = lowest_bit(classes)
        below, its_least = _strike_halves(space, excess, least, THIRD, column)
        its_slack = slack - space.third_sizes[as_offset(column)]
        put(space, node, below, its_least, min(its_slack, MOST_SLACK))
        store_word(space.paths, 2 * node, path | step_name(THIRD, column) << 16)
        node += its_slack >= 0
        classes = without_lowest_bit(classes)
    space.pending += node - space.heights[0]
    space.heights[0] = node


@inlined
def _strike_halves(
    space: Workspace, excess: Excess, least: int, slot: int, column: int
) -> tuple[Excess, int]:
    excess, least = strike(excess, least, load(space.rows, 64 * slot + column))
    return strike(excess, least, load(space.rows, 64 * (slot + 1) + column))
