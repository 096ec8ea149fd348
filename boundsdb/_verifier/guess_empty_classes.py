"""Propose empty columns, fast. Nothing here need be believed: `find_empty_classes.py` checks each
proposal.

The window is read as rows of p places, and a tile of columns is ORed down its rows. Where a prime
must try many columns, the first part of the window is split into a spoke for each place modulo
105. The columns that are alike modulo 105 then have each row in one spoke, and the spokes that 3, 5
and 7 have struck, which are over half, are never read. Few columns are left to follow further.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numba
import numpy as np

from boundsdb._core.records import Certificate
from boundsdb._core.watcher import Progress
from boundsdb._verifier.check_costs import MANY_COLUMNS, WHEEL_SHARE, Stretch
from boundsdb._verifier.residue_classes import Integers, halve, striking_between
from boundsdb._verifier.segmented_sieve import Bits
from boundsdb._verifier.threads import Job, on_all_cores

_WHEEL = 3 * 5 * 7
_LEAST_WORDS, _MOST_WORDS = 4, 1024
"""Of a tile. The rows of the widest stay in a cache for the next prime."""

_COLUMNS_A_WORD = 96
"""A tile has a word for so many of the columns that a prime must try: most then need only two."""

_WORDS_A_CALL = 2**26
_WORDS_A_JOB = _WHEEL * 2**15

MARGIN = 8 * (_MOST_WORDS + 2)
"""The bytes of zeros that must follow a window, since a tile is read past its end."""


class _Spokes(NamedTuple):
    """The place x < `end` is the bit x // wheel of the spoke for x % wheel, if there is one."""

    words: Any
    starts: Integers  # (wheel,): the bit at which each spoke starts, or -1.
    end: int


class Guesser:
    def __init__(
        self,
        short: Certificate,
        window: Bits,
        length: int,
        parts: Sequence[Stretch],
        tick: Progress,
    ) -> None:
        words = window[: len(window) // 8 * 8].view(np.uint64)
        self._whole = self._split = _Spokes(words, np.zeros(1, np.int64), length)
        if any(part.columns > MANY_COLUMNS for part in parts):
            self._split = _split_by_wheel(short, words, int(WHEEL_SHARE * length) // 64, tick)

    def guess(self, part: Stretch, primes: Integers, empty: Integers) -> Job:
        """Set `empty` to a column of each prime, or leave it at -1 if every column is taken."""
        spokes = self._split if part.columns > MANY_COLUMNS else self._whole
        wheel, rows = len(spokes.starts), spokes.end // part.low + 1
        size = int(np.clip(part.columns / _COLUMNS_A_WORD, _LEAST_WORDS, _MOST_WORDS))
        union, live = np.empty(size, np.uint64), np.empty(rows + 4, np.int64)
        most, done = _WORDS_A_CALL // (size * rows) + 1, 0
        for alike in np.unique(primes % wheel).tolist():  # These read nearly the same words.
            waiting = np.flatnonzero(primes % wheel == alike)
            done += len(waiting)
            for first in _tiles(spokes, alike, self._whole.end // part.low, part.high, 64 * size):
                for at in range(0, len(waiting), most):
                    some = waiting[at : at + most]
                    _look(spokes, self._whole, primes, some, first, live, union, empty)
                    yield (done - len(waiting)) / len(primes)
                if not len(waiting := waiting[empty[waiting] < 0]):
                    break


def _tiles(spokes: _Spokes, p: int, rows: int, columns: int, size: int) -> Iterator[int]:
    """The first column of each tile. Those with the fewest rows in the spokes come first."""
    wheel = len(spokes.starts)
    live = spokes.starts[(np.arange(wheel)[:, None] + p * np.arange(rows % wheel)) % wheel] >= 0
    for residue in live.sum(axis=1).argsort(kind="stable").tolist():
        yield from range(residue, columns, wheel * size)


def _split_by_wheel(short: Certificate, words: Any, count: int, tick: Progress) -> _Spokes:
    """The first `count` words of the window."""
    primes, residues = striking_between(3, 8, short)
    alive = (np.arange(_WHEEL)[:, None] % primes != halve(residues, primes)).all(axis=1)
    each = count // _WHEEL + _MOST_WORDS + 3
    starts = np.where(alive, 64 * each * (alive.cumsum() - 1), -1)
    spokes = _Spokes(np.zeros(each * alive.sum(), np.uint64), starts, 64 * count)

    def job(first: int) -> Job:
        _split_words(words, first, min(first + _WORDS_A_JOB, count), spokes)
        yield 1

    jobs = [job(first) for first in range(0, count, _WORDS_A_JOB)]
    on_all_cores(jobs, [1] * len(jobs), tick)
    return spokes


@numba.njit(nogil=True)  # type: ignore[untyped-decorator]
def _split_words(words: Any, first: int, end: int, spokes: _Spokes) -> None:
    one, wheel = np.uint64(1), np.uint64(_WHEEL)
    for at in range(first, end):
        word = words[at]
        while word:
            x = np.uint64(64 * at + _lowest_bit(word))
            to = np.uint64(spokes.starts[x % wheel]) + x // wheel
            spokes.words[to >> np.uint64(6)] |= one << (to & np.uint64(63))
            word &= word - one


@numba.njit(nogil=True, error_model="numpy")  # type: ignore[untyped-decorator]
def _look(
    spokes: _Spokes,
    whole: _Spokes,
    primes: Integers,
    some: Integers,
    first: int,
    live: Integers,
    union: Any,
    empty: Integers,
) -> None:
    """For `some` primes, try the columns `first`, `first` + wheel, ...: a bit of `union` each."""
    wheel, words, one = len(spokes.starts), spokes.words, np.uint64(1)
    for i in some:
        p = primes[i]
        count, (bit, spoke), (bits_on, spokes_on) = 0, divmod(first, wheel), divmod(p, wheel)
        while bit * wheel + spoke < spokes.end:
            live[count] = spokes.starts[spoke] + bit
            count += spokes.starts[spoke] >= 0
            over = spoke + spokes_on >= wheel
            bit, spoke = bit + bits_on + over, spoke + spokes_on - over * wheel
        for j in range(len(union)):
            union[j] = 0
        for row in range(0, count, 4):
            a, b = live[row], live[min(row + 1, count - 1)]
            c, d = live[min(row + 2, count - 1)], live[min(row + 3, count - 1)]
            for j in range(len(union)):
                union[j] |= (
                    _word(words, a, j)
                    | _word(words, b, j)
                    | _word(words, c, j)
                    | _word(words, d, j)
                )
        for j in range(len(union)):
            gaps = ~union[j]
            while gaps and empty[i] < 0:
                column = (first + wheel * (64 * j + _lowest_bit(gaps))) % p
                if _is_empty(whole, p, column):
                    empty[i] = column
                gaps &= gaps - one


@numba.extending.register_jitable(forceinline=True)  # type: ignore[untyped-decorator]
def _is_empty(whole: _Spokes, p: int, column: int) -> bool:
    """From the last row, which no tile has read. Rows come in eights, to wait for memory once."""
    x, hit = column + (whole.end - 1 - column) // p * p, np.uint64(0)
    while x >= 0 and not hit & np.uint64(1):
        for _ in range(8):
            row, x = max(x, column), x - p
            hit |= whole.words[np.uint64(row >> 6)] >> np.uint64(row & 63)
    return not hit & np.uint64(1)


@numba.extending.register_jitable(forceinline=True)  # type: ignore[untyped-decorator]
def _word(words: Any, bit: int, j: int) -> Any:
    """The j-th word of those that start at `bit`."""
    at, one = np.uint64(bit >> 6) + np.uint64(j), np.uint64(1)
    return words[at] >> np.uint64(bit & 63) | words[at + one] << one << np.uint64(~bit & 63)


@numba.extending.intrinsic  # type: ignore[untyped-decorator]
def _lowest_bit(_typing: Any, word: Any) -> Any:
    return numba.int64(word), lambda context, builder, _, given: builder.cttz(
        given[0], context.get_constant(numba.boolean, False)
    )
