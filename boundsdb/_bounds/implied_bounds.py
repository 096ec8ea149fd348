"""The bounds that a tuple gives for smaller k: any k of its elements are admissible too.

What one tuple gives depends on nothing else, and falls by at least 2 with each step down in k. So
the least over any tuples does too, and never rises when another is added.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from boundsdb._bounds import parts_by_position
from boundsdb._bounds.parts_by_position import Part
from boundsdb._bounds.window_widths import (
    FEW,
    Envelope,
    Integers,
    coarse_envelope,
    may_be_under,
    widths,
)
from boundsdb._core.bound_records import Implied
from boundsdb._core.limits import MAX_LISTED
from boundsdb._core.records import TABLE_END, Offsets
from boundsdb._tuples.packing import mirror_offsets, unpack_positions
from boundsdb._tuples.tuple_forms import narrowest_window

NO_BOUND = 2**62

CHEAP = 50_000
"""A tuple of more elements may take a second to list."""

_MANY_PLACES = 20
"""A fine envelope takes as long to make as so many subtractions for each element."""

_envelopes: WeakKeyDictionary[Callable[[], Offsets | None], Envelope | None] = WeakKeyDictionary()
"""With its envelope at hand, a tuple is listed again only if it may matter. One that is asked for
only a few k gets its envelope the second time."""


class VerifiedTuple(NamedTuple):
    """A verified tuple. `offsets` lists it as it is stored, or gives None if it cannot.

    No window of a `bundled` tuple is narrower than the bundled tuple for its k, if there is one.
    `scripts/list_new_bounds.py` checks that, and so spares every command the work.

    One with a `release` was verified for that, and not here. At a k past the table and under
    `dominated_below`, a smaller tuple that is stored too has a window as narrow.

    A tuple that is not `is_listed` has `positions`, unless an earlier release stored it.
    """

    k: int
    diameter: int
    offsets: Callable[[], Offsets | None]
    bundled: bool = False
    release: str | None = None
    dominated_below: int = 0
    digest: str = ""
    positions: bytes | None = None  # Packed.

    @property
    def is_listed(self) -> bool:
        """Whether its parts are found by listing it. That would verify a large record again."""
        return self.k <= MAX_LISTED and not self.release

    def kept_positions(self) -> Offsets:
        return unpack_positions(self.positions) if self.positions else np.array([0, self.diameter])


def narrow(
    tuples: Iterable[VerifiedTuple], ks: Integers, bounds: Integers
) -> dict[int, VerifiedTuple]:
    """Lower the `bounds` for these ascending k, and say by index which tuple did so last."""
    credit: dict[int, VerifiedTuple] = {}
    least_k = int(ks[0]) if len(ks) else NO_BOUND
    for tuple_ in sorted(
        (each for each in tuples if each.k > least_k), key=lambda tuple_: tuple_[:2]
    ):
        count = int(ks.searchsorted(tuple_.k))
        rows, offered = _offered(tuple_, ks[:count], bounds[:count])
        if (better := offered < bounds[rows]).any():
            bounds[rows[better]] = offered[better]
            credit |= dict.fromkeys(rows[better].tolist(), tuple_)
    return credit


def _offered(tuple_: VerifiedTuple, ks: Integers, bounds: Integers) -> tuple[Integers, Integers]:
    """The indices at which the tuple may be narrower than the bounds, and its widths there."""
    rows = np.flatnonzero((ks <= TABLE_END) | (ks >= tuple_.dominated_below))
    if not tuple_.is_listed:
        return np.arange(len(ks)), parts_by_position.widths(tuple_.k, tuple_.kept_positions(), ks)
    if tuple_.k <= CHEAP:
        return _listed(tuple_, ks, bounds, rows)
    least = _least_credited(tuple_, ks)
    rows, found = _listed(tuple_, ks, bounds, rows[(least < bounds)[rows]])
    return rows, np.maximum(found, least[rows])


def _least_credited(tuple_: VerifiedTuple, ks: Integers) -> Integers:
    """A large tuple is listed only if it may matter, so it never counts for less than this.

    Its elements would have to lie both a tenth closer than its mean and nearly as close as a
    record's. Those of a sieve do not. For example, a tuple with a mean gap of 14 counts at
    k = 3000 for at least 2999 (ln 3000 + 1.3) = 27900 or so, and the table already has less.
    """
    spacing = np.minimum(0.9 * tuple_.diameter / tuple_.k, np.log(ks) + 1.3).clip(2)
    return 2 * np.asarray(spacing * (ks - 1) / 2, np.int64)


def _listed(
    tuple_: VerifiedTuple, ks: Integers, bounds: Integers, rows: Integers
) -> tuple[Integers, Integers]:
    if not len(rows):
        return rows, rows
    pays = len(rows) > FEW or tuple_.offsets in _envelopes
    envelope = _envelopes.setdefault(tuple_.offsets, None)
    if envelope is None and pays and (offsets := offsets_of(tuple_)) is not None:
        envelope = _envelopes[tuple_.offsets] = coarse_envelope(offsets)
    if envelope is not None:
        rows = rows[envelope.at_least(ks[rows]) < bounds[rows]]
    offsets = offsets_of(tuple_) if len(rows) else None
    if offsets is None:
        return rows[:0], rows[:0]
    if (tuple_.k - ks[rows]).sum() > _MANY_PLACES * tuple_.k:
        rows = rows[may_be_under(offsets, ks[rows], bounds[rows])]
    return rows, widths(offsets, ks[rows])


def part_of(tuple_: VerifiedTuple, k: int, mirrored: bool) -> Part:
    """Its narrowest k neighbours, in the tuple as it is stored or in the mirror image."""
    offsets = offsets_of(tuple_) if tuple_.is_listed else tuple_.kept_positions()
    assert offsets is not None
    offsets = mirror_offsets(offsets) if mirrored else offsets
    if not tuple_.is_listed:
        return parts_by_position.narrowest_part(tuple_.k, offsets, k)
    start, width = narrowest_window(offsets, k)
    return Part(start, int(offsets[start]), width)


def offsets_of(tuple_: VerifiedTuple) -> Offsets | None:
    return (_kept if tuple_.k > CHEAP else _last)(tuple_)


def _list(tuple_: VerifiedTuple) -> Offsets | None:
    return tuple_.offsets()


_kept, _last = lru_cache(4)(_list), lru_cache(2)(_list)  # Neighbouring k ask for the same tuple.


class Windows:
    """Remembers, for the k that were asked, the narrowest window that is under an upper bound."""

    def __init__(self) -> None:
        self.tuples: list[VerifiedTuple] = []
        self.passes = 0
        self._seen = 0
        self._bundled: set[int] = set()
        self._bounds: dict[int, int] = {}
        self._credit: dict[int, VerifiedTuple] = {}

    def add(self, tuples: list[VerifiedTuple]) -> None:
        self.tuples += tuples
        self._bundled.update(tuple_.k for tuple_ in tuples if tuple_.bundled)

    def copy(self) -> "Windows":
        other = Windows()
        vars(other).update({name: copy(value) for name, value in vars(self).items()})
        return other

    def has(self, k: int) -> bool:
        return k in self._bounds

    def under(self, upper_bounds: dict[int, int]) -> dict[int, tuple[int, VerifiedTuple]]:
        missing = {
            k: upper_bound
            for k, upper_bound in upper_bounds.items()
            if k not in self._credit and self._bounds.get(k, 0) < upper_bound
        }
        if len(missing) < len(upper_bounds) or not self._bounds:
            self._look(self.tuples[self._seen :], self._bounds)
            self._seen = len(self.tuples)
        if missing:
            self.passes += 1
            self._look(self.tuples, missing)
            self._bounds |= missing
        return {
            k: (self._bounds[k], self._credit[k])
            for k, upper_bound in upper_bounds.items()
            if k in self._credit and self._bounds[k] < upper_bound
        }

    def _look(self, tuples: list[VerifiedTuple], known: dict[int, int]) -> None:
        for bundled in (True, False):
            group = [tuple_ for tuple_ in tuples if tuple_.bundled == bundled]
            ks = sorted(known.keys() - (self._bundled if bundled else ())) if group else []
            # A tie is looked for too, so that the order of arrival never decides the credit.
            bounds = np.array([known[k] + (k in self._credit) for k in ks], np.int64)
            for row, tuple_ in narrow(group if ks else [], np.array(ks), bounds).items():
                k, width = ks[row], int(bounds[row])
                if width < known[k] or _rank(tuple_) < _rank(self._credit[k]):
                    known[k], self._credit[k] = width, tuple_


def _rank(tuple_: VerifiedTuple) -> tuple[bool, int, int]:
    return not tuple_.bundled, tuple_.k, tuple_.diameter


def narrowest(
    tuples: Sequence[VerifiedTuple], upper_bounds: Mapping[int, int]
) -> dict[int, Implied]:
    """The best that these tuples show for each k, if it beats its bound. A tie is k's own."""
    if not upper_bounds:
        return {}
    best: dict[int, Implied] = {}
    lowered = dict(upper_bounds)
    for k, diameter, *_ in tuples:
        if diameter < lowered.get(k, 0):
            best[k], lowered[k] = Implied(k, diameter, k), diameter
    windows = Windows()
    windows.add([*tuples])
    within = windows.under(lowered).items()
    return best | {k: Implied(k, width, tuple_.k) for k, (width, tuple_) in within}
