"""Starts for small k, where many of the narrowest tuples follow no rule throughout.

A beam search on bitsets chooses the classes of the first few primes. Every other time, the primes
that are 3 mod 4 first strike their multiples among the numbers 4x + 1, as they do with two centres.
That leaves the sums of two squares.
"""

from math import isqrt

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import UNCHOSEN, count_set
from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.two_centre_rule import own_classes
from boundsdb.solver.families.family_interface import Request
from boundsdb.solver.kernels.jit import as_int, kernel
from boundsdb.solver.kernels.rng import Random, seeded
from boundsdb.solver.kernels.vector_operations import count_bits
from boundsdb.solver.local_search.archive import copy
from boundsdb.solver.local_search.seed_states import place
from boundsdb.solver.local_search.starts import LEADING, Start
from boundsdb.solver.local_search.state import State, Strip, complete, new_state, new_strip

_Classes = NDArray[np.uint32]

_FIRST_X = 60
"""Sums of two squares thin out, so their windows start below this x."""

_KEPT = 300


def adopts(centres: tuple[int, int]) -> bool:
    return True


def starts(request: Request) -> list[Start]:
    random = request.random
    k = request.draw_k()
    width, primes = request.widths[k], odd_primes(max(k, 3)).astype(np.int64)
    size, depth = int(2000 * 10 ** random.random()), int(random.integers(6, 11))
    squares, ruled = random.random() < 0.5, isqrt(4 * width)
    given, first = np.full(len(primes), UNCHOSEN, np.uint32), 0
    if squares:
        inert = (primes <= ruled) & (primes % 4 == 3)
        first = _first_of_squares(primes[inert], width, random)
        given[inert], depth = _multiples(primes[inert], first), depth // 2 + 1
    classes = _best_when_sieved(
        primes, _beam_search(primes, given, width, depth, size), width, random
    )
    firsts = np.full(len(classes), first) if squares else place(primes, classes)
    leading = primes[:LEADING].tolist()
    moved = (classes[:, :LEADING] + firsts[:, None]) % leading
    rule = ((1, 1), ruled) if squares else ((0, 0), 0)
    return [
        Start(k, first, width, *rule, dict(zip(leading, row, strict=True)))
        for first, row in zip(firsts.tolist(), moved.tolist(), strict=True)
    ]


def _multiples(primes: NDArray[np.int64], first: int) -> _Classes:
    """For each prime, the class of the x at which it divides 4(first + x) + 1."""
    return own_classes(np.full(2, 4 * first + 1), primes)


def _first_of_squares(inert: NDArray[np.int64], width: int, random: np.random.Generator) -> int:
    """The start of a window that has a survivor at each end."""
    x = np.arange(_FIRST_X + width)
    alive = (x % inert[:, None] != _multiples(inert, 0)[:, None]).all(axis=0)
    fits = np.flatnonzero(alive[:_FIRST_X] & alive[width:])
    return int(random.choice(fits)) if len(fits) else 0


def _best_when_sieved(
    primes: NDArray[np.int64], classes: _Classes, width: int, random: np.random.Generator
) -> _Classes:
    """Complete each row of classes greedily: a better guide than the beam's own count."""
    strip, counts = new_strip(primes, 0, width + 1), np.empty(len(classes), np.int64)
    state = new_state(strip)
    state.window[1] = width
    _complete_each(strip, state, classes, seeded(int(random.integers(2**63))), counts)
    return classes[np.argsort(-counts, kind="stable")[:_KEPT]]


@kernel
def _complete_each(
    strip: Strip, state: State, classes: _Classes, random: Random, counts: NDArray[np.int64]
) -> None:
    for j in range(len(classes)):
        copy(classes[j], state.struck_class)
        complete(strip, state, random)
        copy(state.struck_class, classes[j])
        counts[j] = count_set(strip.survivors, as_int(0), state.window[1] + 1)


def _beam_search(
    primes: NDArray[np.int64], given: _Classes, width: int, depth: int, size: int
) -> _Classes:
    """Choose classes for `depth` more primes, to leave the most of 0..width and both of its ends.

    `given` has a class or UNCHOSEN for each prime. So has each of the `size` rows returned.
    """
    index = np.arange(width + 1)
    chosen = given != UNCHOSEN
    alive = _pack((index % primes[chosen, None] != given[chosen, None]).all(axis=0)[None])
    classes = given[None]
    for i in np.flatnonzero(~chosen)[:depth]:
        p = int(primes[i])
        choices = np.array([c for c in range(1, p) if c != width % p], np.uint16)
        if p == 11 and not chosen.any():  # One of each pair of mirror images is enough.
            choices = choices[choices <= (width - choices.astype(np.int64)) % p]
        spared = _pack(index % p != choices[:, None])
        counts = np.empty((len(alive), len(choices)), np.uint16)
        _count_children(alive, spared, counts)
        best = np.argsort(~counts.ravel(), kind="stable")[:size]
        parent, child = np.divmod(best, len(choices))
        alive = alive[parent] & spared[child]
        classes = classes[parent]
        classes[:, i] = choices[child]
    return classes


def _pack(flags: NDArray[np.bool_]) -> NDArray[np.int64]:
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % 64)))
    return np.packbits(padded, axis=1).view(np.int64)


@kernel
def _count_children(
    alive: NDArray[np.int64], spared: NDArray[np.int64], counts: NDArray[np.uint16]
) -> None:
    """alive: (beam, words). spared: (classes, words). counts: (beam, classes)."""
    for parent in range(len(alive)):
        for child in range(len(spared)):
            count = 0
            for word in range(alive.shape[1]):
                count += count_bits(alive[parent, word] & spared[child, word])
            counts[parent, child] = count
