"""The search over all of the primes, on a byte for each class.

It takes the few nodes that outlast the lanes, and small questions whole. It has the lanes' bound
and branching, on a window of eight open primes: as one closes, the next takes its slot. Each depth
has its own window, with a lower bound on each prime's least count. The counts are shared.

More primes can only raise the bound. So it is tried before a child's counts are changed, and again
after each prime that joins the window, and most nodes end there.
"""

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.exhaustive.class_counts import barred_classes, load_excess
from boundsdb.solver.exhaustive.loss_bound import weigh
from boundsdb.solver.exhaustive.workspace import CLASSES, NODE, PLACES, SECOND, THIRD, Workspace
from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.kernels.jit import as_offset, inlined, part
from boundsdb.solver.kernels.lane_operations import (
    add_bytes,
    bytes_over,
    every_byte,
    every_lane,
    first_lane,
    flagged,
    flags,
    greater_bytes,
    least_byte,
    least_bytes,
    load,
    load_from,
    load_word,
    store,
    store_word,
    sum_bytes,
)
from boundsdb.solver.kernels.vector_operations import at_most, count_bits, lowest_bit, no_bits

Finds = NDArray[np.uint8]
"""A row of survivors for each set that is found. The search halts when they are full."""

BARRED = 128
"""Added to the count of a barred class. From the prime 13 on, no class has so many places."""


@part
def hand_over(space: Workspace, node: int, depth: int, finds: Finds, stop: StopFlag) -> None:
    """Search below a node of the lanes, which keeps its barred classes."""
    copy_survivors(space)
    first, chosen = space.root_primes + 3, 0
    for name in space.paths[node, : 2 + depth]:
        slot, column = name >> 7, 64 - (name & 127)
        prime = first + slot if slot < SECOND else first - 1 - (slot < THIRD)
        chosen |= 1 << prime
        for x in range(column, space.places, space.primes[prime]):
            space.deep_alive[as_offset(x)] = 0
    store(space.struck, 0, barred_classes(load_excess(space.stack, NODE * node)))
    for lane in range(space.lanes):
        space.also_barred[as_offset(first + lane)] = space.struck[0, lane]
    search_deep(space, first, chosen, finds, stop)


@inlined
def copy_survivors(space: Workspace) -> None:
    for block in range(PLACES // 64):
        store(space.deep_alive, block, load(space.alive, block))


@inlined
def count_survivors(alive: Finds) -> int:
    sums = no_bits()
    for block in range(PLACES // 64):
        sums = add_bytes(sums, load(alive, block))
    return sum_bytes(sums)  # type: ignore[no-any-return]


@part
def search_deep(space: Workspace, prime: int, chosen: int, finds: Finds, stop: StopFlag) -> None:
    """Search `deep_alive` with the primes from this one on, but for the bits of `chosen`.

    It counts only once it is complete. So a search that goes on after a halt skips as many of
    these calls as it had completed, and makes the others in full.
    """
    if space.halted:
        return
    if space.handed_over >= space.to_skip:
        found = space.found
        nodes = _search(space, prime, chosen, finds, stop)
        if space.halted:
            space.found = found if space.found < len(finds) else space.found
            return
        space.nodes += nodes
    space.handed_over += 1


@inlined
def _search(space: Workspace, prime: int, chosen: int, finds: Finds, stop: StopFlag) -> int:
    store_word(space.open_primes, 0, 0)
    store_word(space.open_least, 0, 0)
    space.next_prime[0], space.deep_slack[0] = prime, count_survivors(space.deep_alive) - space.k
    depth = nodes = trail = 0
    is_new = True
    while not space.halted:
        if is_new:
            space.trail_length[depth] = trail
            column = _first_child(space, depth, chosen, finds)
        else:
            column = _next_child(space, depth)
        is_new = False
        if column >= 0:
            space.trail[as_offset(trail)] = column
            trail, nodes = trail + 1, nodes + 1
            _list_struck(space, depth, column)
            is_new = _child_may_live(space, depth, column, prime)
            if is_new:
                _strike(space, depth)
                depth += 1
                space.halted |= stop[0]
            else:
                space.counts[as_offset(column)] += BARRED
            continue
        while trail > space.trail_length[depth]:
            trail -= 1
            space.counts[as_offset(space.trail[trail])] -= BARRED
        if depth == 0:
            break
        depth -= 1
        _restore(space, depth)
        space.counts[as_offset(space.trail[trail - 1])] += BARRED
    return nodes


@inlined
def _first_child(space: Workspace, depth: int, chosen: int, finds: Finds) -> int:
    """Open a node. Returns where the class of its first child is counted, or -1 if it has none."""
    if space.deep_slack[depth] < 0 or not _fill_window(space, depth, chosen):
        return -1
    if not load_word(space.open_least, depth):
        _keep(space, finds)
        return -1
    ties = 0
    for slot in range(8):
        ties |= _count_thin(space, depth, slot) << 8 * slot
    space.deep_ties[depth] = ties
    return _next_child(space, depth) if _pick(space, depth) else -1


@inlined
def _next_child(space: Workspace, depth: int) -> int:
    """The picked prime's next thin class. With none left, its least count rises."""
    while True:
        slot = space.deep_pick[depth]
        prime, least = space.open_primes[depth, slot], space.open_least[depth, slot]
        for start in range(CLASSES * prime, CLASSES * prime + space.primes[prime], 64):
            thin = at_most(space.counts, start, least)
            if thin != 0:
                return start + lowest_bit(thin)
        store_word(space.open_least, depth, load_word(space.open_least, depth) + (1 << 8 * slot))
        others = space.deep_ties[depth] & ~(255 << 8 * slot)
        space.deep_ties[depth] = others | _count_thin(space, depth, slot) << 8 * slot
        if not _pick(space, depth):
            return -1


@inlined
def _keep(space: Workspace, finds: Finds) -> None:
    for block in range(PLACES // 64):
        store(finds[space.found], block, load(space.deep_alive, block))
    space.found += 1
    space.halted |= space.found == len(finds)


@inlined
def _fill_window(space: Workspace, depth: int, chosen: int) -> bool:
    """Give each free slot the next prime with no empty class. False if the bound refutes."""
    prime, least = space.next_prime[depth], load_word(space.open_least, depth)
    for slot in range(8):
        while least >> 8 * slot & 255 == 0 and prime < space.prime_count:
            if prime >= 63 or not chosen >> prime & 1:
                space.open_primes[depth, slot] = prime
                space.open_crowding[depth, slot] = space.crowding[prime]
                least |= _count_classes(space, prime) << 8 * slot
                if _weigh(space, depth, least)[0] > space.deep_slack[depth]:
                    return False
            prime += 1
    space.next_prime[depth] = prime
    store_word(space.open_least, depth, least)
    return True


@inlined
def _count_classes(space: Workspace, prime: int) -> int:
    """Returns the least count."""
    p, least = space.primes[as_offset(prime)], ~no_bits()
    barred = space.also_barred[as_offset(prime)]
    for word in range((p + 63) >> 6):
        counts, x = flagged(barred | space.barred[as_offset(prime), word]), 64 * word
        while x < space.places:
            counts = add_bytes(counts, load_from(space.deep_alive, x))
            x += p
        store(space.counts, CLASSES // 64 * prime + word, counts)
        least, barred = least_bytes(least, counts), 0
    return min(least_byte(least), BARRED - 1)


@inlined
def _count_thin(space: Workspace, depth: int, slot: int) -> int:
    prime, least = space.open_primes[depth, slot], space.open_least[depth, slot]
    thin = count_bits(at_most(space.counts, CLASSES * prime, least))
    for word in range(1, (space.primes[prime] + 63) >> 6):
        thin += count_bits(at_most(space.counts, CLASSES * prime + 64 * word, least))
    return min(thin, 255)


@inlined
def _weigh(space: Workspace, depth: int, least: int) -> tuple[int, int]:
    """The bound from these least counts of the window's primes, and a bit for the slot to pick."""
    # A small prime's class may meet another more than once, which takes from its term.
    terms = bytes_over(every_lane(least), every_lane(load_word(space.open_crowding, depth)))
    bound, _, picked = weigh(terms, every_lane(space.deep_ties[depth]))
    return first_lane(bound) & 255, flags(picked) & 255


@inlined
def _pick(space: Workspace, depth: int) -> bool:
    """Choose the slot to branch on, unless the bound or one least count refutes the node."""
    least, slack = load_word(space.open_least, depth), space.deep_slack[depth]
    bound, choice = _weigh(space, depth, least)
    space.deep_pick[depth] = lowest_bit(choice) if choice else lowest_bit(least) >> 3
    too_many = greater_bytes(every_lane(least), every_byte(min(slack, BARRED - 2)))
    return bound <= slack and not first_lane(too_many)


@inlined
def _list_struck(space: Workspace, depth: int, column: int) -> None:
    x, p, lost = column % CLASSES, space.primes[column // CLASSES], 0
    while x < space.places:
        space.deep_struck[depth, as_offset(lost)] = x
        lost += space.deep_alive[as_offset(x)]
        x += p
    space.deep_lost[depth] = lost


@inlined
def _child_may_live(space: Workspace, depth: int, column: int, first_prime: int) -> bool:
    """Try the bound on the child's other primes, if no class of theirs can lose two survivors."""
    struck = space.deep_struck[depth, : space.deep_lost[depth]]
    if struck[-1] - struck[0] >= space.primes[column // CLASSES] * space.primes[first_prime]:
        return True
    primes = load_word(space.open_primes, depth)
    least = every_lane(load_word(space.open_least, depth))
    for x in struck:
        counts = 0
        for slot in range(8):
            at = space.columns[x, as_offset(primes >> 8 * slot & 255)]
            counts |= space.counts[at] << 8 * slot
        least = least_bytes(least, bytes_over(every_lane(counts), every_byte(1)))
    others = first_lane(least) & ~(255 << 8 * space.deep_pick[depth])
    return _weigh(space, depth, others)[0] <= space.deep_slack[depth] - len(struck)  # type: ignore[no-any-return]


@inlined
def _strike(space: Workspace, depth: int) -> None:
    """Strike the listed class. Its count falls to 0, which closes the picked prime."""
    lost, primes = space.deep_lost[depth], load_word(space.open_primes, depth)
    store_word(space.open_primes, depth + 1, primes)
    store_word(space.open_least, depth + 1, load_word(space.open_least, depth))
    store_word(space.open_crowding, depth + 1, load_word(space.open_crowding, depth))
    for x in space.deep_struck[depth, :lost]:
        space.deep_alive[x] = 0
        for slot in range(8):
            at = space.columns[x, as_offset(primes >> 8 * slot & 255)]
            space.counts[at] -= 1
            space.open_least[depth + 1, slot] = min(
                space.open_least[depth + 1, slot], space.counts[at]
            )
    space.deep_slack[depth + 1] = space.deep_slack[depth] - lost
    space.next_prime[depth + 1] = space.next_prime[depth]


@inlined
def _restore(space: Workspace, depth: int) -> None:
    primes = load_word(space.open_primes, depth)
    for x in space.deep_struck[depth, : space.deep_lost[depth]]:
        space.deep_alive[x] = 1
        for slot in range(8):
            space.counts[space.columns[x, as_offset(primes >> 8 * slot & 255)]] += 1
