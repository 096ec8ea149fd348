"""The end rule, on a word for each end: bit y is set if the place y steps from it survives."""

from boundsdb.solver.exhaustive.workspace import Workspace
from boundsdb.solver.kernels.jit import as_index, inlined
from boundsdb.solver.kernels.vector_operations import count_bits

Ends = tuple[int, int]


@inlined
def strike_ends(space: Workspace, ends: Ends, prime: int, column: int) -> Ends:
    strikes = space.end_strikes[as_index(prime), as_index(column)]
    return ends[0] & ~strikes[0], ends[1] & ~strikes[1]


@inlined
def ends_hold(space: Workspace, ends: Ends) -> bool:
    short = False
    for rule in range(space.end_rules):
        near = space.end_places[rule]
        short |= (
            min(count_bits(ends[0] & near), count_bits(ends[1] & near)) < space.end_counts[rule]
        )
    return not short


@inlined
def forced(space: Workspace, end: int) -> int:
    """The survivors that a rule needs every one of, but for the end itself."""
    needed = 0
    for rule in range(space.end_rules):
        near = end & space.end_places[rule]
        needed |= near * (count_bits(near) == space.end_counts[rule])
    return needed & ~1
