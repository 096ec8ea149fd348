"""Random numbers for kernels: SplitMix64, whose whole state is one word that is passed in."""

import numpy as np
from numpy.typing import NDArray

from boundsdb.solver.kernels.jit import as_int, inlined

Random = NDArray[np.uint64]


def seeded(seed: int) -> Random:
    return np.random.SeedSequence(seed).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def bits(random: Random) -> int:
    """32 random bits."""
    z = random[0] + np.uint64(0x9E3779B97F4A7C15)
    random[0] = z
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return as_int(z >> np.uint64(32))


@inlined
def below(random: Random, n: int) -> int:
    """An integer in `range(n)`, for n < 2**31."""
    return (bits(random) * n) >> 32


@inlined
def unit(random: Random) -> float:
    """A number strictly between 0 and 1."""
    return (bits(random) + 0.5) / 2.0**32
