"""The figures for each k. Every command asks here, and `credit.py` adds whose they are.

The upper bound is the least of k's own tuples and claims, and of what each larger tuple or claim
implies. The lower bound is the greatest of the lower bounds, their splits and the large sieve.
Where the two sides conflict, a verified tuple overrules a lower bound, and a lower bound overrules
a claim.

Say that k = 9 has the claim 34, and that {0, 2, 6, 8, 12, 18, 20, 26, 30, 32} is the only tuple.
Its first nine elements span 30, so the upper bound is 30, from a larger tuple. A lower bound of 32
would then stop counting. So would a claim of 28, if there were a lower bound of 30.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple

from boundsdb._bounds import conflicts
from boundsdb._bounds.best_lower_bound import BestLowerBounds
from boundsdb._bounds.claim_bounds import Claims
from boundsdb._bounds.implied_bounds import CHEAP, NO_BOUND, VerifiedTuple, Windows, narrowest
from boundsdb._bounds.parts_by_position import least_width
from boundsdb._bounds.unit_rule import Proofs, Searches
from boundsdb._core.bound_records import Bound, Implied, LowerBound, OptimalBy, UpperFrom
from boundsdb._core.records import TABLE_END, gain
from boundsdb._core.refutation_records import StoredShare

_PASSES = 2
"""After so many passes over the tuples, the next one serves every k of the table."""

_MANY_TUPLES = 2000
"""With so many besides the package's, it pays to do the same for the k past the table."""


class Figures(NamedTuple):
    """A bound with no credit yet, and the equally good tuples that its best tuple is, or is in."""

    bound: Bound
    tuples: Sequence[VerifiedTuple]


class BoundIndex:
    """`claims` are pairs of k and diameter, and `lower_bounds` are the published ones.

    `bundled_lowers` are the lower bounds that the package itself states.
    """

    def __init__(
        self,
        claims: Iterable[tuple[int, int]],
        lower_bounds: Sequence[LowerBound],
        searches: Searches | None = None,
        bundled_lowers: Sequence[LowerBound] = (),
    ) -> None:
        self._claims, self._windows = Claims(claims), Windows()
        self._published, self._searches = lower_bounds, searches or Searches()
        self.tuples: tuple[VerifiedTuple, ...] = ()
        self.own: dict[int, tuple[VerifiedTuple, ...]] = {}  # The narrowest for each k, in order.
        self._largest = self._bundled = 0
        # By k: the greatest lower bound that anything states, and any tuple that is narrower.
        self._stated = dict(
            sorted([*(f[:2] for f in lower_bounds), *self._searches.stated.items()])
        )
        self._too_narrow: dict[int, Implied] = {}
        self._beyond_the_bundled = conflicts.beyond_the_bundled(self._stated, bundled_lowers)
        self._disproofs: list[conflicts.Disproof] = []
        self._best_lowers = BestLowerBounds([*self._searches.lower_bounds, *lower_bounds])

    @cached_property
    def _shares(self) -> Sequence[StoredShare]:
        return self._searches.shares()

    def add(self, tuples: Iterable[VerifiedTuple]) -> None:
        """Take in more verified tuples."""
        if not (fresh := tuple(tuples)):
            return
        self.tuples += fresh
        self._windows.add([*fresh])
        self._bundled += sum(each.bundled for each in fresh)
        for each in fresh:
            own = self.own.get(each.k)
            if not own or _rank(each) < _rank(own[0]):
                self.own[each.k] = (each,)
            elif _rank(each) == _rank(own[0]):
                self.own[each.k] += (each,)
        self._largest = max([self._largest, *(each.k for each in fresh)])
        self._overrule(self._possible_disproofs(fresh))

    def as_it_is_now(self) -> "BoundIndex":
        """A copy, which does not see the tuples that are added to this one."""
        other = copy(self)
        other.own, other._too_narrow = dict(self.own), dict(self._too_narrow)
        other._windows = self._windows.copy()
        return other

    def verified(self, ks: Iterable[int]) -> dict[int, Implied]:
        """The narrowest diameter that a verified tuple shows for each k, itself or within it."""
        return narrowest(self.tuples, dict.fromkeys(ks, NO_BOUND))

    def proofs(self, ks: Iterable[int] | None = None) -> Proofs:
        """What the searches prove, set against every tuple at these k, or at each searched one."""
        asked = self.searched_ks() if ks is None else set(ks)
        verified = self.verified(asked)
        self._overrule(verified)
        return Proofs(self._shares, self._too_narrow | verified, max(asked, default=2))

    def proofs_by_the_rows(self) -> Proofs:
        """The same for each searched k, but set only against the tuples that its row shows."""
        rows = self.figures(self.searched_ks()).values()
        shown = {b.k: Implied(b.k, b.verified, ts[0].k) for b, ts in rows if b.verified}
        return Proofs(self._shares, shown | self._too_narrow)

    def searched_ks(self) -> set[int]:
        return {each.share.layout.k for each in self._shares}

    def _possible_disproofs(self, tuples: Sequence[VerifiedTuple]) -> dict[int, Implied]:
        """What these tuples show, where that may be under a lower bound."""
        closure = self._best_lowers.closure
        under = [t for t in tuples if not t.bundled and t.diameter < closure.at(t.k)]
        found = narrowest(tuples, self._beyond_the_bundled)
        return narrowest(under, self._stated) | found if under else found

    def _narrower(self, verified: Mapping[int, Implied]) -> dict[int, Implied]:
        """Those that are under a stated lower bound, and under all that we knew to be."""
        least = self._stated | {k: each.diameter for k, each in self._too_narrow.items()}
        return {k: each for k, each in verified.items() if each.diameter < least.get(k, 0)}

    def _overruled(
        self, verified: Mapping[int, Implied]
    ) -> tuple[BestLowerBounds, list[conflicts.Disproof]]:
        """The lower bounds that are left beside these tuples, and those that they disprove."""
        proofs, false = (
            Proofs(self._shares, verified),
            conflicts.disproofs(self._published, verified),
        )
        left = [
            lower_bound
            for lower_bound in self._published
            if all(lower_bound != each.lower_bound for each in false)
        ]
        return BestLowerBounds([*proofs.lower_bounds(), *left]), [*proofs.disproofs(), *false]

    def _overrule(self, verified: Mapping[int, Implied]) -> bool:
        """Let these diameters overrule any lower bound. Returns whether one is news."""
        if narrower := self._narrower(verified):
            self._too_narrow |= narrower
            self._best_lowers, self._disproofs = self._overruled(self._too_narrow)
        return bool(narrower)

    def contradictions(self, tuple_: VerifiedTuple) -> list[str]:
        """A warning for each lower bound that this tuple disproves. It is not taken in."""
        if narrower := self._narrower(self._possible_disproofs([tuple_])):
            _, disproofs = self._overruled(self._too_narrow | narrower)
            if warnings := [each.warning for each in disproofs if each not in self._disproofs]:
                return warnings
        if tuple_.diameter < self._best_lowers.closure.at(tuple_.k):
            return [conflicts.crossed(tuple_.diameter, self._best_lowers.at(tuple_.k))]
        return []

    def rules_out(self, k: int, diameter: int) -> bool:
        return self._best_lowers.rules_out(k, diameter)

    def ks(self) -> list[int]:
        """Those with a tuple or a claim of their own."""
        return sorted({*self.own, *self._claims.ks()})

    def warnings(self, ks: Iterable[int] | None = None) -> list[str]:
        """Of each lower bound that is disproved, and then of each claim that is ruled out."""
        disproved = {each.lower_bound.k for each in self._disproofs}
        chosen = {*disproved, *self._claims.ks()}
        chosen = chosen if ks is None else chosen.intersection(ks)
        in_order = sorted(chosen, key=lambda k: (k not in disproved, k))
        return [warning for k in in_order for warning in self._of(k)]

    def _of(self, k: int) -> list[str]:
        warnings = [each.warning for each in self._disproofs if each.lower_bound.k == k]
        for diameter in self._claims.ruled_out(k, self._best_lowers):
            lower = self._best_lowers.at(k)
            marked = self._best_lowers.is_marked(k, lower.diameter)
            warnings.append(conflicts.ruled_out(diameter, lower, marked))
        return warnings

    def answer(self, k: int, windows: bool = True) -> Bound:
        return self.answers([k], windows)[k]

    def answers(self, ks: Collection[int], windows: bool = True) -> dict[int, Bound]:
        """Without `windows` no tuple is listed, and so the parts of larger tuples are left out."""
        figures = self.figures(ks) if windows else {k: self._figures(k) for k in ks}
        return {k: each.bound for k, each in figures.items()}

    def figures(self, ks: Collection[int], wide_parts: bool = False) -> dict[int, Figures]:
        """Without `wide_parts`, a k with no tuple gets no part that is wider than its bound."""
        plain = {k: self._figures(k) for k in ks}
        to_beat = self._to_beat(plain.values())
        to_beat |= self._to_beat(map(self._figures, self._asked_ahead(to_beat)))
        if wide_parts:
            to_beat |= {k: NO_BOUND for k in ks if k not in self.own and k < self._largest}
        found = {k: best for k, best in self._windows.under(to_beat).items() if k in plain}
        under = {each for k, (width, each) in found.items() if width < plain[k].bound.lower}
        if under and self._overrule(narrowest([*under], self._stated)):
            return self.figures(ks, wide_parts)
        return plain | {k: self._figures(k, part) for k, part in found.items()}

    def _asked_ahead(self, ks: Iterable[int]) -> Sequence[int]:
        """The k that the pass for these is to serve too, so as to spare later passes."""
        unknown = [k for k in ks if not self._windows.has(k)]
        if self._windows.passes < _PASSES or not unknown:
            return ()
        if min(unknown) <= TABLE_END:
            return [k for k in self.ks() if k <= TABLE_END]
        is_slow = len(self.tuples) > self._bundled + _MANY_TUPLES
        is_of_a_range = len(unknown) > 1 and min(unknown) <= CHEAP
        return range(TABLE_END + 1, CHEAP + 1) if is_slow and is_of_a_range else ()

    def _to_beat(self, figures: Iterable[Figures]) -> dict[int, int]:
        """What a part must beat: k's own tuple. With none, it must reach the bound."""
        return {
            b.k: b.verified or (b.diameter or NO_BOUND) + 1
            for b, _ in figures
            if b.k < self._largest and b.verified != b.lower
        }

    def _figures(self, k: int, part: tuple[int, VerifiedTuple] | None = None) -> Figures:
        lower, warnings = self._best_lowers.at(k), self._of(k)
        own, published = self.own.get(k, ()), self._claims.best(k, self._best_lowers)
        upper, upper_from = self._upper(k, published, part, lower.diameter)
        diameter = upper.diameter if upper else None
        if diameter and diameter < lower.diameter:  # Its tuple is too large to show which is false.
            warnings.append(conflicts.crossed(diameter, lower))
            lower = BestLowerBounds([]).at(k)
        verified, tuples = (part[0], part[1:]) if part else (own[0].diameter if own else None, own)
        from_k = upper.from_k if upper and upper.from_k > k else None
        to_beat = diameter
        if part and upper_from == "larger tuple" and not part[1].is_listed:
            to_beat = least_width(part[1].k, part[1].kept_positions(), k)
        bound = Bound(
            k,
            diameter,
            verified,
            published,
            improvement=gain(verified, published),
            optimal=diameter == lower.diameter,
            lower=lower.diameter,
            lower_from=lower.basis,
            optimal_by=self._optimal_by(lower) if diameter == lower.diameter else None,
            implied_from=from_k,
            verified_for_release=tuples[0].release if tuples else None,
            upper_from=upper_from,
            lower_by=lower.credit,
            lower_file=", ".join(lower.files) or None,
            warnings=tuple(warnings),
            to_beat=to_beat,
        )
        return Figures(bound, tuples)

    def _upper(
        self, k: int, published: int | None, part: tuple[int, VerifiedTuple] | None, lower: int
    ) -> tuple[Implied | None, UpperFrom | None]:
        """The best upper bound, and what it rests on. A tie goes to the first that is offered."""
        offers: list[tuple[int, int, UpperFrom]] = []
        if k in self.own:
            offers.append((self.own[k][0].diameter, k, "tuple"))
        if part:
            offers.append((part[0], part[1].k, "larger tuple"))
        if published:
            offers.append((published, k, "claim"))
        best = min(offers, key=lambda offer: offer[0], default=None)
        if implied := self._claims.implied(k, lower, best[0] if best else None, self._best_lowers):
            return implied, "larger claim"
        return (Implied(k, *best[:2]), best[2]) if best else (None, None)

    def _optimal_by(self, lower: LowerBound) -> OptimalBy:
        if lower.basis.endswith("search"):
            return "search"
        return "source" if self._best_lowers.is_marked(lower.k, lower.diameter) else "bounds"


def _rank(each: VerifiedTuple) -> tuple[int, bool]:
    return each.diameter, each.release is not None
