"""Count a plane by class. Written out in rows of p bits, its classes modulo p are the columns.

Whole blocks of columns are handled at once, with no division.
"""

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import Plane, bit_at
from boundsdb.solver.kernels.jit import as_int, inlined, part
from boundsdb.solver.kernels.rng import Random, below
from boundsdb.solver.kernels.vector_operations import (
    BLOCK,
    LANES,
    Block,
    add_digits,
    at_most,
    count_bits,
    first_gap,
    is_full,
    load_block,
    no_bits,
    nth_bit,
)

Weights = NDArray[np.uint8]
"""A byte for each column of one prime."""

FULL = 255
"""Where the weight of a column stops counting."""

MOST_THIN = 7
"""The most that `thin_column` can allow."""


def new_weights(columns: int) -> Weights:
    return np.zeros(columns + BLOCK + LANES, np.uint8)


@inlined
def is_empty(plane: Plane, p: int, column: int, length: int) -> bool:
    while column < length and not bit_at(plane, column):
        column += p
    return column >= length


@inlined
def count_column(plane: Plane, p: int, column: int, length: int) -> int:
    count = 0
    while column < length:
        count += bit_at(plane, column)
        column += p
    return count


@part
def empty_column(plane: Plane, p: int, columns: int, length: int) -> int:
    """An empty one among the first `columns`, or -1. A block is left once all of it is hit."""
    for block in range(0, columns, BLOCK):
        hit, x = no_bits(), block
        while x < length and not is_full(hit):
            for _ in range(8):
                hit = hit | load_block(plane, min(x, length))
                x += p
        if not is_full(hit) and block + first_gap(hit) < columns:
            return block + first_gap(hit)
    return -1


@inlined
def thin_column(plane: Plane, p: int, block: int, length: int, most: int) -> int:
    """One of a block of columns with at most `most` set bits, or -1. It ends once all have more."""
    d1 = d2 = d4 = more = no_bits()
    x = block
    while x < length:
        d1, d2, carry = _add_four_rows(d1, d2, plane, x, p, length)
        d1, d2, other = _add_four_rows(d1, d2, plane, x + 4 * p, p, length)
        d4, carry = _add(d4, carry, other)
        more, x = more | carry, x + 8 * p
        over = no_bits() if most & 1 else d1
        over = over & d2 if most & 2 else over | d2
        over = more | (over & d4 if most & 4 else over | d4)
        if is_full(over):
            return -1
        if x >= length:
            return block + first_gap(over)
    return -1


@inlined
def clear(weights: Weights, columns: int) -> None:
    for column in range(columns):
        weights[column] = 0
    for column in range(LANES):
        weights[columns + column] = FULL


@part
def weigh(weights: Weights, plane: Plane, unit: int, p: int, columns: int, length: int) -> None:
    """Add `unit` for each set bit to the weights of the first `columns`.

    A block's counts stay in registers, a binary digit in each. Rows come in eight at a time through
    a tree of full adders, so only one carry in eight has to ripple through the higher digits.
    """
    for block in range(0, columns, BLOCK):
        d1 = d2 = d4 = d8 = d16 = d32 = d64 = d128 = more = no_bits()
        for x in range(block, length, 8 * p):
            d1, d2, carry = _add_four_rows(d1, d2, plane, x, p, length)
            d1, d2, other = _add_four_rows(d1, d2, plane, x + 4 * p, p, length)
            d4, carry = _add(d4, carry, other)
            d8, carry = d8 ^ carry, d8 & carry
            d16, carry = d16 ^ carry, d16 & carry
            d32, carry = d32 ^ carry, d32 & carry
            d64, carry = d64 ^ carry, d64 & carry
            d128, more = d128 ^ carry, more | (d128 & carry)
        add_digits(weights, block, (d1, d2, d4, d8, d16, d32, d64, d128, more), unit)


@inlined
def _add_four_rows(
    ones: Block, twos: Block, plane: Plane, x: int, p: int, length: int
) -> tuple[Block, Block, Block]:
    a, b = load_block(plane, min(x, length)), load_block(plane, min(x + p, length))
    ones, carry = _add(ones, a, b)
    a, b = load_block(plane, min(x + 2 * p, length)), load_block(plane, min(x + 3 * p, length))
    ones, other = _add(ones, a, b)
    twos, carry = _add(twos, carry, other)
    return ones, twos, carry


@inlined
def _add(a: Block, b: Block, c: Block) -> tuple[Block, Block]:
    return a ^ b ^ c, (a & b) | (c & (a ^ b))


@inlined
def least_weight(weights: Weights, columns: int) -> int:
    least = np.uint8(FULL)
    for column in range(columns):
        least = min(least, weights[column])
    return as_int(least)


@part
def thinnest_column(weights: Weights, columns: int, random: Random) -> int:
    """A column of the least weight, with ties broken at random."""
    least = min(least_weight(weights, columns), FULL - 1)
    column, ties = 0, 0
    for block in range(0, columns, LANES):
        thin = at_most(weights, block, least)
        ties += count_bits(thin)
        if thin:
            pick = below(random, ties)
            if pick < count_bits(thin):
                column = block + nth_bit(thin, pick)
    return column
