"""The class counts of eight primes at once: a lane to a prime, and a bit to a class.

Where `least` is positive, a class holds at least `least + excess` survivors. `least` is a word with
a byte for each lane, and the excess is three planes of bits. An excess stops at 6, and 7 marks a
class that is barred. The *thin* classes, those of excess 0, are then at hand without a search for
the minimum.
"""

from boundsdb.solver.kernels.jit import inlined
from boundsdb.solver.kernels.lane_operations import fill_lanes, load, one_less, store
from boundsdb.solver.kernels.vector_operations import Block

Excess = tuple[Block, Block, Block]

THICK = 6


@inlined
def load_excess(blocks: Block, at: int) -> Excess:
    return load(blocks, at), load(blocks, at + 1), load(blocks, at + 2)


@inlined
def store_excess(blocks: Block, at: int, excess: Excess) -> None:
    store(blocks, at, excess[0])
    store(blocks, at + 1, excess[1])
    store(blocks, at + 2, excess[2])


@inlined
def thin_classes(excess: Excess) -> Block:
    return ~(excess[0] | excess[1] | excess[2])


@inlined
def barred_classes(excess: Excess) -> Block:
    return excess[0] & excess[1] & excess[2]


@inlined
def strike(excess: Excess, least: int, struck: Block) -> tuple[Excess, int]:
    """Take one survivor from each of the classes `struck`.

    Where one of them is thin, `least` falls and the other classes of that lane count up instead.
    A `least` of 0 cannot fall, so that lane's counts may then be too high. That does no harm: it
    never counts in a bound, and is never picked again.
    """
    ones, twos, fours = excess
    thinned = thin_classes(excess) & struck
    up = fill_lanes(thinned)
    change = (struck ^ up) & ~(twos & fours & (ones | up))
    carry = change & ~(ones ^ up)
    planes = ones ^ change, twos ^ carry, fours ^ (carry & ~(twos ^ up))
    return planes, one_less(least, thinned)


@inlined
def bar_thin(excess: Excess, lane: Block) -> Excess:
    """Count a lane down, for a `least` that is one higher. Its thin classes wrap round to 7."""
    ones, twos, fours = excess
    change = lane & ~barred_classes(excess)
    borrow = change & ~ones
    return ones ^ change, twos ^ borrow, fours ^ (borrow & ~twos)


@inlined
def bar(excess: Excess, classes: Block) -> Excess:
    return excess[0] | classes, excess[1] | classes, excess[2] | classes
