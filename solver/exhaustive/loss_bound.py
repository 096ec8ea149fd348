"""The bound on the survivors that are still to be lost, for eight nodes of the lanes at once."""

from boundsdb.solver.kernels.jit import inlined
from boundsdb.solver.kernels.lane_operations import (
    add_bytes,
    bytes_over,
    equal_bytes,
    every_byte,
    every_lane,
    greater_bytes,
    least_bytes,
    subtract_bytes,
    turned,
)
from boundsdb.solver.kernels.vector_operations import Block, no_bits

_EARLIER_FIRST = 0x0001020304050607
"""Breaks ties, so that the ranks are 0 to 7."""


@inlined
def weigh(least: Block, ties: Block) -> tuple[Block, Block, Block]:
    """Each node is a lane of the blocks, with a byte for each prime: its least count, under 128,
    and how many thin classes it has.

    Returns the bound, in every byte of a node's lane, and two masks of bytes: the primes that count
    in it, and of those the one with the fewest thin classes.
    """
    key = turned(least_bytes(least, every_byte(15)), 3) | every_lane(_EARLIER_FIRST)
    rank = no_bits()
    for turn in range(1, 8):
        rank = subtract_bytes(rank, greater_bytes(turned(key, 8 * turn), key))
    bound = bytes_over(least, rank)
    # A prime whose term is just 0 counts too: with one prime fewer before it, it would add 1.
    counted = ~greater_bytes(rank, least) & greater_bytes(least, no_bits())
    # A class of a later prime has fewer survivors, so it is more likely to miss the others.
    score = turned(least_bytes(ties, every_byte(15)), 3) | (rank ^ every_byte(7)) | ~counted
    best = score
    for turn in range(3):
        bound = add_bytes(bound, turned(bound, 8 << turn))
        best = least_bytes(best, turned(best, 8 << turn))
    return bound, counted, equal_bytes(score, best) & counted
