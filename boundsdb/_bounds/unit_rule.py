"""The rule for which units count, and the lower bounds that follow. Nothing else decides that.

Going up from k = 2, the bound for k is its best split, raised past each diameter that is refuted.
A diameter is refuted when all of its units count. A unit counts if its share is *active*, which is
to say that it is neither retracted nor faulty, and rests on bounds that this rule has already
given. A bound stops at a verified tuple.

Say that the best split for k is 100, and that 100, 102 and 106 are refuted. The bound is 104. If
the share for 102 assumed H(k - 1) >= 98, and a retraction leaves only 96 there, it falls to 102.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from functools import cache
from operator import le
from typing import NamedTuple

import numpy as np

from boundsdb._bounds.conflicts import Disproof
from boundsdb._bounds.implied_bounds import NO_BOUND
from boundsdb._core.bound_records import Basis, Implied, LowerBound
from boundsdb._core.locations import public_name
from boundsdb._core.refutation_records import BY_TRUST, Layout, ShareOrigin, State, StoredShare
from boundsdb._core.split_rule import best_split


def units_of(shares: Iterable[StoredShare]) -> dict[Layout, int]:
    units: dict[Layout, int] = defaultdict(int)
    for each in shares:
        units[each.share.layout] |= each.share.done
    return units


def refuted(counting: Iterable[StoredShare]) -> set[int]:
    """The diameters of one k."""
    done = units_of(counting).items()
    return {layout.diameter for layout, units in done if units == layout.all_units}


class BoundSequence:
    """Bounds on H(0), H(1), and so on, which are appended in turn. The methods are for the next."""

    def __init__(self, top: int) -> None:
        self.lower = [0, 0]
        self._array = np.zeros(top + 1, np.int64)

    def split(self) -> int:
        return best_split(self._array, len(self.lower)).lower

    def counting(self, active: Iterable[StoredShare]) -> list[StoredShare]:
        return _supported(active, self.lower)

    def append(self, start: int, counting: Iterable[StoredShare], verified: int) -> int:
        """Raise `start` past what is refuted, as far as the `verified` diameter, and return it."""
        bound, closed = start, refuted(counting)
        while bound in closed:
            bound += 2
        self._array[len(self.lower)] = bound = min(bound, verified)
        self.lower.append(bound)
        return bound


def _supported(shares: Iterable[StoredShare], lower: Sequence[int]) -> list[StoredShare]:
    """Those of one k whose `ends` are at most these bounds on H(0) to H(k - 1)."""
    holds = cache(lambda ends: all(map(le, ends, reversed(lower))))
    return [each for each in shares if holds(each.share.ends)]


class _Derived(NamedTuple):
    """Each is by k. `stated` is the least diameter above all that the searches rule out."""

    lower: list[int]
    splits: list[int]
    stated: list[int]
    closed: list[set[int]]


class Work(NamedTuple):
    """One layout's state, and the shares that have that state."""

    layout: Layout
    state: State
    shares: list[StoredShare]


class Proofs:
    """What some shares prove, for each k up to `top` and up to the largest that was searched.

    `verified` has the narrowest diameter that a verified tuple shows, for any of those k.
    """

    def __init__(
        self, shares: Sequence[StoredShare], verified: Mapping[int, Implied], top: int = 2
    ) -> None:
        self.shares, self._verified = shares, verified
        self._active: dict[int, list[StoredShare]] = {}
        for each in shares:
            if not (each.retracted or each.fault):
                self._active.setdefault(each.share.layout.k, []).append(each)
        self.top = max([top, *self._active])
        self._origins = {each.origin for some in self._active.values() for each in some}
        self._derivations: dict[frozenset[ShareOrigin], _Derived] = {}
        self.lower = self._trusting("imported").lower

    def active(self, k: int) -> list[StoredShare]:
        return self._active.get(k, [])

    def counting(self, k: int) -> list[StoredShare]:
        return _supported(self.active(k), self.lower[:k])

    def upper(self, k: int) -> int:
        return self._verified[k].diameter if k in self._verified else NO_BOUND

    def origin(self, k: int) -> ShareOrigin:
        """The least trusted origin without which the rule would give less for k."""
        return next(each for each in BY_TRUST if self._trusting(each).lower[k] >= self.lower[k])

    def _trusting(self, least: ShareOrigin) -> _Derived:
        origins = frozenset(BY_TRUST[: BY_TRUST.index(least) + 1]) & self._origins
        if origins not in self._derivations:
            bounds = BoundSequence(self.top)
            made = _Derived(bounds.lower, [0, 0], [0, 0], [set(), set()])
            for k in range(2, self.top + 1):
                counting = bounds.counting(s for s in self.active(k) if s.origin in origins)
                made.splits.append(bounds.split())
                made.closed.append(refuted(counting))
                made.stated.append(max([made.splits[k], *(d + 2 for d in made.closed[k])]))
                bounds.append(made.splits[k], counting, self.upper(k))
            self._derivations[origins] = made
        return self._derivations[origins]

    def lower_bounds(self) -> list[LowerBound]:
        """The bounds from which all others follow by splits: without imports, and then with."""
        ours, every = self._trusting("bundled"), self._trusting("imported")
        further = [
            each._replace(files=self.files(each.k))
            for each in _lower_bounds(every, "imported search")
            if each.diameter > ours.lower[each.k]
        ]
        return (
            [LowerBound(2, 2, "search"), *_lower_bounds(ours, "search"), *further]
            if self._active
            else []
        )

    def files(self, k: int) -> tuple[str, ...]:
        """The imports that have raised the bound for k, or for a smaller k."""
        ours = self._trusting("bundled").lower
        raised = (j for j in self._active if j <= k and self.lower[j] > ours[j])
        imported = (each for j in raised for each in self.active(j) if each.origin == "imported")
        return tuple(map(public_name, sorted({each.sources[0].location for each in imported})))

    def stated(self) -> dict[int, int]:
        """For each k that was searched: a tuple must be narrower than this to show a fault."""
        return {k: self._trusting("imported").stated[k] for k in self._active}

    def disproofs(self) -> list[Disproof]:
        """Each verified tuple whose diameter a search has ruled out."""
        _, splits, _, closed = self._trusting("imported")
        return [
            Disproof(LowerBound(k, tuple_.diameter + 2, "search"), tuple_.diameter, tuple_.from_k)
            for k, tuple_ in sorted(self._verified.items())
            if k in self._active and (tuple_.diameter in closed[k] or tuple_.diameter < splits[k])
        ]

    def work(self, ks: Container[int] | None = None) -> list[Work]:
        """In order of k and diameter, but for an unfinished question that a tuple has answered."""
        layouts = defaultdict(list)
        for each in self.shares:
            if ks is None or each.share.layout.k in ks:
                layouts[each.share.layout].append(each)
        false = {each.lower_bound.k for each in self.disproofs()}
        judged = (self._work(layout, layouts[layout], false) for layout in sorted(layouts))
        return [each for each in judged if each]

    def _work(self, layout: Layout, shares: list[StoredShare], false: set[int]) -> Work | None:
        active = [each for each in shares if not (each.retracted or each.fault)]
        counting = _supported(active, self.lower[: layout.k])
        is_answered = layout.diameter >= self.upper(layout.k)
        if refuted(counting):
            is_false = is_answered and layout.k in false
            return Work(layout, "contradicted" if is_false else "refuted", counting)
        if active:
            state: State = "partial" if counting else "unsupported"
            return None if is_answered else Work(layout, state, counting or active)
        faulty = [each for each in shares if not each.retracted]
        return Work(layout, "faulty" if faulty else "retracted", faulty or shares)

    def to_pass_on(self) -> list[StoredShare]:
        """What a merge or a file carries: each share that is active, and lies below every tuple.

        One that does not count here may do so where it goes.
        """
        return [s for some in self._active.values() for s in some if self.is_below_tuples(s)]

    def is_below_tuples(self, stored: StoredShare) -> bool:
        return stored.share.layout.diameter < self.upper(stored.share.layout.k)


class Searches(NamedTuple):
    """What some shares give. They are themselves read only if they must be."""

    lower_bounds: Sequence[LowerBound] = ()
    stated: Mapping[int, int] = {}
    shares: Callable[[], Sequence[StoredShare]] = list

    @classmethod
    def of(cls, shares: Sequence[StoredShare]) -> "Searches":
        proofs = Proofs(shares, {})
        return cls(proofs.lower_bounds(), proofs.stated(), lambda: shares)


def _lower_bounds(derived: _Derived, basis: Basis) -> list[LowerBound]:
    pairs = enumerate(zip(derived.lower, derived.splits, strict=True))
    return [LowerBound(k, lower, basis) for k, (lower, split) in pairs if lower > split]
