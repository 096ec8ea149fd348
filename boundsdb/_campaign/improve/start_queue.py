"""The starts of a large k that wait for a first try, and the order in which they get it."""

from collections import defaultdict
from typing import NamedTuple

from boundsdb.solver.inputs_and_outputs import Outline, RankedStart

_GOOD, _MOST_GOOD = 2e-3, 4
"""An h is good within this share of the best promise of its kind, and a kind within this share of
the best diameter. A kind has at most so many good h."""

_UNKNOWN = 2**62


class QueuedStart(NamedTuple):
    family: str | None  # None for a neighbour's.
    kind: str
    outline: Outline


class _Kind:
    """Promises compare only within one of these."""

    def __init__(self) -> None:
        self.waiting: list[RankedStart] = []  # The most promising first.
        self.tried: set[tuple[int, int]] = set()  # The centres.
        self.promise = 0
        self.last = 0  # The diameters that its starts reached. It is 0 until one is taken.
        self.best = _UNKNOWN

    def with_a_new_h(self) -> RankedStart | None:
        fresh = (ranked for ranked in self.waiting if ranked.outline.centres not in self.tried)
        ranked = next(fresh, None) if len(self.tried) < _MOST_GOOD else None
        return ranked if ranked and ranked.promise >= (1 - _GOOD) * self.promise else None


class StartQueue:
    def __init__(self) -> None:
        self._kinds: dict[tuple[str | None, str], _Kind] = defaultdict(_Kind)

    def __bool__(self) -> bool:
        return any(kind.waiting for kind in self._kinds.values())

    def add(self, family: str | None, ranked_starts: list[RankedStart]) -> None:
        for ranked in ranked_starts:
            kind = self._kinds[family, ranked.kind]
            kind.waiting.append(ranked)
            kind.waiting.sort(key=lambda ranked: -ranked.promise)
            kind.promise = max(kind.promise, ranked.promise)

    def take_new_h(self) -> QueuedStart | None:
        """The best start of a good h that is not yet tried, in a kind that is untried or good."""
        best = min((kind.best for kind in self._kinds.values()), default=0)
        for name, kind in self._in_order():
            is_good = not kind.last or kind.best <= (1 + _GOOD) * best
            if is_good and (ranked := kind.with_a_new_h()):
                return self._take(name, ranked)
        return None

    def take(self) -> QueuedStart:
        name, kind = self._in_order()[0]
        return self._take(name, kind.waiting[0])

    def _in_order(self) -> list[tuple[tuple[str | None, str], _Kind]]:
        """Each kind is tried once. Then the next start comes from the one whose last did best."""
        kinds = [(name, kind) for name, kind in self._kinds.items() if kind.waiting]
        return sorted(kinds, key=lambda each: (each[1].last, each[0][0] is not None))

    def _take(self, name: tuple[str | None, str], ranked: RankedStart) -> QueuedStart:
        kind = self._kinds[name]
        kind.waiting.remove(ranked)
        kind.tried.add(ranked.outline.centres)
        kind.last = kind.last or _UNKNOWN
        return QueuedStart(*name, ranked.outline)

    def learn(self, queued: QueuedStart, diameter: int) -> None:
        kind = self._kinds[queued.family, queued.kind]
        kind.last, kind.best = diameter, min(kind.best, diameter)
