"""The best lower bound for any k, from some lower bounds, their splits and the large sieve."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from boundsdb._bounds.large_sieve import large_sieve, out_of_reach
from boundsdb._bounds.window_widths import Integers
from boundsdb._core.bound_records import LowerBound, LowerFrom
from boundsdb._core.split_rule import Splits

_SPLIT_OF: dict[LowerFrom, LowerFrom] = {
    "search": "split of search",
    "imported search": "split of imported search",
    "published": "split of published",
}

_BY_TRUST: tuple[tuple[LowerFrom, bool], ...] = (
    ("search", False),
    ("published", False),
    ("imported search", True),
    ("published", True),
)
"""Each basis, and whether it rests on an imported file. A tie goes to the first."""

EXACT = 6000
_MOST_PIECES = 32
_BLOCK = 32
"""So many neighbouring k are worked out at once, for little more than one."""


class SplitClosure:
    """What splits make of some lower bounds. It rises by at least 2 with each k.

    Up to `EXACT` it is the best of all splits. Past that, copies of one lower bound are laid end to
    end, and the rest is filled with the longest pieces that fit. Each of the steepest lower bounds
    is tried.
    """

    def __init__(self, lower_bounds: Iterable[LowerBound]) -> None:
        self._known = dict(sorted(each[:2] for each in lower_bounds))
        self._splits = Splits({k: lower for k, lower in self._known.items() if k <= EXACT})
        self._blocks: dict[int, list[int]] = {}

    def at(self, k: int) -> int:
        if k <= EXACT:
            return self._splits.lower(k)
        block, place = divmod(k, _BLOCK)
        if block not in self._blocks:
            self._blocks[block] = self._laid(np.arange(_BLOCK) + block * _BLOCK).tolist()
        return self._blocks[block][place]

    def _laid(self, ks: Integers) -> Integers:
        gaps, (lengths, widths) = ks[:, None] - 1, self._steepest.T
        tried = gaps // lengths * widths + self._fill(gaps % lengths, self._pieces)
        return np.asarray(np.maximum(tried.max(axis=1), self._fill(ks - 1, self._pieces)))

    @cached_property
    def _pieces(self) -> Integers:
        """The gaps and the width of each large bound that is more than the smaller ones give."""
        pieces = np.array([[EXACT - 1, self._splits.lower(EXACT)]])
        for k, lower in self._known.items():
            if k > EXACT and lower > self._fill(np.array([k - 1]), pieces)[0]:
                pieces = np.vstack([pieces, [k - 1, lower]])
        return pieces

    @cached_property
    def _steepest(self) -> Integers:
        small = [[k - 1, self._splits.lower(k)] for k in self._known if k <= EXACT]
        pieces = sorted(small + self._pieces.tolist(), key=lambda piece: -piece[1] / piece[0])
        return np.array(pieces[:_MOST_PIECES])

    def _fill(self, gaps: Integers, pieces: Integers) -> Integers:
        left, total = gaps.copy(), np.zeros_like(gaps)
        while (long := left >= EXACT).any():
            lengths, widths = pieces[pieces[:, 0].searchsorted(left[long], "right") - 1].T
            copies, left[long] = np.divmod(left[long], lengths)
            total[long] += copies * widths
        return np.asarray(total + self._splits.up_to(EXACT)[left + 1])


class BestLowerBounds:
    def __init__(self, lower_bounds: Sequence[LowerBound]) -> None:
        self.lower_bounds = lower_bounds
        self.closure = SplitClosure(lower_bounds)
        self._own: dict[int, list[LowerBound]] = {}
        for lower_bound in lower_bounds:
            self._own.setdefault(lower_bound.k, []).append(lower_bound)
        # What each kind gives, with the help of those that are trusted more.
        present = sorted(set(map(_trust, lower_bounds)))
        self._tiers = {
            trust: SplitClosure(each for each in lower_bounds if _trust(each) <= trust)
            for trust in present[:-1]
        } | dict.fromkeys(present[-1:], self.closure)

    def at(self, k: int) -> LowerBound:
        closure = self.closure.at(k)
        sieved = 0 if out_of_reach(k, closure) else large_sieve(k)
        for trust, tier in self._tiers.items():
            basis, is_imported = _BY_TRUST[trust]
            if tier.at(k) < max(closure, sieved) or (is_imported and closure == sieved):
                continue
            for own in self._own.get(k, ()):
                if (_trust(own), own.diameter) == (trust, closure):
                    return own
            if closure > sieved or basis == "search":
                return LowerBound(k, closure, _SPLIT_OF[basis], files=self._files(k, trust))
        return LowerBound(k, max(closure, sieved), "large sieve")

    def _files(self, k: int, trust: int) -> tuple[str, ...]:
        """Those that a split for k may rest on."""
        return tuple(
            name
            for name, (least_k, its_trust) in self._first_of_each_file.items()
            if least_k < k and its_trust <= trust
        )

    @cached_property
    def _first_of_each_file(self) -> dict[str, tuple[int, int]]:
        """The least k at which it says more than all that was not imported, and its trust."""
        ours = SplitClosure(each for each in self.lower_bounds if not each.files)
        imported = (each for each in self.lower_bounds if each.files)
        further = (each for each in imported if each.diameter > ours.at(each.k))
        in_order = sorted(further, key=lambda each: -each.k)
        return {name: (each.k, _trust(each)) for each in in_order for name in each.files}

    def rules_out(self, k: int, diameter: int) -> bool:
        return diameter < self.closure.at(k) or (
            not out_of_reach(k, diameter) and diameter < large_sieve(k)
        )

    def is_marked(self, k: int, diameter: int) -> bool:
        return any(
            lower_bound.marked and lower_bound.diameter == diameter
            for lower_bound in self._own.get(k, ())
        )


def _trust(lower_bound: LowerBound) -> int:
    is_imported = bool(lower_bound.files) or lower_bound.basis == "imported search"
    return _BY_TRUST.index((lower_bound.basis, is_imported))
