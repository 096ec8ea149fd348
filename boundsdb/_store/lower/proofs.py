"""The lower bounds that rest on exhaustive searches alone. They are never stored.

One rule decides. Going up from k = 2, the bound for k is its best split, raised past each diameter
that is refuted: all of its units are in, from sources that are not retracted, and resting on
bounds that this rule has already given. It stops at a verified tuple.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from operator import le
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, Text, select, type_coerce

from boundsdb._ground.errors import StoreError
from boundsdb._ground.refutations import WORDS, Contradiction, Layout, Proven, Word
from boundsdb._ground.splits import Split, best_split
from boundsdb._store.claiming import RETRACTED
from boundsdb._store.database import Database
from boundsdb._store.lower.ceilings import Ceilings
from boundsdb._store.schema import columns, shares


class Held(NamedTuple):
    """What the rule needs of a share that is not retracted."""

    id: int
    layout: Layout
    ends: tuple[int, ...]
    origin: Word
    done: int


def supports(lower: Sequence[int], ends: Iterable[int]) -> bool:
    """Whether the bounds `lower`, for H(0) to H(k - 1), are at least a question's `ends`."""
    return all(map(le, ends, reversed(lower)))


def units_in(held: Iterable[Held], lower: Sequence[int]) -> dict[Layout, int]:
    """The units of one k that count, given the bounds for H(0) to H(k - 1)."""
    done: dict[Layout, int] = defaultdict(int)
    supported: dict[tuple[int, ...], bool] = {}
    for share in held:
        if share.ends not in supported:
            supported[share.ends] = supports(lower, share.ends)
        if supported[share.ends]:
            done[share.layout] |= share.done
    return done


def refuted(done: Mapping[Layout, int]) -> set[int]:
    return {layout.diameter for layout, units in done.items() if units == layout.all_units}


_Climb = tuple[list[int], list[Split], list[Contradiction]]


class Proofs:
    """For each k up to `top`, which is at least the largest that was searched.

    `lower[k]` is the bound, and `held[k]` has the shares that are not retracted.
    """

    def __init__(self, connection: Connection, top: int = 2) -> None:
        self.held = _held(connection)
        self.top = max([top, *self.held])
        self.ceilings = Ceilings(connection, self.top)
        self.lower, self._splits, self.contradictions = self._climb(WORDS)

    @cached_property
    def bounds(self) -> dict[int, Proven]:
        """A bound needs a less trusted word if the rule gives less without it."""
        present = {share.origin for held in self.held.values() for share in held}
        last = max(map(WORDS.index, present), default=0)
        climbs = [self._climb(WORDS[: i + 1])[0] for i in range(last)] + [self.lower]
        bounds = {}
        for k, split in enumerate(self._splits, 2):
            first = next(i for i, lower in enumerate(climbs) if lower[k] >= self.lower[k])
            bounds[k] = Proven(k, self.lower[k], split, WORDS[first])
        return bounds

    def _climb(self, words: Sequence[Word]) -> _Climb:
        while not (climb := self._try_to_climb(words)):
            pass
        return climb

    def _try_to_climb(self, words: Sequence[Word]) -> _Climb | None:
        lower, array = [0, 0], np.zeros(self.top + 1, np.int64)
        splits, contradictions = [], []
        for k in range(2, self.top + 1):
            splits.append(best_split(array, k))
            held = [share for share in self.held.get(k, ()) if share.origin in words]
            bound, closed = splits[-1].lower, refuted(units_in(held, lower))
            while bound in closed:
                bound += 2
            ceiling = self.ceilings.get(k)
            if ceiling and (bound > ceiling.diameter or ceiling.diameter in closed):
                if self.ceilings.spread(ceiling, k):  # The fault may lie with a smaller k.
                    return None
                contradictions.append(Contradiction(k, *ceiling))
                bound = min(bound, ceiling.diameter)
            lower.append(bound)
            array[k] = bound
        return lower, splits, contradictions


def proofs(database: Database, top: int = 2) -> Proofs:
    with database.reading() as connection:
        return Proofs(connection, top)


_HELD = select(
    *columns(shares, "id", *Layout._fields, "origin", "source_id", "done"),
    *(type_coerce(column, Text) for column in columns(shares, "ends", "via")),
)


def _held(connection: Connection) -> dict[int, list[Held]]:
    retracted = set(connection.scalars(RETRACTED))
    parsed = cache(lambda text: tuple(json.loads(text)))
    held = defaultdict(list)
    for number, *layout, origin, source, done, ends, via in connection.execute(_HELD):
        try:
            if retracted.isdisjoint((source, *parsed(via))):
                share = Held(number, Layout(*layout), parsed(ends), origin, int(done, 16))
                held[share.layout.k].append(share)
        except (TypeError, ValueError) as error:
            raise StoreError(f"row {number} of shares cannot be read ({error})") from None
    return dict(held)
