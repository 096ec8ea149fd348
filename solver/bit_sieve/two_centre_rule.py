"""The rule that gives a prime its own class, and sieves as certificates state them.

There are two centres b, for the primes that are 1 and 3 mod 4. The own class of p is that of the x
for which p divides 4x + b. With both centres at 0 this is Schinzel's sieve.
"""

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.inputs_and_outputs import SieveCertificate
from boundsdb.solver.kernels.jit import as_int, inlined, kernel

Centres = NDArray[np.int64]


@inlined
def own_column(centre: int, origin: int, p: int) -> int:
    """The least j for which p divides 4 (origin + j) + centre. Two halvings spare a division."""
    r = (-centre - 4 * origin) % p
    r = (r + (r & 1) * p) >> 1
    return (r + (r & 1) * p) >> 1


@inlined
def centre_of(centres: Centres, p: int) -> int:
    return as_int(centres[p >> 1 & 1])


@inlined
def own_class(centres: Centres, p: int) -> int:
    return own_column(centre_of(centres, p), as_int(0), p)


def own_classes(centres: Centres, primes: NDArray[np.integer]) -> NDArray[np.uint32]:
    classes = np.empty(len(primes), np.uint32)
    _own_classes(centres, primes.astype(np.int64, copy=False), classes)
    return classes


@kernel
def _own_classes(centres: Centres, primes: NDArray[np.int64], classes: NDArray[np.uint32]) -> None:
    for i in range(len(primes)):
        classes[i] = own_class(centres, primes[i])


def as_sieve(
    k: int,
    first: int,
    width: int,
    centres: Centres,
    primes: NDArray[np.int64],
    classes: NDArray[np.uint32],
) -> SieveCertificate:
    """The sieve of a window, with the classes up to k that are not the rule's."""
    listed = np.flatnonzero((classes != own_classes(centres, primes)) & (primes <= k))
    pair = int(centres[0]), int(centres[1])
    return moved_to_zero(k, first, width, pair, primes[listed], classes[listed])


def moved_to_zero(
    k: int,
    first: int,
    width: int,
    centres: tuple[int, int],
    primes: NDArray[np.int64],
    classes: NDArray[np.uint32],
) -> SieveCertificate:
    """Move a window to 0, double it, and list all of these classes."""
    rows = np.stack([primes, 2 * (classes.astype(np.int64) - first) % primes], axis=1)
    return SieveCertificate(k, 2 * width, (centres[0] + 4 * first, centres[1] + 4 * first), rows)
