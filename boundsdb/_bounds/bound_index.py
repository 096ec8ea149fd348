"""The one answer for each k. Every command and every record asks here.

The upper bound is the least of k's own tuples and claims, and of what each larger tuple or claim
implies. The lower bound is the greatest of the lower bounds, their splits and the large sieve.
Where the two sides conflict, a verified tuple overrules a lower bound, and a lower bound overrules
a claim.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from boundsdb._bounds import conflicts
from boundsdb._bounds.best_lower_bound import BestLowerBounds
from boundsdb._bounds.claim_bounds import Claims
from boundsdb._bounds.implied_bounds import NO_BOUND, VerifiedTuple, Windows, narrowest
from boundsdb._bounds.unit_rule import Proofs, Searches
from boundsdb._core.bound_records import Answer, Implied, Lower, LowerBound, OptimalBy
from boundsdb._core.records import TABLE_END, least
from boundsdb._core.refutation_records import StoredShare

_PASSES = 2
"""After so many passes over the tuples, the next one serves every k of the table."""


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
        self._best: dict[int, VerifiedTuple] = {}
        self._largest = 0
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

    @property
    def tuples(self) -> Sequence[VerifiedTuple]:
        return self._windows.tuples

    def add(self, tuples: Iterable[VerifiedTuple]) -> None:
        """Take in more verified tuples."""
        fresh = list(tuples)
        self._windows.add(fresh)
        for each in fresh:
            if each.k not in self._best or _rank(each) < _rank(self._best[each.k]):
                self._best[each.k] = each
        self._largest = max([self._largest, *(each.k for each in fresh)])
        self._overrule(self._possible_disproofs(fresh))

    def verified(self, ks: Iterable[int]) -> dict[int, Implied]:
        """The narrowest diameter that a verified tuple shows for each k, itself or within it."""
        return narrowest(self.tuples, dict.fromkeys(ks, NO_BOUND))

    def proofs(self, ks: Iterable[int] | None = None) -> Proofs:
        """What the searches prove, set against every tuple at these k, or at each searched one."""
        asked = self.searched_ks() if ks is None else set(ks)
        verified = self.verified(asked)
        self._overrule(verified)
        return Proofs(self._shares, self._too_narrow | verified, max(asked, default=2))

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

    def has_larger(self, k: int) -> bool:
        return k < self._largest

    def rules_out(self, k: int, diameter: int) -> bool:
        return self._best_lowers.rules_out(k, diameter)

    def ks(self) -> list[int]:
        """Those with a tuple or a claim of their own."""
        return sorted({*self._best, *self._claims.ks()})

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

    def answer(self, k: int, windows: bool = True) -> Answer:
        return self.answers([k], windows)[k]

    def answers(self, ks: Collection[int], windows: bool = True) -> dict[int, Answer]:
        """Without `windows` no tuple is listed, and so what larger tuples imply is left out."""
        plain = {k: self._answer(k) for k in ks}
        upper_bounds = self._upper_bounds(plain.values() if windows else ())
        if self._windows.passes >= _PASSES and not all(
            k > TABLE_END or self._windows.has(k) for k in upper_bounds
        ):
            upper_bounds |= self._upper_bounds(self._answer(k) for k in self.ks() if k <= TABLE_END)
        found = {k: best for k, best in self._windows.under(upper_bounds).items() if k in plain}
        under = {each for k, (width, each) in found.items() if width < plain[k].lower.diameter}
        if under and self._overrule(narrowest([*under], self._stated)):
            return self.answers(ks)
        return plain | {k: self._answer(k, Implied(k, w, each.k)) for k, (w, each) in found.items()}

    def _upper_bounds(self, answers: Iterable[Answer]) -> dict[int, int]:
        """What a window must beat. On a tie it gives way to k's own, but not to a larger claim."""
        return {
            each.k: (each.diameter or NO_BOUND) + (each.implied_from is not None)
            for each in answers
            if not each.optimal_by and self.has_larger(each.k)
        }

    def _answer(self, k: int, window: Implied | None = None) -> Answer:
        lower, warnings = self._best_lowers.at(k), self._of(k)
        verified = self._best[k].diameter if k in self._best else None
        published = self._claims.best(k, self._best_lowers)
        diameter = least(verified, published)
        implied = window or self._claims.implied(k, lower.diameter, diameter, self._best_lowers)
        diameter = implied.diameter if implied else diameter
        # Its tuple is too large to show which lower bound.
        if diameter and diameter < lower.diameter:
            warnings.append(conflicts.crossed(diameter, lower))
            lower = BestLowerBounds([]).at(k)
        return Answer(
            k=k,
            diameter=diameter,
            verified=verified,
            published=published,
            implied_from=implied.from_k if implied else None,
            by_claim=implied is not window,
            lower=lower,
            optimal_by=self._optimal_by(lower) if diameter == lower.diameter else None,
            warnings=tuple(warnings),
            verified_for_release=self._release(k)
            or (self._release(window.from_k) if window else None),
        )

    def _release(self, k: int) -> str | None:
        return self._best[k].release if k in self._best else None

    def _optimal_by(self, lower: Lower) -> OptimalBy:
        if lower.origin.endswith("search"):
            return "search"
        return "source" if self._best_lowers.is_marked(lower.k, lower.diameter) else "bounds"

    def implied(self, k: int) -> Implied | None:
        """The best that the larger tuples give, whether or not k has better of its own."""
        best = narrowest([each for each in self.tuples if each.k > k], {k: NO_BOUND}).get(k)
        return replace(best, verified_for_release=self._release(best.from_k)) if best else None


def _rank(each: VerifiedTuple) -> tuple[int, bool]:
    return each.diameter, each.release is not None
