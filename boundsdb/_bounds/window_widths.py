"""The least distance across k neighbours in a tuple, for many k at once.

To find it takes a subtraction for each place of the window. So most k are first ruled out by an
*envelope*: take an even slope from the offsets, and keep the least and the greatest of what is left
in each block of elements. No window is narrower than its slope, plus the least where it ends, less
the greatest where it starts.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from boundsdb._core.records import Offsets

Integers = NDArray[np.int64]

FEW = 8
"""For so few k, an envelope is not worth making."""

_COARSE_BLOCKS, _FINE_BLOCK = 128, 16
_AT_ONCE = 2**16

_POINT, _STEEPEST = 10, 2**20
"""A slope has this many binary places. Any slope is sound, so it is kept from overflowing."""


class Envelope(NamedTuple):
    slope: int
    block: int
    least: Integers  # By how many whole blocks a window spans: its width, less that of the slope.

    def at_least(self, ks: Integers) -> Integers:
        return np.asarray(self.least[(ks - 1) // self.block] + ((ks - 1) * self.slope >> _POINT))


def coarse_envelope(offsets: Offsets) -> Envelope:
    """For every k. It is small enough to keep."""
    block = len(offsets) // _COARSE_BLOCKS + 1
    return _envelope(offsets, block, np.arange((len(offsets) - 1) // block + 1))


def may_be_under(offsets: Offsets, ks: Integers, bounds: Integers) -> NDArray[np.bool_]:
    """False where a fine envelope shows that no window for one of these ascending k is under."""
    spans = (ks - 1) // _FINE_BLOCK
    envelope = _envelope(offsets, _FINE_BLOCK, spans[np.diff(spans, prepend=-1) > 0])
    return envelope.at_least(ks) < bounds


def _envelope(offsets: Offsets, block: int, spans: Integers) -> Envelope:
    """It holds only for the windows that span so many whole blocks."""
    slope = min((int(offsets[-1]) << _POINT) // len(offsets), _STEEPEST)
    rest = offsets - (np.arange(len(offsets)) * slope >> _POINT)
    firsts = np.arange(0, len(offsets), block)
    low, high = np.minimum.reduceat(rest, firsts), np.maximum.reduceat(rest, firsts)
    low[:-1] = np.minimum(low[:-1], low[1:])  # What is past the whole blocks may reach one more.
    least = np.zeros(len(firsts), np.int64)
    least[spans] = _least_differences(low, high, spans)
    return Envelope(slope, block, least)


def widths(offsets: Offsets, ks: Integers) -> Integers:
    """For each of these ascending k."""
    return _least_differences(offsets, offsets, ks - 1)


def _least_differences(ends: Integers, starts: Integers, shifts: Integers) -> Integers:
    """For each of these ascending shifts, the least of `ends[i + shift] - starts[i]`."""
    size = len(ends)
    if len(shifts) <= FEW:
        each = [(ends[shift:] - starts[: size - shift]).min() for shift in shifts.tolist()]
        return np.array(each, np.int64)
    ends, starts = ends[shifts[0] :], starts[: size - shifts[0]]
    size, shifts = len(ends), shifts - shifts[0]
    reach = int(max(abs(ends).max(), abs(starts).max()))
    kind = np.int32 if reach < 2**28 else np.int64
    padded = np.full(2 * size, 3 * reach, kind)  # Past the end, no difference is the least.
    padded[:size], narrow_starts = ends, starts.astype(kind)
    shifted = as_strided(padded, (size, size), padded.strides * 2, writeable=False)
    least, done = np.empty(len(shifts), np.int64), 0
    while done < len(shifts):
        places = size - int(shifts[done])
        some = slice(done, done + max(_AT_ONCE // places, 1))
        differences = shifted[shifts[some], :places]
        differences -= narrow_starts[:places]
        least[some], done = differences.min(axis=1), some.stop
    return least
