"""The best lower bound for any k, from some lower bounds, their splits and the large sieve."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property

from boundsdb._bounds.large_sieve import large_sieve, out_of_reach
from boundsdb._core.bound_records import Basis, Lower, LowerBound, LowerFrom
from boundsdb._core.split_rule import Splits

_SPLIT_OF: dict[Basis, LowerFrom] = {
    "search": "split of search",
    "imported search": "split of imported search",
    "published": "split of published",
}
"""In order of trust. A tie goes to the first."""

EXACT = 6000
_MOST_PIECES = 32


class SplitClosure:
    """What splits make of some lower bounds. It rises by at least 2 with each k.

    Up to `EXACT` it is the best of all splits. Past that, copies of one lower bound are laid end to
    end, and the rest is filled with the longest pieces that fit. Each of the steepest lower bounds
    is tried.
    """

    def __init__(self, lower_bounds: Iterable[LowerBound]) -> None:
        self._known = dict(
            sorted((lower_bound.k, lower_bound.diameter) for lower_bound in lower_bounds)
        )
        self._splits = Splits({k: lower for k, lower in self._known.items() if k <= EXACT})
        self._worked_out: dict[int, int] = {}

    def at(self, k: int) -> int:
        if k not in self._worked_out:
            self._worked_out[k] = self._splits.lower(k) if k <= EXACT else self._laid(k)
        return self._worked_out[k]

    def _laid(self, k: int) -> int:
        gaps, pieces = k - 1, self._pieces
        tried = (
            gaps // length * width + self._fill(gaps % length, pieces)
            for length, width in self._steepest
            if length <= gaps
        )
        return max([self._fill(gaps, pieces), *tried])

    @cached_property
    def _pieces(self) -> list[tuple[int, int]]:
        """The gaps and the width of each large bound that is more than the smaller ones give."""
        pieces = [(EXACT - 1, self._splits.lower(EXACT))]
        for k, lower in self._known.items():
            if k > EXACT and lower > self._fill(k - 1, pieces):
                pieces.append((k - 1, lower))
        return pieces

    @cached_property
    def _steepest(self) -> list[tuple[int, int]]:
        small = [(k - 1, self._splits.lower(k)) for k in self._known if k <= EXACT]
        return sorted(small + self._pieces, key=lambda piece: -piece[1] / piece[0])[:_MOST_PIECES]

    def _fill(self, gaps: int, pieces: Sequence[tuple[int, int]]) -> int:
        if gaps < EXACT:
            return self._splits.lower(gaps + 1)
        length, width = pieces[bisect_right(pieces, gaps, key=lambda piece: piece[0]) - 1]
        return gaps // length * width + self._fill(gaps % length, pieces)


class BestLowerBounds:
    def __init__(self, lower_bounds: Sequence[LowerBound]) -> None:
        self.lower_bounds = lower_bounds
        self.closure = SplitClosure(lower_bounds)
        self._own: dict[int, list[LowerBound]] = {}
        for lower_bound in lower_bounds:
            self._own.setdefault(lower_bound.k, []).append(lower_bound)
        # What each basis gives, with the help of those that are trusted more.
        present = [
            basis
            for basis in _SPLIT_OF
            if any(lower_bound.basis == basis for lower_bound in lower_bounds)
        ]
        self._tiers = {
            basis: SplitClosure(
                lower_bound
                for lower_bound in lower_bounds
                if lower_bound.basis in present[: index + 1]
            )
            for index, basis in enumerate(present[:-1])
        } | dict.fromkeys(present[-1:], self.closure)

    def at(self, k: int) -> Lower:
        closure = self.closure.at(k)
        sieved = 0 if out_of_reach(k, closure) else large_sieve(k)
        for basis, tier in self._tiers.items():
            if tier.at(k) < max(closure, sieved):
                continue
            for lower_bound in self._own.get(k, ()):
                if (lower_bound.basis, lower_bound.diameter) == (basis, closure):
                    return Lower(k, closure, basis, lower_bound.credit)
            if closure > sieved or basis == "search":
                return Lower(k, closure, _SPLIT_OF[basis])
        return Lower(k, max(closure, sieved), "large sieve")

    def rules_out(self, k: int, diameter: int) -> bool:
        return diameter < self.closure.at(k) or (
            not out_of_reach(k, diameter) and diameter < large_sieve(k)
        )

    def is_marked(self, k: int, diameter: int) -> bool:
        return any(
            lower_bound.marked and lower_bound.diameter == diameter
            for lower_bound in self._own.get(k, ())
        )
