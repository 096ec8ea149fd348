"""The split rule. Two tuples that share an end show that H(a + b - 1) >= H(a) + H(b)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_BLOCK = 128


class Split(NamedTuple):
    """H(a + b - 1) >= lower, by the lower bounds for a and for b."""

    lower: int
    a: int
    b: int


def best_split(lower: NDArray[np.int64], k: int) -> Split:
    """`lower[j]` bounds H(j) for each j from 1 to k - 1. For k = 2, which has no split, a is 2."""
    if k == 2:
        return Split(2, 2, 1)
    half = (k + 1) // 2
    sums = lower[2 : half + 1] + lower[k - 1 : k - half : -1]
    b = int(sums.argmax()) + 2
    return Split(int(sums[b - 2]), k + 1 - b, b)


class Splits:
    """What some lower bounds imply for other k."""

    def __init__(self, known: Mapping[int, int]) -> None:
        self._known = known
        self._lower = np.zeros(2, np.int64)

    def lower(self, k: int) -> int:
        """The known bound or the best split, whichever is greater."""
        while k >= len(self._lower):
            self._extend()
        return int(self._lower[k])

    def up_to(self, k: int) -> NDArray[np.int64]:
        """`lower` at each index as far as k."""
        self.lower(k)
        return self._lower[: k + 1]

    def split(self, k: int) -> Split:
        self.lower(k)
        return best_split(self._lower, k)

    def _extend(self) -> None:
        """By a block of k.

        A best split, taken apart to the end, is made of known bounds. Either one of them is longer
        than a block, or some of them add up to between one block and two. So past the first two
        blocks only those lengths are tried, and a whole block is worked out at once.
        """
        start, known = len(self._lower), self._known
        ks = np.arange(start, start + _BLOCK)
        self._lower = lower = np.append(self._lower, [known.get(k, 0) for k in ks.tolist()])
        if start <= 2 * _BLOCK + 1:
            for k in ks.tolist():
                lower[k] = max(lower[k], best_split(lower, k).lower)
            return
        longer = (b for b in known if 2 * _BLOCK < b < start)
        parts = np.array([*range(_BLOCK + 1, 2 * _BLOCK + 1), *longer])
        sums = (lower[ks[:, None] + 1 - parts] + lower[parts]).max(axis=1)
        np.maximum(lower[start:], sums, out=lower[start:])
        for b in (b for b in sorted(known) if start <= b < ks[-1]):  # A known bound in this block.
            np.maximum(lower[b:], lower[b] + lower[1 : len(lower) - b + 1], out=lower[b:])
