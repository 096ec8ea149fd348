"""The one answer for each k. Every command and every record asks here.

The upper bound is the least of k's own tuples and claims, and of what each larger tuple or claim
implies. The lower bound is the greatest of the floors, their splits and the large sieve. Where the
two sides conflict, a verified tuple overrules a floor, and a floor overrules a claim.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from boundsdb._bounds import doubts
from boundsdb._bounds.claims import Claims
from boundsdb._bounds.lower import Lowers
from boundsdb._bounds.windows import NO_BOUND, Held, Windows, narrow
from boundsdb._ground.records import TABLE_END, least
from boundsdb._ground.sides import Answer, Floor, Implied, Lower, OptimalBy

_PASSES = 2
"""After so many passes over the tuples, the next one serves every k of the table."""


class Knowledge:
    """`claims` are pairs of k and diameter, and `warnings` are known already, by k."""

    def __init__(
        self,
        claims: Iterable[tuple[int, int]],
        floors: Sequence[Floor],
        warnings: Mapping[int, str] | None = None,
    ) -> None:
        self._claims, self._lowers, self._windows = Claims(claims), Lowers(floors), Windows()
        self._unvouched = doubts.unvouched(floors)
        self._warnings = {k: [warning] for k, warning in (warnings or {}).items()}
        self._best: dict[int, Held] = {}
        self._largest = 0

    @property
    def tuples(self) -> Sequence[Held]:
        return self._windows.tuples

    def hold(self, tuples: Iterable[Held]) -> None:
        """Take in more verified tuples."""
        fresh = list(tuples)
        self._windows.add(fresh)
        for held in fresh:
            self._best[held.k] = min(self._best.get(held.k, held), held, key=_rank)
            self._largest = max(self._largest, held.k)
        self._discard(self._disproofs(fresh))

    def _disproofs(self, tuples: Sequence[Held]) -> list[doubts.Disproof]:
        under = [held for held in tuples if held.diameter < self._lowers.carried.at(held.k)]
        if not (under or self._unvouched):
            return []
        vouched = {*self._lowers.floors} - self._unvouched if under else ()
        return doubts.disproofs(self._unvouched, tuples) + doubts.disproofs(vouched, under)

    def _discard(self, disproofs: Sequence[doubts.Disproof]) -> None:
        for each in disproofs:
            self._warnings.setdefault(each.floor.k, []).append(each.warning)
        if disproofs:
            self._lowers = Lowers(doubts.without(self._lowers.floors, disproofs))
            self._unvouched &= {*self._lowers.floors}

    def contradictions(self, tuple_: Held) -> list[str]:
        """A warning for each floor that this tuple disproves. It is not taken in."""
        if warnings := [each.warning for each in self._disproofs([tuple_])]:
            return warnings
        if tuple_.diameter < self._lowers.carried.at(tuple_.k):
            return [doubts.crossed(tuple_.diameter, self._lowers.at(tuple_.k))]
        return []

    def holds_larger(self, k: int) -> bool:
        return k < self._largest

    def rules_out(self, k: int, diameter: int) -> bool:
        return self._lowers.rules_out(k, diameter)

    def ks(self) -> list[int]:
        """Those with a tuple or a claim of their own."""
        return sorted({*self._best, *self._claims.ks()})

    def warnings(self, ks: Iterable[int] | None = None) -> list[str]:
        """Of each floor that is disproved, and then of each claim that is ruled out."""
        chosen = {*self._warnings, *self._claims.ks()}
        chosen = chosen if ks is None else chosen.intersection(ks)
        in_order = sorted(chosen, key=lambda k: (k not in self._warnings, k))
        return [warning for k in in_order for warning in self._of(k)]

    def _of(self, k: int) -> list[str]:
        warnings = [*self._warnings.get(k, ())]
        for diameter in self._claims.ruled_out(k, self._lowers):
            lower = self._lowers.at(k)
            marked = self._lowers.is_marked(k, lower.diameter)
            warnings.append(doubts.ruled_out(diameter, lower, marked))
        return warnings

    def answer(self, k: int, windows: bool = True) -> Answer:
        return self.answers([k], windows)[k]

    def answers(self, ks: Collection[int], windows: bool = True) -> dict[int, Answer]:
        """Without `windows` no tuple is listed, and so what larger tuples imply is left out."""
        plain = {k: self._answer(k) for k in ks}
        ceilings = self._ceilings(plain.values() if windows else ())
        if self._windows.passes >= _PASSES and not all(
            k > TABLE_END or self._windows.has(k) for k in ceilings
        ):
            ceilings |= self._ceilings(self._answer(k) for k in self.ks() if k <= TABLE_END)
        found = {k: best for k, best in self._windows.under(ceilings).items() if k in plain}
        under = {held for k, (width, held) in found.items() if width < plain[k].lower.diameter}
        if disproofs := doubts.disproofs(self._lowers.floors, [*under]):
            self._discard(disproofs)
            return self.answers(ks)
        return plain | {k: self._answer(k, Implied(k, w, held.k)) for k, (w, held) in found.items()}

    def _ceilings(self, answers: Iterable[Answer]) -> dict[int, int]:
        """What a window must beat. On a tie it gives way to k's own, but not to a larger claim."""
        return {
            each.k: (each.diameter or NO_BOUND) + (each.implied_from is not None)
            for each in answers
            if not each.optimal_by and self.holds_larger(each.k)
        }

    def _answer(self, k: int, window: Implied | None = None) -> Answer:
        lower, warnings = self._lowers.at(k), self._of(k)
        verified = self._best[k].diameter if k in self._best else None
        published = self._claims.best(k, self._lowers)
        diameter = least(verified, published)
        implied = window or self._claims.implied(k, lower.diameter, diameter, self._lowers)
        diameter = implied.diameter if implied else diameter
        if diameter and diameter < lower.diameter:  # Its tuple is too large to show which floor.
            warnings.append(doubts.crossed(diameter, lower))
            lower = Lowers([]).at(k)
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
        return "source" if self._lowers.is_marked(lower.k, lower.diameter) else "bounds"

    def implied(self, k: int) -> Implied | None:
        """The best that the larger tuples give, whether or not k has better of its own."""
        bounds = np.array([NO_BOUND])
        credit = narrow(self.tuples, np.array([k]), bounds)
        if not credit:
            return None
        return Implied(k, int(bounds[0]), credit[0].k, self._release(credit[0].k))


def _rank(held: Held) -> tuple[int, bool]:
    return held.diameter, held.release is not None
