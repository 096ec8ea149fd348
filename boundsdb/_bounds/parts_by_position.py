"""The parts of a tuple that is too large to list, from the positions of a thousand elements.

Say that a tuple has 999001 elements, so that every 1000th has its position kept. Any 1500
neighbours fit between a kept element and the next but one, with 501 to spare. Each of those takes
at least 2. So a part's width is a bound, and its elements may end a little sooner.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from boundsdb._core.records import Offsets
from boundsdb._verifier import kept_elements

Integers = NDArray[np.int64]


class Part(NamedTuple):
    """So many elements come before it, and its own lie from `first` to `first + width`."""

    start: int
    first: int
    width: int


def _steps(size: int, positions: Offsets, k: Any) -> Any:
    """How many steps from one position to the next surely hold k elements. k may be an array."""
    return -(-(k - 1) * (len(positions) - 1) // (size - 1))


def widths(size: int, positions: Offsets, ks: Integers) -> Integers:
    """For each k below the tuple's size."""
    last, steps = len(positions) - 1, _steps(size, positions, ks)
    distinct, which = np.unique(steps, return_inverse=True)
    least = np.array([(positions[n:] - positions[:-n]).min() for n in distinct.tolist()], np.int64)
    return np.asarray(least[which] - 2 * (steps * (size - 1) // last + 1 - ks))


def least_width(size: int, positions: Offsets, k: int) -> int:
    """The elements of a part cannot end before its last step."""
    steps = _steps(size, positions, k) - 1
    return int((positions[steps:] - positions[: len(positions) - steps]).min())


def narrowest_part(size: int, positions: Offsets, k: int) -> Part:
    steps = _steps(size, positions, k)
    at = int((positions[steps:] - positions[:-steps]).argmin())
    width = int(widths(size, positions, np.array([k]))[0])
    return Part(int(kept_elements(size)[at]), int(positions[at]), width)
