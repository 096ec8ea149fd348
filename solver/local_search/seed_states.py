"""Turn tuples into states, in the place where their family makes them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.bit_sieve.bit_planes import mark
from boundsdb.solver.bit_sieve.count_columns import empty_column, is_empty
from boundsdb.solver.bit_sieve.prime_table import odd_primes
from boundsdb.solver.bit_sieve.two_centre_rule import Centres, centre_of, own_column
from boundsdb.solver.inputs_and_outputs import Offsets
from boundsdb.solver.kernels.jit import kernel, part
from boundsdb.solver.local_search.archive import copy
from boundsdb.solver.local_search.state import State, Strip

_PLACING_PRIMES = 7

_TELLING = [p for p in odd_primes(110).tolist() if p not in (5, 13)]
"""The primes whose classes give a tuple's centres away. 5 and 13 are often set free."""


class Seed(NamedTuple):
    number: int  # Among the seeds of the task.
    x: NDArray[np.int64]
    centres: tuple[int, int]


class Seeds(NamedTuple):
    """Seeds as states, for kernels."""

    struck_class: NDArray[np.uint32]  # (seeds, primes)
    window: NDArray[np.int64]  # (seeds, 2)
    centres: NDArray[np.int64]  # (seeds, 2)
    ancestry: NDArray[np.int64]


def recognise(number: int, offsets: Offsets) -> Seed:
    """Undo any shift and mirror image of a tuple, and find the centres that it was sieved from."""
    x = offsets // 2
    classes = missed(x, _TELLING)
    inert = _centre(x, {p: r for p, r in classes.items() if p % 4 == 3})
    if inert is None or inert % 2 == 0:
        return Seed(number, align(odd_primes(20).astype(np.int64), offsets), (0, 0))
    split = _centre(x, {p: r for p, r in classes.items() if p % 4 == 1})
    distance = 0 if split is None else inert - split
    if inert % 4 == 3:
        x, inert, distance = -x[::-1], -inert, -distance
    return Seed(number, x + inert // 4, (1 - distance, 1))


def _centre(x: NDArray[np.int64], classes: Mapping[int, int]) -> int | None:
    """The b near the tuple such that it misses the multiples of the first primes among 4x + b."""
    centre, modulus, reach = 0, 1, 10 * int(x[-1])
    for p, r in classes.items():
        centre += modulus * ((-4 * r - centre) * pow(modulus, -1, p) % p)
        modulus *= p
        if modulus > 100 * reach:
            centre = centre if 2 * centre < modulus else centre - modulus
            return centre if abs(centre) <= reach else None
    return None


def missed(x: NDArray[np.int64], primes: list[int]) -> dict[int, int]:
    """For each of these small primes, the first class that `x` miss."""
    classes, is_hit = np.empty(len(primes), np.int64), np.empty(max(primes, default=0), np.bool_)
    _find_missed(x, np.array(primes, np.int64), is_hit, classes)
    return dict(zip(primes, classes.tolist(), strict=True))


@kernel
def _find_missed(
    x: NDArray[np.int64],
    primes: NDArray[np.int64],
    is_hit: NDArray[np.bool_],
    classes: NDArray[np.int64],
) -> None:
    for i, p in enumerate(primes):
        is_hit[:p], left = False, p
        for element in x[: 25 * p]:  # So many fill all the others.
            left -= not is_hit[element % p]
            is_hit[element % p] = True
            if left == 1:
                break
        classes[i] = 0
        while is_hit[classes[i]]:
            classes[i] += 1


def place(primes: NDArray[np.int64], classes: NDArray[np.uint32]) -> NDArray[np.int64]:
    """For each row of classes, the shift nearest to 0 that moves the first primes to class 0.

    This puts a shifted Schinzel sieve back where it was made, among the states that it can cross
    with. Any other state lands far away, and is a state all the same.
    """
    shift, modulus = np.zeros(len(classes), np.int64), 1
    for i, p in enumerate(map(int, primes[:_PLACING_PRIMES])):
        shift += modulus * (-(classes[:, i] + shift) * pow(modulus, -1, p) % p)
        modulus *= p
    return np.where(2 * shift < modulus, shift, shift - modulus)


def align(primes: NDArray[np.int64], offsets: Offsets) -> NDArray[np.int64]:
    """A tuple's x, in their place, and mirrored if most of them would be negative."""
    x: NDArray[np.int64] = offsets // 2
    classes = list(missed(x, primes[:_PLACING_PRIMES].tolist()).values())
    x += place(primes, np.array([classes], np.uint32))[0]
    return x if x[0] + x[-1] >= 0 else -x[::-1]


def as_states(strip: Strip, seeds: Sequence[Seed], widest: int) -> Seeds:
    classes = np.empty((len(seeds), len(strip.primes)), np.uint32)
    windows = np.empty((len(seeds), 2), np.int64)
    centres = np.array([seed.centres for seed in seeds], np.int64).reshape(-1, 2)
    for j, seed in enumerate(seeds):
        x = seed.x[seed.x <= seed.x[0] + widest]  # Of a very wide tuple we read what fits.
        _read_classes(strip, x, centres[j], classes[j])
        windows[j] = x[0], x[-1]
    return Seeds(classes, windows, centres, np.array([1 << s.number for s in seeds], np.int64))


@kernel
def _read_classes(
    strip: Strip, x: NDArray[np.int64], centres: Centres, classes: NDArray[np.uint32]
) -> None:
    """For each prime, find a class that the ascending `x` miss: its own, if they do."""
    plane, length = strip.survivors, mark(strip.survivors, x)
    for i in range(len(strip.primes)):
        p = strip.primes[i]
        column = own_column(centre_of(centres, p), x[0], p)
        if not is_empty(plane, p, column, length):
            column = empty_column(plane, p, p, length)
        classes[i] = (x[0] + column) % p


@part
def adopt(seeds: Seeds, j: int, state: State) -> None:
    copy(seeds.struck_class[j], state.struck_class)
    copy(seeds.window[j], state.window)
    copy(seeds.centres[j], state.centres)
    state.ancestry[0] = seeds.ancestry[j]
