"""The search over the primes in the lanes, where nearly all of the nodes are.

A node searches the thin classes of one prime, bars them, and is weighed again. Nodes go through
these steps in batches, and each step keeps or drops them by counting and not by branching: the
processor then works on many nodes at once, and has next to nothing to mispredict.

Within a batch, node i is bit i of a word, and its child is 512 * i + 64 * lane + class.
"""

from boundsdb.solver.exhaustive.class_counts import (
    Excess,
    bar_thin,
    load_excess,
    store_excess,
    strike,
    thin_classes,
)
from boundsdb.solver.exhaustive.deep_search import Finds, hand_over
from boundsdb.solver.exhaustive.loss_bound import weigh
from boundsdb.solver.exhaustive.workspace import BATCH, DEPTHS, NODE, ROOM, THIN, Workspace
from boundsdb.solver.inputs_and_outputs import StopFlag
from boundsdb.solver.kernels.jit import as_int, as_offset, inlined, part
from boundsdb.solver.kernels.lane_operations import (
    count_lanes,
    every_lane,
    flags,
    greater_bytes,
    lanes_hit,
    load,
    load_from,
    load_word,
    one_bit_each,
    store,
    store_word,
    subtract_bytes,
)
from boundsdb.solver.kernels.vector_operations import (
    Block,
    count_bits,
    lowest_bit,
    without_lowest_bit,
)

MOST_SLACK = 100
"""A slack is kept in a signed byte, so it is clipped to this. No bound refutes a node with so much:
it goes straight to the deep search, which counts again."""


@inlined
def step_name(slot: int, column: int) -> int:
    """How a path records that this class was struck."""
    return 128 * slot + 64 - column


@inlined
def put(space: Workspace, node: int, excess: Excess, least: int, slack: int) -> None:
    thin = thin_classes(excess)
    store_excess(space.stack, NODE * node, excess)
    store(space.stack, NODE * node + THIN, thin)
    store_word(space.least, node, least)
    store_word(space.ties, node, count_lanes(thin))
    store_word(space.slack, node, slack)


@part
def empty_the_stacks(space: Workspace, least_batch: int, finds: Finds, stop: StopFlag) -> None:
    """Take batches, the deepest full one first, until no stack has `least_batch` nodes."""
    while not space.halted:
        depth = DEPTHS - 1
        while depth >= 0 and space.heights[depth] < BATCH:
            depth -= 1
        if depth < 0:
            depth = 0
            while depth < DEPTHS and space.heights[depth] < least_batch:
                depth += 1
            if depth == DEPTHS:
                return
        _take_batch(space, depth, finds, stop)
        space.halted |= stop[0]


@inlined
def _take_batch(space: Workspace, depth: int, finds: Finds, stop: StopFlag) -> None:
    count = min(space.heights[depth], BATCH)
    first = depth * ROOM + space.heights[depth] - count
    branching, going_on, going_deep = _sort_out(space, first, count, space.limits[depth])
    while going_deep:
        hand_over(space, first + lowest_bit(going_deep), depth, finds, stop)
        going_deep = without_lowest_bit(going_deep)
    if branching:
        children = _sift_roughly(space, first, branching)
        children = _sift_exactly(space, first, children, depth)
        _make_children(space, first, children, depth)
    space.heights[depth] += count_bits(going_on) - count
    _bar_searched(space, first, going_on)


@inlined
def _sort_out(space: Workspace, first: int, count: int, limit: int) -> tuple[int, int, int]:
    """The nodes that have children now, those that may have more, and those that leave the lanes.

    The *deficit* is by how much the bound falls short of the slack.
    """
    living = staying = with_deficit = with_thin = 0
    low_byte = every_lane(255)
    for group in range((count + 7) >> 3):
        at = 8 * first + 64 * group
        ties, slack = load_from(space.ties, at), load_from(space.slack, at)
        bound, counted, picked = weigh(load_from(space.least, at), ties)
        deficit = subtract_bytes(slack, bound)
        store(space.deficits, group, deficit)
        store_word(space.counted, group, flags(counted & ~picked))
        store_word(space.picked, group, flags(picked))
        is_near = greater_bytes(every_lane(limit), deficit)
        is_near = is_near & greater_bytes(every_lane(MOST_SLACK), slack)
        living |= lanes_hit(~greater_bytes(bound, slack) & low_byte) << 8 * group
        staying |= (lanes_hit(is_near & low_byte) & lanes_hit(picked)) << 8 * group
        with_deficit |= lanes_hit(deficit & low_byte) << 8 * group
        with_thin |= lanes_hit(ties & picked) << 8 * group
    living &= ~(-2 << count - 1)
    # Barring raises the bound by one, so a node with no deficit ends with these children.
    return living & staying & with_thin, living & staying & with_deficit, living & ~staying


@inlined
def _may_live(space: Workspace, first: int, i: int, struck: Block) -> bool:
    """Each counted prime whose thin classes a child misses adds one to its bound."""
    hit = lanes_hit(struck & load(space.stack, NODE * (first + i) + THIN))
    misses = count_bits(space.counted[as_offset(i)] & ~hit)
    return misses <= space.deficits[as_offset(i), 0]  # type: ignore[no-any-return]


@inlined
def _sift_roughly(space: Workspace, first: int, nodes: int) -> int:
    """List the children that may live, as if their paths had struck none of their survivors.

    A pass tries one class of each node that has any left.
    """
    kept, is_first = 0, True
    while nodes:
        space.pending += count_bits(nodes)
        waiting, nodes = nodes, 0
        while waiting:
            i = lowest_bit(waiting)
            waiting = without_lowest_bit(waiting)
            lane = lowest_bit(space.picked[as_offset(i)])
            if is_first:
                classes = load_word(space.stack, 8 * (NODE * (first + i) + THIN) + lane)
            else:
                classes = load_word(space.untried, i)
            row = 64 * lane + lowest_bit(classes)
            classes = without_lowest_bit(classes)
            store_word(space.untried, i, classes)
            nodes |= (classes != 0) << i
            space.passed[as_offset(kept)] = 512 * i + row
            kept += _may_live(space, first, i, load(space.rows, row))
        is_first = False
    return kept


@inlined
def _sift_exactly(space: Workspace, first: int, children: int, depth: int) -> int:
    """Take out of each child's row the places that its path has struck, and try it again."""
    kept = 0
    for n in range(children):
        child = space.passed[n]
        i, meetings = child >> 9, space.meetings[as_offset(child >> 6 & 7)]
        struck, path = load(space.rows, child & 511), space.paths[as_offset(first + i)]
        for step in range(2 + depth):
            place = meetings[as_offset(path[step] + (child & 63))] - as_int(path[step])
            struck = struck & ~one_bit_each(load_word(space.residues, place))
        store(space.struck, n, struck)
        space.children[as_offset(kept)] = n
        kept += _may_live(space, first, i, struck)
    return kept


@inlined
def _make_children(space: Workspace, first: int, children: int, depth: int) -> None:
    start = (depth + 1) * ROOM + space.heights[depth + 1]
    space.heights[depth + 1] += children
    for n in range(children):
        child, struck = space.passed[space.children[n]], load(space.struck, space.children[n])
        parent, lane = first + (child >> 9), child >> 6 & 7
        least = load_word(space.least, parent)
        cost = least >> 8 * lane & 255
        excess = load_excess(space.stack, NODE * parent)
        excess, least = strike(excess, least - (cost << 8 * lane), struck)
        _copy_path(space, parent, start + n)
        put(space, start + n, excess, least, load_word(space.slack, parent) - cost)
        space.paths[as_offset(start + n), as_offset(2 + depth)] = step_name(lane, child & 63)


@inlined
def _bar_searched(space: Workspace, first: int, nodes: int) -> None:
    """Bar the thin classes of each node's picked prime, and close up the stack."""
    to = first
    while nodes:
        i = lowest_bit(nodes)
        nodes = without_lowest_bit(nodes)
        node, lane = first + i, lowest_bit(space.picked[as_offset(i)])
        excess = bar_thin(load_excess(space.stack, NODE * node), load(space.whole_lane, lane))
        least, slack = load_word(space.least, node) + (1 << 8 * lane), load_word(space.slack, node)
        _copy_path(space, node, to)
        put(space, to, excess, least, slack)
        to += 1


@inlined
def _copy_path(space: Workspace, node: int, to: int) -> None:
    early, late = load_word(space.paths, 2 * node), load_word(space.paths, 2 * node + 1)
    store_word(space.paths, 2 * to, early)
    store_word(space.paths, 2 * to + 1, late)
