"""A beam search over the classes of the first few primes, on bitsets."""

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.jit import kernel
from boundsdb.solver.kernels.vector import count_bits
from boundsdb.solver.search.state import UNCHOSEN


def beam_search(
    primes: NDArray[np.int64], given: NDArray[np.uint16], width: int, depth: int, size: int
) -> NDArray[np.uint16]:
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
